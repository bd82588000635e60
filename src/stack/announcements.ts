// Which releases an item announces, however its server words them.
import { isCapitalised, type Phrase, phrasesIn, wordList } from "./phrases.ts";
import { keyOf, MOST_WORDS_IN_A_NAME } from "./spelling.ts";

/** What is known of an item without reading its text. */
export interface Headline {
  title: string;
  summary: string;
  url?: string;
  category?: string;
  section?: string;
  details?: string;
}

export interface Announcement {
  /** The keys that the library may have in a stack, the most exact first. */
  keys: string[];
  version: string;
}

/** Words around a name in a title that only announces: "What's new in …", "… is now available". */
const isAnnouncing = wordList(`and announcing are available candidate changelog has here in introducing is landed
  library new notes now of out release released releases stable the update version what`);
/** A word before a name that is no part of it. */
const isLeadIn = wordList("android androidx for from google include includes jetbrains square to with");
/** "Room-Ktx" is released with Room. */
const isVariant = wordList("android bom core jvm ktx runtime");

export const isAboutReleases = (name = ""): boolean => /releas|\bupdates?\b|changelog/i.test(name);

function keysOf({ words: all }: Phrase, isAndroidX: boolean): string[] {
  const words = all.slice(0, all.findLastIndex((word) => !isAnnouncing(word)) + 1);
  // AndroidX lists the artifacts of one release in a row: "AppCompat AppCompat-Resources".
  const repeat = words.findIndex((word, at) => at > 0 && word === words[0]);
  const name = repeat > 0 ? words.slice(0, repeat) : words;
  const keys: string[] = [];
  for (let at = Math.max(name.length - MOST_WORDS_IN_A_NAME, 0); at < name.length; at++) {
    const before = name[at - 1];
    // "Wear Compose" is not Compose, and "hilt-navigation" is not Navigation.
    const continuesName = before && (isCapitalised(before) || !isCapitalised(name[at] ?? ""));
    if (continuesName && !isAnnouncing(before) && !isLeadIn(before)) continue;
    keys.push(keyOf(name.slice(at).join("")));
    if (at < name.length - 1 && isVariant(name.at(-1))) keys.push(keyOf(name.slice(at, -1).join("")));
  }
  return isAndroidX ? keys.flatMap((key) => [`androidx${key}`, key]) : keys;
}

/** A title may lack the name, as "v3.1.0" from a repository's feed does, or the version, which then comes beside it. */
function wholeTitle({ title, summary, url = "", details = "" }: Headline): Phrase[] {
  const phrases = phrasesIn(title);
  const [first] = phrases;
  const repository = url.match(/\/([\w.-]+)\/(?:-\/)?(?:releases\/tag|tags)\//)?.[1];
  if (repository && first?.version && first.words.every(isAnnouncing)) return phrasesIn(`${repository} ${title}`);
  if (phrases.length !== 1 || first?.version) return phrases;
  const beside = [details.match(/\bversion\W+(\S+)/i)?.[1] ?? "", summary].map((text) => phrasesIn(text)[0]);
  const version = beside.find((phrase) => phrase?.version && phrase.words.every(isAnnouncing))?.version;
  return [{ words: first?.words ?? [], version }];
}

/** "Kotlin 2.3.0 is out" only announces. "Room 2.9 changes its migrations" and "Moving to Room 2.9" are articles. */
function onlyAnnounces(phrases: Phrase[]): boolean {
  const isInName = (word: string) => isCapitalised(word) && !/^(?:to|with|from|for|on)$/i.test(word);
  return phrases.every(({ words, version }) => {
    const own = words.filter((word) => !isAnnouncing(word) && !/^\d+$/.test(word));
    return version ? own.length <= 1 || (own.length <= 3 && own.every(isInName)) : !own.length;
  });
}

/** Empty if the item is no release. `inReleases` says that it comes from a list of releases. */
export function announcedIn(item: Headline, inReleases: boolean): Announcement[] {
  const title = wholeTitle(item);
  const saysRelease = isAboutReleases(item.title);
  const isListed = inReleases || isAboutReleases(item.category) || isAboutReleases(item.section);
  if (!isListed && !saysRelease && !onlyAnnounces(title)) return [];
  const versioned = (phrases: Phrase[]) => phrases.filter(({ version }) => version);
  // The summary of one release names what it needs, as in "built with Kotlin 2.2". That of a roundup lists releases.
  const hasName = ({ words }: Phrase) => isCapitalised(words.findLast((word) => !/^version$/i.test(word)) ?? "");
  const inSummary = versioned(title).length ? [] : versioned(phrasesIn(item.summary)).filter(hasName);
  const named = [...versioned(title), ...(saysRelease || inSummary.length > 2 ? inSummary : [])];
  const isAndroidX = /androidx/i.test(`${item.url} ${item.title}`);
  return named.map((phrase) => ({ keys: keysOf(phrase, isAndroidX), version: phrase.version ?? "" }));
}
