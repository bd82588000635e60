// The record of what a channel has received, so that nothing is sent to it twice.
import type { Source } from "../sources/source.ts";
import type { Subscription } from "../store/subscriptions.ts";
import { ALL_CATEGORIES, type Catalog, isCategory } from "./catalog.ts";

/** Items that have left a list are remembered too, so that one that comes back is not sent again. */
const MOST_REMEMBERED_UNLISTED = 3000;

/** `sources` names the servers and keys, `seen` the items, and `unread` the shelves that have never loaded. */
export type ChannelRecord = NonNullable<Subscription["record"]>;

export interface RecordAtSource {
  /** The source that is being read. */
  origin: Pick<Source, "server" | "id">;
  record: ChannelRecord | null;
}

/** Two servers may have shelves of one name. The first release read one server, and stored the bare name. */
const spellingsOf = (shelf: string, { origin }: RecordAtSource): [string, string] => [
  `${origin.server} | ${shelf}`,
  shelf,
];

export function isUnread(shelf: string, at: RecordAtSource): boolean {
  const { record, origin } = at;
  if (!record?.sources.includes(origin.server)) return true;
  const shelves = isCategory(shelf) ? [shelf, ALL_CATEGORIES] : [shelf];
  return shelves.some((each) => spellingsOf(each, at).some((name) => record.unread.includes(name)));
}

/** The record after the channel has received all of one source's catalog. */
export function recordAfter({ issues, shelves }: Catalog, at: RecordAtSource): ChannelRecord {
  const { sources = [], seen = [], unread = [] } = at.record ?? {};
  const names = new Set([...issues, ...shelves.flatMap((shelf) => shelf.entries ?? [])].flatMap(({ names }) => names));
  const unlisted = seen.filter((name) => !names.has(name));
  const failed = shelves.filter((shelf) => !shelf.entries).map((shelf) => shelf.id);
  const tried = [ALL_CATEGORIES, ...shelves.map(({ id }) => id)].flatMap((shelf) => spellingsOf(shelf, at));
  return {
    sources: [...new Set([...sources, at.origin.server, at.origin.id])],
    // A shelf that failed to load must not push its own items out of the record.
    seen: [...names, ...(failed.length ? unlisted : unlisted.slice(0, MOST_REMEMBERED_UNLISTED))],
    unread: [
      ...failed.filter((shelf) => isUnread(shelf, at)).map((shelf) => spellingsOf(shelf, at)[0]),
      ...unread.filter((name) => !tried.includes(name)),
    ],
  };
}

/** Joins the records of the sources that answered. `all` also holds the channel's sources that did not. */
export function joinedRecord(
  records: ChannelRecord[],
  before: ChannelRecord | null,
  all: RecordAtSource["origin"][],
  anyFailed: boolean,
): ChannelRecord {
  const united = (part: keyof ChannelRecord) => [...new Set(records.flatMap((record) => record[part]))];
  const current = all.flatMap(({ server, id }) => [server, id]);
  const wasReadNow = (shelf: string) =>
    before?.unread.includes(shelf) && records.some(({ unread }) => !unread.includes(shelf));
  return {
    // A source that the channel no longer reads is forgotten, so it counts as new if it is added again.
    sources: united("sources").filter((name) => current.includes(name)),
    // A source that failed must not lose its items from the record.
    seen: anyFailed ? [...new Set([...united("seen"), ...(before?.seen ?? [])])] : united("seen"),
    unread: united("unread").filter((shelf) => !wasReadNow(shelf)),
  };
}
