// Picks what is new to a channel from one source's catalog.
import type { Item } from "../knowledge/item.ts";
import type { StackMatcher } from "../stack/matcher.ts";
import { type Catalog, nameOfShelf, type Shelf } from "./catalog.ts";
import { recentForStack } from "./for-stack.ts";
import { Met, type NamedItem } from "./identity.ts";
import { type ChannelRecord, isUnread, type RecordAtSource, recordAfter } from "./record.ts";
import type { Section } from "./section.ts";
import { isOnTopics } from "./topics.ts";

const FIRST_FROM_A_SHELF = 3;
/** Past this, as when a whole archive was imported, the older issues get a line each. */
const MOST_WHOLE_ISSUES = 8;

export interface SourceNews {
  sections: Section[];
  record: ChannelRecord;
}

export interface Reader extends RecordAtSource {
  topics: string[];
  matcher?: StackMatcher;
}

type IsNew = (entry: NamedItem) => boolean;

/** What is new to one channel, and its record once it has had that. */
export async function select(catalog: Catalog, reader: Reader): Promise<SourceNews> {
  const had = new Set(reader.record?.seen);
  const isNew = ({ names }: NamedItem) => !had.has(names[0]);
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
    section.items.push(...(isFirstSight(shelf, reader, isNew) ? firstFrom(news, title, reader) : news));
    sections.set(title.toLowerCase(), section);
  }
  return [...sections.values()];
}

/** A list that is new to the channel gives only its few newest items, and the recent ones that concern the stack. */
function firstFrom(news: Item[], title: string, { matcher }: Reader): Item[] {
  const forStack = matcher && recentForStack(news, title, matcher);
  return news.filter((item, at) => at < FIRST_FROM_A_SHELF || forStack?.has(item));
}

/** A new key to a known server may open other lists. A list counts as new if the channel knows none of its items. */
function isFirstSight({ id, entries = [] }: Omit<Shelf, "title">, reader: Reader, isNew: IsNew): boolean {
  return isUnread(id, reader) || (!reader.record?.sources.includes(reader.origin.id) && entries.every(isNew));
}

function sectionsOf(issue: Item, items: Item[]): Section[] {
  const sections: Section[] = [];
  for (const item of items) {
    const title = item.section ?? item.category;
    const section = sections.find((each) => each.title === title);
    if (section) section.items.push(item);
    else sections.push({ title, items: [item], issue });
  }
  return sections;
}
