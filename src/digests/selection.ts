import type { Item } from "../knowledge/item.ts";
import type { Source } from "../sources/source.ts";
import type { Subscription } from "../store/subscriptions.ts";
import { ALL_CATEGORIES, type Catalog, isCategory, nameOfShelf, type Shelf } from "./catalog.ts";
import { type Entry, Met } from "./identity.ts";
import { isOnTopics } from "./topics.ts";

const FIRST_FROM_A_SHELF = 3;
/** Past this, as when a whole archive was imported, the older issues get a line each. */
const MOST_WHOLE_ISSUES = 8;
/** An item that drops off a list and comes back is still not news. */
const MOST_REMEMBERED_UNLISTED = 3000;

/** What a channel has had. `sources` names the servers and keys, and `unread` the shelves that have never loaded. */
export type ChannelRecord = NonNullable<Subscription["record"]>;

export interface Section {
  title?: string;
  /** Set on the first section of each issue. */
  issue?: Item;
  items: Item[];
}

export interface Selection {
  sections: Section[];
  record: ChannelRecord;
}

export interface Reader {
  /** The source that the catalog is from. */
  origin: Pick<Source, "server" | "id">;
  record: ChannelRecord | null;
  topics: string[];
}

type IsNew = (entry: Entry) => boolean;

/** What is new to one channel, and its record once it has had that. */
export async function select(catalog: Catalog, reader: Reader): Promise<Selection> {
  const had = new Set(reader.record?.seen);
  const isNew = ({ names }: Entry) => !had.has(names[0]);
  const fromIssues = await issueSections(catalog, reader, isNew);
  const shown = fromIssues.flatMap(({ items }) => items);
  const sections = [...fromIssues, ...shelfSections(catalog.shelves, reader, isNew, shown)];
  return { sections: sections.filter((section) => section.items.length), record: recordAfter(catalog, reader) };
}

async function issueSections(catalog: Catalog, reader: Reader, isNew: IsNew): Promise<Section[]> {
  const wanted = (item: Item) => isOnTopics(item, reader.topics);
  const isFirst = isFirstSight({ id: "issues", entries: catalog.issues }, reader, isNew);
  const issues = catalog.issues.slice(0, isFirst ? 1 : undefined).filter(isNew);
  const sections: Section[] = [];
  for (const issue of issues.slice(0, MOST_WHOLE_ISSUES)) {
    const items = await catalog.itemsOf(issue);
    sections.push(...(items.length ? sectionsOf(issue, items.filter(wanted)) : [{ items: [issue].filter(wanted) }]));
  }
  return [...sections, { title: "Earlier issues", items: issues.slice(MOST_WHOLE_ISSUES).filter(wanted) }];
}

function shelfSections(shelves: Shelf[], reader: Reader, isNew: IsNew, shown: Item[]): Section[] {
  const sections = new Map<string, Section>();
  const met = new Met(shelves.some(({ entries }) => entries?.some(isNew)) ? shown : []);
  for (const shelf of shelves) {
    const { id, title, entries = [] } = shelf;
    // A category's own list need not repeat its name with each item.
    const isAllWanted = isOnTopics({ title, summary: "", category: nameOfShelf(id) }, reader.topics);
    const news = entries.filter(
      (entry) => isNew(entry) && (isAllWanted || isOnTopics(entry, reader.topics)) && met.isFirstTime(entry),
    );
    const section = sections.get(title.toLowerCase()) ?? { title, items: [] };
    section.items.push(...(isFirstSight(shelf, reader, isNew) ? news.slice(0, FIRST_FROM_A_SHELF) : news));
    sections.set(title.toLowerCase(), section);
  }
  return [...sections.values()];
}

/** Another key to the same server may open the same lists, or quite different ones. */
function isFirstSight({ id, entries = [] }: Omit<Shelf, "title">, reader: Reader, isNew: IsNew): boolean {
  return isUnread(id, reader) || (!reader.record?.sources.includes(reader.origin.id) && entries.every(isNew));
}

function isUnread(shelf: string, { origin, record }: Reader): boolean {
  if (!record?.sources.includes(origin.server)) return true;
  return record.unread.includes(shelf) || (isCategory(shelf) && record.unread.includes(ALL_CATEGORIES));
}

function recordAfter({ issues, shelves }: Catalog, reader: Reader): ChannelRecord {
  const { sources = [], seen = [], unread = [] } = reader.record ?? {};
  const names = new Set([...issues, ...shelves.flatMap((shelf) => shelf.entries ?? [])].flatMap(({ names }) => names));
  const unlisted = seen.filter((name) => !names.has(name));
  const failed = shelves.filter((shelf) => !shelf.entries).map((shelf) => shelf.id);
  const isElsewhere = (shelf: string) => shelf !== ALL_CATEGORIES && shelves.every(({ id }) => id !== shelf);
  return {
    sources: [...new Set([...sources, reader.origin.server, reader.origin.id])],
    // A shelf that failed to load must not push its own items out of the record.
    seen: [...names, ...(failed.length ? unlisted : unlisted.slice(0, MOST_REMEMBERED_UNLISTED))],
    unread: [...failed.filter((shelf) => isUnread(shelf, reader)), ...unread.filter(isElsewhere)],
  };
}

function sectionsOf(issue: Item, items: Item[]): Section[] {
  const sections: Section[] = [];
  for (const item of items) {
    const title = item.section ?? item.category;
    const section = sections.find((each) => each.title === title);
    if (section) section.items.push(item);
    else sections.push({ title, items: [item], issue: sections.length ? undefined : issue });
  }
  return sections;
}
