import { LRUCache } from "lru-cache";
import { MINUTE } from "../common/time.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import type { Item } from "../knowledge/item.ts";
import type { Knowledge } from "../knowledge/knowledge.ts";
import type { Source } from "../sources/source.ts";
import { entriesOf, type NamedItem, namesOf } from "./identity.ts";

const MOST_LISTED = 500;
const MOST_CATEGORIES = 40;
const CALLS_AT_ONCE = 4;

/** The shelf that stands for every category, while their list can't be read. */
export const ALL_CATEGORIES = "categories";

const CATEGORY = "category ";

export const isCategory = (shelf: string): boolean => shelf.startsWith(CATEGORY);
export const nameOfShelf = (shelf: string): string => shelf.replace(CATEGORY, "");

/** One list of a server, such as a category, newest first. */
export interface Shelf {
  id: string;
  title: string;
  /** Unset if it failed to load. */
  entries?: NamedItem[];
}

/** All the lists that one source offers to one key, as they were when they were read. */
export interface Catalog {
  /** Newest first. Empty on a server that has no issue tools. */
  issues: NamedItem[];
  shelves: Shelf[];
  itemsOf(issue: NamedItem): Promise<Item[]>;
}

interface ShelfCall extends Pick<Shelf, "id" | "title"> {
  /** Unset if it is known that it can't be loaded. */
  tool?: string;
  text?: string;
}

/** Fetches each key's catalog once for all the channels that are due together. */
export class Catalogs {
  private readonly cache = new LRUCache<string, { at: number; catalog: Promise<Catalog> }>({
    max: 1000,
    ttl: 5 * MINUTE,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });

  of({ id, knowledge }: Source, notBefore: number): Promise<Catalog> {
    const cached = this.cache.get(id);
    if (cached && cached.at >= notBefore) return cached.catalog;
    const entry = { at: Date.now(), catalog: fetchCatalog(knowledge) };
    this.cache.set(id, entry);
    entry.catalog.catch(() => this.cache.peek(id) === entry && this.cache.delete(id));
    return entry.catalog;
  }
}

async function fetchCatalog(knowledge: Knowledge): Promise<Catalog> {
  const hasIssues = (await knowledge.tool("list_issues")) && (await knowledge.tool("get_issue"));
  const listed = hasIssues ? (await knowledge.lookUp("list_issues", undefined, MOST_LISTED)).items : [];
  const calls = hasIssues
    ? [{ id: "feeds", title: "From your feeds", tool: "list_feed_items" }]
    : await categoryCalls(knowledge);
  const contents = new Map<NamedItem, Promise<Item[]>>();
  return {
    // Every issue of a newsletter may carry the same link.
    issues: newestFirst(listed).map((issue) => ({ ...issue, body: "", names: namesOf({ ...issue, url: undefined }) })),
    shelves: await fetchShelves(knowledge, calls),
    itemsOf(issue) {
      const items = contents.get(issue) ?? fetchIssue(knowledge, issue);
      contents.set(issue, items);
      items.catch(() => contents.delete(issue));
      return items;
    },
  };
}

/** A list that the server declines counts as empty, because retrying would only delay the rest of the digest. */
function noneIfDeclined(error: unknown): Item[] {
  if (error instanceof KnowledgeError && error.fault === "declined") return [];
  throw error;
}

function fetchIssue(knowledge: Knowledge, { slug, title }: NamedItem): Promise<Item[]> {
  return knowledge
    .lookUp("get_issue", slug ?? title, MOST_LISTED)
    .then(({ items }) => items.map((item) => ({ ...item, body: "" })), noneIfDeclined);
}

async function categoryCalls(knowledge: Knowledge): Promise<ShelfCall[]> {
  const canBrowse = (await knowledge.tool("list_categories")) && (await knowledge.tool("browse_category"));
  const categories = canBrowse ? (await knowledge.categories().catch(noneIfDeclined)).slice(0, MOST_CATEGORIES) : [];
  return [
    ...(canBrowse && !categories.length ? [{ id: ALL_CATEGORIES, title: "" }] : []),
    ...categories.map(({ slug, title }) => ({ id: CATEGORY + slug, title, tool: "browse_category", text: slug })),
    { id: "articles", title: "Articles", tool: "list_articles" },
    { id: "updates", title: "Releases", tool: "check_library_updates" },
  ];
}

async function fetchShelves(knowledge: Knowledge, calls: ShelfCall[]): Promise<Shelf[]> {
  const shelves: Shelf[] = [];
  let failure: KnowledgeError | undefined;
  const load = async ({ id, title, tool, text }: ShelfCall): Promise<Shelf[]> => {
    if (!tool) return [{ id, title }];
    if (!(await knowledge.tool(tool))) return [];
    try {
      const { items, text: unreadable } = await knowledge.lookUp(tool, text, MOST_LISTED);
      return [{ id, title, entries: unreadable && !items.length ? undefined : entriesOf(newestFirst(items)) }];
    } catch (error) {
      if (!(error instanceof KnowledgeError) || error.fault === "rejected") throw error;
      if (error.fault !== "declined") failure = error;
      return [{ id, title }];
    }
  };
  for (let start = 0; start < calls.length; start += CALLS_AT_ONCE) {
    shelves.push(...(await Promise.all(calls.slice(start, start + CALLS_AT_ONCE).map(load))).flat());
  }
  if (failure && shelves.every((shelf) => !shelf.entries)) throw failure;
  return shelves;
}

/** Without a date on each, the server's own order is the best guess. */
function newestFirst(items: Item[]): Item[] {
  const timeOf = (item: Item) => Date.parse(item.date ?? "");
  return items.every((item) => timeOf(item)) ? items.toSorted((a, b) => timeOf(b) - timeOf(a)) : items;
}
