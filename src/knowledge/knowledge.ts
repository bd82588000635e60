import { memoize } from "../common/memoize.ts";
import { type ArgumentValues, fillArguments, matchArguments } from "./arguments.ts";
import { categoriesIn } from "./categories.ts";
import { KnowledgeError } from "./errors.ts";
import type { Item } from "./item.ts";
import type { Tool, ToolServer } from "./protocol.ts";
import { readResult } from "./results/reading.ts";
import type { Findings } from "./results/results.ts";
import { likeliestSearch, snakeCase } from "./search-tool.ts";

export const SEARCH = "search_knowledge_base";

const MOST_PAGES = 25;
/** Dove assumes that a server's page holds at least this many results, so it fetches only one page for that many. */
const SHORTEST_PAGE = 10;

const searchToolIn = memoize(likeliestSearch);
const argumentsOf = memoize(matchArguments);
const namesOf = memoize((tools: Tool[]) => tools.map(({ name }) => `_${snakeCase(name)}`));

/** A client for one knowledge server, with one key. */
export class Knowledge {
  constructor(
    private readonly server: ToolServer,
    private readonly onCall: (tool: string, failed: boolean) => void = () => {},
  ) {}

  async tools(): Promise<Tool[]> {
    return (await this.server.offer()).tools;
  }

  /** True for Dove's own library and saved answers, which rank a whole question well. Other servers may not. */
  async ranksQuestions(): Promise<boolean> {
    return /^dove-(?:library|saved)$/.test((await this.server.offer()).serverName ?? "");
  }

  /** A server may put a prefix before the names that we know, and may call its search anything. */
  async tool(name: string): Promise<Tool | undefined> {
    const tools = await this.tools();
    const named =
      tools.find((tool) => tool.name === name) ?? tools[namesOf(tools).findIndex((each) => each.endsWith(`_${name}`))];
    return named ?? (name === SEARCH ? searchToolIn(tools) : undefined);
  }

  /** Calls a tool by its own name and arguments. With `document`, the result is read as that one document. */
  async call(name: string, input: Record<string, unknown>, document?: string): Promise<Findings> {
    let failed = true;
    try {
      const asked = Object.values(input).flatMap((value) => (typeof value === "string" && value ? value : []));
      const isArticle = name === (await this.tool("get_article"))?.name;
      const wanted = document ?? (isArticle ? String(Object.values(input)[0] ?? name) : undefined);
      const result = await this.server.call(name, input);
      const findings = await readResult({ result, asked, document: wanted });
      failed = false;
      return findings;
    } catch (error) {
      throw error instanceof KnowledgeError
        ? error
        : new KnowledgeError("declined", "The knowledge server's result could not be read.");
    } finally {
      this.onCall(name, failed);
    }
  }

  /** Calls one of the known tools, and follows its pages until there are `most` items. */
  async lookUp(name: string, text: string | undefined, most: number): Promise<Findings> {
    const items = new Map<string, Item>();
    let first: Findings | undefined;
    for await (const page of this.pages(name, { text, limit: most })) {
      first ??= page;
      const before = items.size;
      for (const item of page.items) items.set([item.slug, item.url, item.title, item.summary].join("\n"), item);
      if (items.size >= most || items.size === before || most <= SHORTEST_PAGE) break;
    }
    return { text: first?.text ?? "", form: first?.form ?? "plain text", items: [...items.values()] };
  }

  async article(slug: string): Promise<Item | undefined> {
    let article: Item | undefined;
    for await (const { items, cursor } of this.pages("get_article", { text: slug })) {
      const [part] = items;
      if (part) article = article ? { ...article, body: `${article.body}\n\n${part.body}` } : part;
      if (!cursor) break;
    }
    return article;
  }

  /** Each category's `slug` is what `browse_category` takes. */
  async categories(): Promise<Item[]> {
    const listed = await this.lookUp("list_categories", undefined, 200);
    const browse = await this.tool("browse_category");
    return categoriesIn(listed, browse && argumentsOf(browse).text?.schema.enum?.map(String));
  }

  private async *pages(name: string, wanted: ArgumentValues): AsyncGenerator<Findings> {
    const tool = await this.tool(name);
    if (!tool) throw missingTool(name);
    const match = argumentsOf(tool);
    let next: ArgumentValues = {};
    for (let page = 1; page <= MOST_PAGES; page++) {
      const findings = await this.call(tool.name, fillArguments(match, { ...wanted, ...next }));
      yield findings;
      const { cursor, items } = findings;
      if (match.cursor && cursor && cursor !== next.cursor) next = { cursor };
      else if (match.offset && items.length) next = { offset: (next.offset ?? 0) + items.length };
      else if (match.page && items.length) next = { page };
      else return;
    }
  }
}

export function missingTool(name: string): KnowledgeError {
  const tool = name === SEARCH ? "search" : name;
  return new KnowledgeError("declined", `The knowledge server has no ${tool} tool, so it can't do that.`);
}
