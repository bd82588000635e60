import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { PlainError } from "../common/errors.ts";
import { version } from "../package.ts";
import { LibraryCatalog } from "./catalog.ts";
import type { Library } from "./library.ts";
import { SAMPLES_NOTICE } from "./own-entries.ts";
import type { Reporter } from "./reporter.ts";
import { getArticle, listArticles } from "./tools/articles.ts";
import { browseCategory, listCategories } from "./tools/categories.ts";
import { getCodeExamples } from "./tools/examples.ts";
import { prepareForInterview } from "./tools/interview.ts";
import { getIssue, listFeedItems, listIssues } from "./tools/issues.ts";
import type { LibraryTool, Shelves } from "./tools/tool.ts";
import { explainInternals, getArchitectureGuide, getBestPractices, searchKnowledgeBase } from "./tools/topics.ts";
import { checkLibraryUpdates } from "./tools/updates.ts";

export const tools: LibraryTool[] = [
  searchKnowledgeBase,
  getArchitectureGuide,
  explainInternals,
  getCodeExamples,
  getBestPractices,
  prepareForInterview,
  checkLibraryUpdates,
  getArticle,
  listArticles,
  browseCategory,
  listCategories,
  listIssues,
  getIssue,
  listFeedItems,
];

const annotations = { readOnlyHint: true, destructiveHint: false, idempotentHint: true, openWorldHint: false };
// Shared, because HTTP makes a server for each request, and each would build its own.
const jsonSchemaValidator = new AjvJsonSchemaValidator();

export interface ServerOptions {
  log: Reporter;
  /** Resolves when the current refresh of feeds ends, so that a digest that is due at start-up has their new items. */
  feedsSettled?: () => Promise<void>;
}

/** A server for one transport. */
export function createServer(library: Library, { log, feedsSettled }: ServerOptions): McpServer {
  const server = new McpServer({ name: "dove-library", title: "Dove library", version }, { jsonSchemaValidator });
  const shelves = { library, catalog: new LibraryCatalog(library.db) };
  for (const tool of tools) {
    const { name, title, description, input: inputSchema, output: outputSchema } = tool;
    server.registerTool(name, { title, description, inputSchema, outputSchema, annotations }, async (input) => {
      if (tool === listFeedItems) await feedsSettled?.();
      try {
        return library.db.transaction(call)(tool, input, shelves);
      } catch (error) {
        if (error instanceof PlainError) return failure(error.message);
        log.error({ err: error, tool: name }, "A library tool failed");
        return failure("The library could not be read. Try again; the server's log has the cause.");
      }
    });
  }
  return server;
}

function call(tool: LibraryTool, input: Record<string, unknown>, shelves: Shelves): CallToolResult {
  const { data, markdown } = tool.run(input, shelves);
  const text = shelves.library.isEmpty() ? `${markdown}\n\n${SAMPLES_NOTICE}` : markdown;
  return { content: [{ type: "text", text }], structuredContent: data };
}

function failure(text: string): CallToolResult {
  return { isError: true, content: [{ type: "text", text }] };
}
