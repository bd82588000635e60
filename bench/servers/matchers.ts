// Three ordinary meanings of "full-text search", each as an MCP server over a folder of Markdown files.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { join } from "node:path";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import Sqlite from "better-sqlite3";
import { z } from "zod";
import { isGrammar } from "../../src/words/common-words.ts";
import { wordsOf } from "../../src/words/terms.ts";

export const BASE_URL = "https://docs.example";

export interface DocPage {
  path: string;
  title: string;
  text: string;
  lowerCase: string;
}

export function readPages(folder: string): DocPage[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".md"));
  return paths.sort().map((path) => {
    const text = readFileSync(join(folder, path), "utf8");
    const title = text.match(/(?:^# |^title: |^name: |\(title: )(.+?)\)?$/m)?.[1] ?? path;
    return { path, title, text, lowerCase: text.toLowerCase() };
  });
}

type Matcher = (pages: DocPage[]) => (query: string) => DocPage[];

const byPoints = (pages: DocPage[], parts: string[], most: number): DocPage[] =>
  pages
    .map((page) => {
      const inText = (part: string) => page.lowerCase.split(part, most + 1).length - 1;
      const inTitle = (part: string) => (page.title.toLowerCase().includes(part) ? 2 * most : 0);
      return { page, points: parts.reduce((sum, part) => sum + inText(part) + inTitle(part), 0) };
    })
    .filter(({ points }) => points > 0)
    .sort((a, b) => b.points - a.points)
    .map(({ page }) => page);

export const MATCHERS: Record<string, Matcher> = {
  "all words": (pages) => {
    const db = new Sqlite(":memory:").exec("CREATE VIRTUAL TABLE pages USING fts5(title, text, tokenize = porter)");
    for (const { title, text } of pages) db.prepare("INSERT INTO pages VALUES (?, ?)").run(title, text);
    const find = db.prepare("SELECT rowid FROM pages(?) ORDER BY bm25(pages, 5, 1) LIMIT 20").pluck();
    return (query) => {
      const words = (query.match(/\w+/g) ?? []).filter((word) => !wordsOf(word).every(isGrammar));
      const rows = words.length ? (find.all(words.map((word) => `"${word}"`).join(" AND ")) as number[]) : [];
      return rows.flatMap((row) => pages[row - 1] ?? []);
    };
  },
  phrase: (pages) => (query) => byPoints(pages, [query.toLowerCase()], 20),
  "word count": (pages) => (query) => byPoints(pages, query.toLowerCase().match(/\S{2,}/g) ?? [], 5),
};

function hitOf({ path, title, text, lowerCase }: DocPage, query: string) {
  const longestFirst = query
    .toLowerCase()
    .split(" ")
    .sort((a, b) => b.length - a.length);
  const at = Math.max(0, longestFirst.map((word) => lowerCase.indexOf(word)).find((index) => index >= 0) ?? 0);
  return {
    title,
    url: `${BASE_URL}/${path}`,
    snippet: text.slice(Math.max(0, at - 120), at + 180).replace(/\s+/g, " "),
  };
}

export async function serveMatcher(find: ReturnType<Matcher>): Promise<Server> {
  const inputSchema = { query: z.string(), limit: z.int().max(20).default(10) };
  const server = createServer(async (request, response) => {
    const mcp = new McpServer({ name: "docs", version: "1" });
    mcp.registerTool("search_knowledge_base", { inputSchema }, ({ query, limit }) => {
      const hits = find(query)
        .slice(0, limit)
        .map((page) => hitOf(page, query));
      return { content: [{ type: "text", text: JSON.stringify(hits) }] };
    });
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true });
    await mcp.connect(transport);
    await transport.handleRequest(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
