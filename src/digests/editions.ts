// One digest from all of a channel's sources.
import type { Log } from "../log.ts";
import type { Source } from "../sources/source.ts";
import type { Sources } from "../sources/sources.ts";
import { StackMatcher } from "../stack/matcher.ts";
import type { Stack } from "../stack/stack.ts";
import type { Catalogs } from "./catalog.ts";
import { withStackFirst } from "./for-stack.ts";
import { entriesOf, Met } from "./identity.ts";
import { type ChannelRecord, joinedRecord } from "./record.ts";
import { type Digest, isJobs, type Section } from "./section.ts";
import { type SourceNews, select } from "./selection.ts";

export interface EditionOrder {
  record: ChannelRecord | null;
  topics: string[];
  stack: Stack | null;
  /** For a digest that does not start with an issue. */
  title: string;
  /** A source's lists may come from the cache if they were read at this time or later. */
  notBefore(source: Source): number;
}

/** What is new to a channel in the sources that answer. The news of the others waits for the next digest. */
export async function editionOf(
  sources: Sources,
  catalogs: Catalogs,
  order: EditionOrder,
  log: Log,
): Promise<{ digest: Digest; record: ChannelRecord }> {
  const matcher = new StackMatcher(order.stack ?? []);
  const selections = await sources.fromEach(async (source) => {
    const catalog = await catalogs.of(source, order.notBefore(source));
    const lists = catalog.shelves.flatMap(({ id, entries }) => (entries ? [] : id));
    if (lists.length)
      log.warn({ source: source.name, lists }, "some lists could not be read, and wait for the next digest");
    return select(catalog, { ...order, origin: source, matcher });
  });
  const records = selections.map(({ record }) => record);
  const joined = joinedSections(selections);
  const jobsLast = joined.toSorted((a, b) => Number(isJobs(a.title)) - Number(isJobs(b.title)));
  return {
    digest: { heading: joined[0]?.issue ?? { title: order.title }, sections: withStackFirst(jobsLast, matcher) },
    record: joinedRecord(records, order.record, sources.all, sources.troubles.length > 0),
  };
}

/** Issues come first. Lists with the same title become one, and an item that two sources have appears once. */
function joinedSections(selections: SourceNews[]): Section[] {
  const withNews = selections.filter(({ sections }) => sections.length);
  if (withNews.length < 2) return withNews[0]?.sections ?? [];
  const isIssue = ({ sections }: SourceNews) => Number(Boolean(sections[0]?.issue));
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
