import type { Item } from "../knowledge/item.ts";
import { type Keyword, keywordsOf } from "./keywords.ts";
import { DEPTH, identityOf, mergeRankings, mergeSources } from "./merge.ts";
import { broaderQueries, firstQueries, meaningQuery, type Query, sameQuery, wholeQuery } from "./plan.ts";
import { holdsAll, isAbout, isClearlyGood } from "./relevance.ts";

/** What one source returned for one query. */
export interface Hits {
  source: string;
  query: Query;
  items: Item[];
  /** The source's text that is in no item, as an item without a link. */
  prose?: Item;
  /** The source ranks whole questions well, so its order is kept. */
  ranksQuestions: boolean;
  /** Its hits come before all others. */
  leads: boolean;
}

/** Sends the queries concurrently. It throws only if no source answered. */
export type Searcher = (queries: Query[], most: number) => Promise<Hits[]>;

const SHORTEST_ANSWER = 200;

/** The search for one question: a first round, then more rounds where those may help, and one ranked list. */
export class Retrieval {
  readonly keywords: Keyword[];
  private readonly asked: Query[] = [];
  /** By round, so that the order of the results does not depend on which round ends first. */
  private readonly rounds: Record<"first" | "broader" | "meaning", Hits[]> = { first: [], broader: [], meaning: [] };
  private meaningKeywords: Keyword[] = [];
  private lists?: Map<string, Item[]>;

  constructor(
    private readonly question: string,
    private readonly search: Searcher,
    private readonly most: number,
  ) {
    this.keywords = keywordsOf(question);
  }

  /** `alternatives` are other readings of the question, such as a follow-up with its thread's subject. */
  async first(alternatives: string[] = []): Promise<this> {
    const queries = [...firstQueries(this.question, this.keywords), ...alternatives.map(wholeQuery)];
    await this.send("first", queries, Math.max(this.most, DEPTH));
    return this;
  }

  /** Tries parts of the question, unless the first round found its subject. */
  async broaden(): Promise<this> {
    // A short text that holds every keyword may only repeat the question.
    const answers = this.prose.filter(({ body }) => body.length > this.question.length + SHORTEST_ANSWER);
    const lists = [...this.bySource().values(), answers];
    if (this.isGood || lists.some((list) => holdsAll(list, this.keywords))) return this;
    await this.sendMore("broader", broaderQueries(this.keywords));
    return this;
  }

  /** Adds the queries that a model wrote. */
  async addMeaning(terms: string[]): Promise<this> {
    await this.sendMore("meaning", terms.map(meaningQuery));
    this.meaningKeywords = keywordsOf([this.question, ...terms].join("\n"));
    this.lists = undefined;
    return this;
  }

  get isGood(): boolean {
    return [...this.bySource().values()].some((list) => isClearlyGood(list, this.keywords));
  }

  /** Best first. */
  get items(): Item[] {
    const leading = new Set(this.hits.flatMap(({ source, leads }) => (leads ? source : [])));
    const lists = [...this.bySource()].filter(([, list]) => list.length);
    const of = (leads: boolean) => lists.flatMap(([source, list]) => (leading.has(source) === leads ? [list] : []));
    return [...of(true).flat(), ...mergeSources(of(false), this.judgedBy)];
  }

  /** The items without those that only share a word or two with the question, or that only an alternative found. */
  get likelyItems(): Item[] {
    const own = this.rounds.first.filter(({ query }) => query.isPartial || query.text === this.question);
    const found = new Set([...own, ...this.rounds.meaning].flatMap(({ items }) => items.map(identityOf)));
    return this.items.filter((item) => found.has(identityOf(item)) || isAbout(item, this.keywords));
  }

  /** The sources' text that is in no item, each text once. */
  get prose(): Item[] {
    return [...new Map(this.hits.flatMap(({ prose }) => (prose ? [[prose.body, prose] as const] : []))).values()];
  }

  private get hits(): Hits[] {
    return Object.values(this.rounds).flat();
  }

  private get judgedBy(): Keyword[] {
    return this.meaningKeywords.length ? this.meaningKeywords : this.keywords;
  }

  private bySource(): Map<string, Item[]> {
    const merged = (source: string) => {
      const own = this.hits.filter((each) => each.source === source);
      const rankings = own.map(({ items, query }) => ({ items, weight: query.weight }));
      return mergeRankings(rankings, own[0]?.ranksQuestions ? [] : this.judgedBy);
    };
    this.lists ??= new Map([...new Set(this.hits.map(({ source }) => source))].map((name) => [name, merged(name)]));
    return this.lists;
  }

  private async send(round: keyof Retrieval["rounds"], queries: Query[], most: number): Promise<void> {
    // A source that ranks whole questions was never sent the partial queries.
    const isRepeat = (query: Query) =>
      this.asked.some((earlier) => sameQuery(earlier, query) && (query.isPartial || !earlier.isPartial));
    const fresh = queries.filter((query) => !isRepeat(query) && this.asked.push(query));
    if (!fresh.length) return;
    this.rounds[round] = await this.search(fresh, most);
    this.lists = undefined;
  }

  /** If a later round fails, the error is ignored as long as an earlier round found something. */
  private async sendMore(round: keyof Retrieval["rounds"], queries: Query[]): Promise<void> {
    await this.send(round, queries, DEPTH).catch((error) => {
      if (this.hits.every(({ items, prose }) => !items.length && !prose)) throw error;
    });
  }
}
