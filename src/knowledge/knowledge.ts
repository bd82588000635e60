import { hashOf } from "../common/text.ts";
import { fillArguments, matchArguments, type Wanted } from "./arguments.ts";
import { categoriesIn } from "./categories.ts";
import { KnowledgeError } from "./errors.ts";
import type { Item } from "./item.ts";
import { type Findings, readDocument, readListing } from "./results.ts";
import type { Session, Tool } from "./session.ts";

const MOST_PAGES = 25;

export interface Origin {
  /** The bundled library, a workspace's own key, or the operator's `DOVE_MCP_KEY`. */
  kind: "library" | "linked" | "operator";
  /** The same for every key of one server. */
  server: string;
  /** Differs for each key, and does not reveal it. Whatever is cached is cached under this. */
  id: string;
}

/** One knowledge server, as one key sees it. */
export class Knowledge {
  constructor(
    readonly origin: Origin,
    private readonly session: Pick<Session, "tools" | "call">,
    private readonly onCall: (tool: string, failed: boolean) => void,
  ) {}

  tools(): Promise<Tool[]> {
    return this.session.tools();
  }

  /** A server may put a prefix before the names that we know. */
  async tool(name: string): Promise<Tool | undefined> {
    const tools = await this.tools();
    const snakeCase = (tool: Tool) => tool.name.replace(/(?<=[a-z])(?=[A-Z])|[^a-zA-Z\d]+/g, "_").toLowerCase();
    return tools.find((tool) => tool.name === name) ?? tools.find((tool) => `_${snakeCase(tool)}`.endsWith(`_${name}`));
  }

  /** Calls a tool with arguments that the model wrote for it. */
  async call(name: string, input: Record<string, unknown>): Promise<Findings> {
    let failed = true;
    try {
      const isDocument = name === (await this.tool("get_article"))?.name;
      const result = await this.session.call(name, input);
      const findings = isDocument ? readDocument(result, String(Object.values(input)[0] ?? name)) : readListing(result);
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
      for (const item of page.items) items.set(hashOf(item.slug, item.url, item.title, item.summary), item);
      if (items.size >= most || items.size === before) break;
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
    return categoriesIn(listed, browse && matchArguments(browse).text?.schema.enum?.map(String));
  }

  private async *pages(name: string, wanted: Wanted): AsyncGenerator<Findings> {
    const tool = await this.tool(name);
    if (!tool) throw new KnowledgeError("declined", `The knowledge server has no ${name} tool, so it can't do that.`);
    const match = matchArguments(tool);
    let next: Wanted = {};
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
