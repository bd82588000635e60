// Finds the stored entry for each entry that was just read. Keys alone are not enough: some feeds change all their ids
// with each build, and a corrected reader may give an issue's items new keys. An entry that is not recognised would
// appear in a digest again.
import { hashOf } from "../../common/text.ts";
import type { Entry, Reading } from "../../readers/entry.ts";
import { versionIn } from "../versions.ts";

type Described = Pick<Entry, "key" | "kind" | "title" | "url" | "date" | "summary">;

/** The values that two entries must share to be the same. A falsy result means that it does not apply to this entry. */
type Trait = (entry: Described) => unknown[] | "" | null | false;

export interface Pairing<Stored> {
  pairs: Map<Entry, Stored>;
  /** The stored entries to delete. */
  obsolete: Stored[];
}

/** Recognises an item that the operator removed, after its id has changed. */
export function contentKeyOf({ url, title, date }: Described): string {
  return `content ${hashOf(url ?? "", title, date ?? "")}`;
}

export function pairEntries<Stored extends Described>(stored: Stored[], reading: Reading): Pairing<Stored> {
  const pairs = new Map<Entry, Stored>();
  const unpaired = new Set(stored);
  if (!stored.length) return { pairs, obsolete: [] };
  const traits = reading.format === "feed" ? feedTraits(stored, reading.entries) : DOCUMENT_TRAITS;
  for (const [index, trait] of [({ key }: Described) => [key], ...traits].entries()) {
    const nameOf = (entry: Described): string | undefined => {
      const values = trait(entry);
      // Only an equal key makes an issue and an item the same entry.
      return values ? JSON.stringify([index > 0 && entry.kind === "issue", values]) : undefined;
    };
    // Reversed, so that the first stored entry wins where several have one name.
    const candidates = new Map([...unpaired].reverse().map((entry) => [nameOf(entry), entry]));
    candidates.delete(undefined);
    for (const entry of reading.entries) {
      const old = pairs.has(entry) ? undefined : candidates.get(nameOf(entry));
      if (old && unpaired.delete(old)) pairs.set(entry, old);
    }
  }
  const obsolete = reading.format === "feed" ? obsoleteInFeed([...unpaired], pairs) : [...unpaired];
  return { pairs, obsolete };
}

const sameContent = ({ url, title, date, summary }: Described): unknown[] => [url, title, date, summary];

/** In a file, an entry without a pair is deleted, so a loose match loses nothing. */
const DOCUMENT_TRAITS: Trait[] = [({ url, title }) => [url, title], ({ url }) => url && [url], ({ title }) => [title]];

/** A feed's older items stay in the library, so a loose match would overwrite one of them with a different item. */
function feedTraits(stored: Described[], read: Described[]): Trait[] {
  const sharedLinks = new Set([...repeatedLinks(stored), ...repeatedLinks(read)]);
  const hasOwnLink = ({ url }: Described): boolean => url !== null && !sharedLinks.has(url);
  const hasIssues = read.some(({ kind }) => kind === "issue");
  return [
    sameContent,
    // The text or the title was edited.
    (entry) => hasOwnLink(entry) && entry.date && [entry.url, entry.date, versionIn(entry.title)],
    // The site moved to another host, or changed its tracking parameters.
    (entry) => hasOwnLink(entry) && [entry.url?.replace(/^\w+:\/\/[^/]*|[?&]utm_[^&#]*/g, ""), entry.title, entry.date],
    // The link changed.
    ({ title, date, summary }) => summary && date && [title, date, summary],
    // The date changed. In a feed of issues, that would be the same link in a later issue.
    (entry) => !hasIssues && hasOwnLink(entry) && [entry.url, entry.title, read.length === 1 && entry.summary],
    // The reader now finds another link for an issue's item.
    ({ title, date }) => hasIssues && date && [title, date],
  ];
}

function repeatedLinks(entries: Described[]): string[] {
  const links = entries.flatMap(({ url }) => url ?? []).sort();
  return links.filter((link, index) => link === links[index - 1]);
}

/**
 * A feed shows only its latest items, so an item that it drops is kept.
 * Only duplicates, and the old items of an issue that was read again, are deleted.
 */
function obsoleteInFeed<Stored extends Described>(unpaired: Stored[], pairs: Map<Entry, Stored>): Stored[] {
  const paired = [...pairs.values()];
  const contents = new Set(paired.map((entry) => JSON.stringify(sameContent(entry))));
  // An item's key starts with its issue's key and a space.
  const issues = [...paired, ...unpaired].filter(({ kind }) => kind === "issue");
  issues.sort((a, b) => b.key.length - a.key.length);
  const issueOf = (item: Stored): Stored | undefined => issues.find(({ key }) => item.key.startsWith(`${key} `));
  const readAgain = new Set<Stored | undefined>(paired);
  return unpaired.filter((entry) => {
    const content = JSON.stringify(sameContent(entry));
    const isDouble = contents.has(content);
    contents.add(content);
    return isDouble || (entry.kind !== "issue" && readAgain.has(issueOf(entry)));
  });
}
