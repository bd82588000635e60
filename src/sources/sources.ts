import { bare } from "../knowledge/arguments.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import type { Item } from "../knowledge/item.ts";
import { missingTool, SEARCH } from "../knowledge/knowledge.ts";
import { isReadOnly, type Tool } from "../knowledge/protocol.ts";
import type { Findings } from "../knowledge/results/results.ts";
import type { Log } from "../log.ts";
import { takingTurns, withoutCopies } from "../retrieval/merge.ts";
import type { Query } from "../retrieval/plan.ts";
import { type Hits, Retrieval } from "../retrieval/retrieval.ts";
import { type Errand, SideBySide } from "./side-by-side.ts";
import type { Source } from "./source.ts";
import { type Health, SourcesFailed, type Trouble } from "./troubles.ts";

/** What a look-up gave. */
export interface Found {
  items: Item[];
  /** The sources' text that is in no item, as items without a link. */
  prose: Item[];
}

/** A tool that the model may call. */
export interface SourceTool {
  /** With several sources, it starts with the source's name. */
  name: string;
  tool: Tool;
  /** With `document`, the result is read as that one document. Throws a `KnowledgeError`. */
  call(input: Record<string, unknown>, document?: string): Promise<Found>;
}

const hasAny = ({ items, prose }: Found): boolean => items.length + prose.length > 0;

/**
 * Everything that one place reads, as if it were one server. Make one for each answer or command:
 * it remembers which sources failed. Its methods throw `SourcesFailed` only if no source answered.
 */
export class Sources {
  private readonly together: SideBySide;

  constructor(
    readonly all: Source[],
    health: Health,
    log: Log,
  ) {
    this.together = new SideBySide(all, health, log);
  }

  get troubles(): Trouble[] {
    return this.together.troubles;
  }

  /** A search with `tool`, whose rounds the caller then starts. */
  retrieval(question: string, most: number, tool: string = SEARCH): Retrieval {
    return new Retrieval(question, (queries, count) => this.send(tool, queries, count), most);
  }

  /** A whole search with no model. `terms` are queries that a model wrote earlier. */
  async search(question: string, most: number, tool: string = SEARCH, terms: string[] = []): Promise<Found> {
    const retrieval = await this.retrieval(question, most, tool).first();
    await Promise.all([retrieval.broaden(), retrieval.addMeaning(terms)]);
    return { items: retrieval.items, prose: retrieval.prose };
  }

  /** One call of a tool that lists things, such as the newest releases. Each source's order is kept. */
  async list(tool: string, text: string | undefined, most: number): Promise<Found> {
    return this.joined(tool, async (source) => this.foundIn(source, await source.knowledge.lookUp(tool, text, most)));
  }

  /** The items of a category, from every source that has one of that name. Undefined if no source has it. */
  async category(name: string, most: number): Promise<Found | undefined> {
    let isKnown = false;
    const found = await this.joined("browse_category", async (source) => {
      const { knowledge } = source;
      const categories = (await knowledge.tool("list_categories")) ? await knowledge.categories() : [];
      const own = categories.find(({ slug = "", title }) => [bare(slug), bare(title)].includes(bare(name)));
      if (categories.length && !own) return { items: [], prose: [] };
      isKnown = true;
      return this.foundIn(source, await knowledge.lookUp("browse_category", own?.slug ?? name, most));
    });
    return isKnown ? found : undefined;
  }

  async categories(): Promise<Item[]> {
    const lists = await this.together.ask({
      run: async ({ knowledge }) => ((await knowledge.tool("list_categories")) ? knowledge.categories() : []),
      hasResults: (categories) => categories.length > 0,
    });
    const all = lists.flat();
    return all.filter(({ slug = "" }, at) => all.findIndex((other) => bare(other.slug ?? "") === bare(slug)) === at);
  }

  /** From the first source that has it. */
  async article(slug: string): Promise<Item | undefined> {
    const noneIfDeclined = (error: unknown) => {
      if (error instanceof KnowledgeError && error.fault === "declined") return undefined;
      throw error;
    };
    const found = await this.together.ask({
      run: async (source) => {
        const article = await source.knowledge.article(slug).catch(noneIfDeclined);
        return this.foundIn(source, { items: article ? [article] : [], text: "" });
      },
      hasResults: hasAny,
    });
    return found.flatMap(({ items }) => items)[0];
  }

  /** For work that can wait, such as a digest: it waits for slow sources too. */
  fromEach<Result>(run: (source: Source) => Promise<Result>): Promise<Result[]> {
    return this.together.ask({ run, hasResults: () => false });
  }

  /** The read-only tools of the sources that answer. */
  async tools(): Promise<SourceTool[]> {
    const toolOf = (source: Source, tool: Tool): SourceTool => ({
      name: this.all.length > 1 ? `${source.name}__${tool.name}` : tool.name,
      tool,
      call: async (input, document) => this.foundIn(source, await source.knowledge.call(tool.name, input, document)),
    });
    const lists = await Promise.all(
      this.together.usable.map(async (source) => {
        const tools = await source.knowledge.tools().catch(() => []);
        return tools.filter(isReadOnly).map((tool) => toolOf(source, tool));
      }),
    );
    return lists.flat();
  }

  private async send(tool: string, queries: Query[], most: number): Promise<Hits[]> {
    const lists = await this.askThoseWith(tool, {
      run: async (source) => {
        const ranksQuestions = await source.knowledge.ranksQuestions();
        const calls = queries
          .filter(({ isPartial }) => !(isPartial && ranksQuestions))
          .map(async (query): Promise<Hits> => {
            const { items, prose } = this.foundIn(source, await source.knowledge.lookUp(tool, query.text, most));
            return {
              source: source.name,
              query,
              items,
              prose: prose[0],
              ranksQuestions,
              leads: source.kind === "saved",
            };
          });
        // If one query fails, the results of the others are still used.
        const outcomes = await Promise.allSettled(calls);
        const hits = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
        return hits.some(({ items, prose }) => items.length || prose) ? hits : Promise.all(calls);
      },
      hasResults: (hits) => hits.some(({ items, prose }) => items.length > 0 || prose !== undefined),
    });
    return lists.flat();
  }

  private async joined(tool: string, run: (source: Source) => Promise<Found>): Promise<Found> {
    const found = await this.askThoseWith(tool, { run, hasResults: hasAny });
    const items = withoutCopies(takingTurns(found.map((each) => each.items)));
    return { items, prose: found.flatMap(({ prose }) => prose) };
  }

  private async askThoseWith<Result>(tool: string, { run, hasResults }: Errand<Result>): Promise<Result[]> {
    const ifOffered = async (source: Source) => ((await source.knowledge.tool(tool)) ? run(source) : undefined);
    const results = await this.together.ask({ run: ifOffered, hasResults });
    if (results.length) return results;
    throw new SourcesFailed(this.all.slice(0, 1).map((source) => ({ source, cause: missingTool(tool) })));
  }

  private foundIn({ name }: Source, { items, text }: Pick<Findings, "items" | "text">): Found {
    const source = this.all.length > 1 ? name : undefined;
    return {
      items: source ? items.map((item) => ({ ...item, source })) : items,
      prose: text ? [{ title: source ? `From ${source}` : "The knowledge base", summary: "", body: text, source }] : [],
    };
  }
}
