// Which libraries a text names. Many are named with ordinary words, so "Making room for deep work" must name none.
import { isCapitalised, type Phrase, phrasesIn, wordList } from "./phrases.ts";
import { hasOwnSpelling, keyOf, MOST_WORDS_IN_A_NAME } from "./spelling.ts";

/** Names that are everyday words. Where a capital letter proves nothing, the words around one must show a library. */
const isEveryday = wordList(`activity annotation arrow balloon benchmark browser car circuit coil collection emulator
  fragment games glance glide health lifecycle loader material media metrics metro molecule mosaic navigation paging
  palette picnic preference realm room sandwich security spotless startup store timber tracing transition truth
  turbine wear wire`);

/** These are too common to count alone. "WorkManager", "Core 1.16" and "AndroidX Test" do count. */
const isTooCommon = wordList("camera core lint test window work");

const isTechnical = wordList(`android androidx api apis compose coroutines dao daos database databases db entities
  flow flows gradle graph graphs image images internals jetpack kmp kotlin ksp libraries library migration migrations
  multiplatform plugin queries query schema sdk sqlite testing tests viewmodel`);

/** What comes before a tool: "offline with Room", "a tour of Coil". */
const leadsToTool = wordList("exploring from in inside introducing of testing to understanding using vs with");
const isDeterminer = wordList("a an any my no our some the their this your");
const isSmallWord = wordList(`a about an and are as at by for from in into is it of on or the through to vs with`);

/** Libraries whose name contains that of another one. */
const DISTINCT = new Set(["wearcompose", "kotlinmultiplatform"]);

/** In "Making Room for Deep Work", capitals say nothing. */
function isTitleCase(phrases: Phrase[]): boolean {
  const later = phrases.flatMap(({ words }) => words.slice(1)).filter((word) => !isSmallWord(word));
  return later.filter((word) => /^\p{Ll}/u.test(word)).length <= later.length / 4;
}

/** For an everyday word that has a capital letter only because of where it stands. */
function standsAsLibrary(words: string[], at: number): boolean {
  const [before, after] = [words[at - 1], words[at + 1]];
  // "Room migrations", "Room vs Realm", "Coil 3"
  if (isTechnical(after) || /^(?:vs|\d)$/i.test(after ?? "")) return true;
  // "Room for Improvement", "The Truth About Flows"
  if (isDeterminer(before) || /^(?:of|about)$/i.test(after ?? "")) return false;
  if (leadsToTool(before) && (!after || isSmallWord(after))) return true;
  // "Paging in Compose", but not "Making Room for Kotlin"
  const startsName = !before || isSmallWord(before);
  return startsName && !/^(?:for|to)$/i.test(after ?? "") && words.some(isTechnical);
}

function isNameAlone({ words, version }: Phrase, at: number, capitalsCount: boolean): boolean {
  const word = words[at] ?? "";
  const startsName = at === 0 || isCapitalised(word) || isSmallWord(words[at - 1]);
  if (version && at === words.length - 1 && startsName) return true;
  if (hasOwnSpelling(word) || /\d|^coroutines?$/i.test(word)) return true;
  if (!isCapitalised(word) || isTooCommon(word)) return false;
  if (capitalsCount && at > 0) return true;
  // A verb: "Retrofit Your House"
  if (isDeterminer(words[at + 1])) return false;
  return !isEveryday(word) || standsAsLibrary(words, at);
}

/** The keys of all words, and runs of words, that the text may be using as a library's name. */
export function namesIn(text: string): Set<string> {
  const phrases = phrasesIn(text);
  const capitalsCount = !isTitleCase(phrases);
  const keys = new Set<string>();
  // "Room: auto migrations", but not "Room: a novel"
  const label = text.match(/^\p{Lu}\p{L}+(?=:)/u)?.[0];
  if (label && isEveryday(label) && phrases[1]?.words.some(isTechnical)) keys.add(keyOf(label));
  for (const phrase of phrases) {
    const { words } = phrase;
    const keyAt = (at: number, length: number) => keyOf(words.slice(at, at + length).join(""));
    for (const [at, word] of words.entries()) {
      const isInLongerName = DISTINCT.has(keyAt(at, 2)) || (at > 0 && DISTINCT.has(keyAt(at - 1, 2)));
      if (!isInLongerName && isNameAlone(phrase, at, capitalsCount)) keys.add(keyOf(word));
      if (!isCapitalised(word) && !/^(?:android|kotlin)x$/.test(word)) continue;
      for (let length = 2; length <= Math.min(MOST_WORDS_IN_A_NAME, words.length - at); length++) {
        keys.add(keyAt(at, length)).add(keyAt(at, length).replace(/^androidx/, ""));
      }
    }
  }
  return keys;
}
