// One digest from all of a channel's sources.
import type { Log } from "../log.ts";
import type { Source } from "../sources/source.ts";
import type { Sources } from "../sources/sources.ts";
import type { Catalogs } from "./catalog.ts";
import { entriesOf, Met } from "./identity.ts";
import { type ChannelRecord, type Section, type Selection, select } from "./selection.ts";

export interface EditionOrder {
  record: ChannelRecord | null;
  topics: string[];
  /** A source's lists may come from the cache if they were read at this time or later. */
  notBefore(source: Source): number;
}

/** What is new to a channel in the sources that answer. The news of the others waits for the next digest. */
export async function editionOf(
  sources: Sources,
  catalogs: Catalogs,
  order: EditionOrder,
  log: Log,
): Promise<Selection> {
  const selections = await sources.fromEach(async (source) => {
    const catalog = await catalogs.of(source, order.notBefore(source));
    const lists = catalog.shelves.flatMap(({ id, entries }) => (entries ? [] : id));
    if (lists.length)
      log.warn({ source: source.name, lists }, "some lists could not be read, and wait for the next digest");
    return select(catalog, { ...order, origin: source });
  });
  const records = selections.map(({ record }) => record);
  return { sections: joinedSections(selections), record: joinedRecord(records, order.record, sources) };
}

/** Issues come first. Lists with the same title become one, and an item that two sources have appears once. */
function joinedSections(selections: Selection[]): Section[] {
  const withNews = selections.filter(({ sections }) => sections.length);
  if (withNews.length < 2) return withNews[0]?.sections ?? [];
  const isIssue = ({ sections }: Selection) => Number(Boolean(sections[0]?.issue));
  const joined: Section[] = [];
  for (const { sections } of withNews.toSorted((a, b) => isIssue(b) - isIssue(a))) {
    const met = new Met(joined.flatMap(({ items }) => items));
    const earlier = [...joined];
    for (const section of sections) {
      const items = entriesOf(section.items).filter((entry) => met.isFirstTime(entry));
      const twin = sections[0]?.issue
        ? undefined
        : earlier.find(({ title }) => title?.toLowerCase() === section.title?.toLowerCase());
      if (twin) twin.items.push(...items);
      else if (items.length) joined.push({ ...section, items });
    }
  }
  return joined;
}

function joinedRecord(records: ChannelRecord[], before: ChannelRecord | null, sources: Sources): ChannelRecord {
  const all = (part: keyof ChannelRecord) => [...new Set(records.flatMap((record) => record[part]))];
  const current = sources.all.flatMap(({ server, id }) => [server, id]);
  const wasReadNow = (shelf: string) =>
    before?.unread.includes(shelf) && records.some(({ unread }) => !unread.includes(shelf));
  return {
    // A source that the channel stops reading is new to it if it ever comes back.
    sources: all("sources").filter((name) => current.includes(name)),
    // A source that failed must not lose its items from the record.
    seen: sources.troubles.length ? [...new Set([...all("seen"), ...(before?.seen ?? [])])] : all("seen"),
    unread: all("unread").filter((shelf) => !wasReadNow(shelf)),
  };
}
