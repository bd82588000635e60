// Splits a title or a summary into runs of words, which may be names, and the versions that follow them.
import { inOrder } from "../common/patterns.ts";

/** Words with only spaces, hyphens or dots between them. Other punctuation, or a version, ends a phrase. */
export interface Phrase {
  words: string[];
  /** The version that follows its last word. */
  version?: string;
}

const VERSION = inOrder(
  "i",
  /(?<![\w.])v?/,
  /\d{1,4}(?:\.\d{1,5}){1,3}/, // 2.9.0
  /(?:-[a-z\d]+(?:[.-]\d+)*|[ .]?(?:alpha|beta|rc)(?: ?\d+)?\b)?/, // -alpha01, or " Beta 2"
);
// Names are in Latin letters. Korean and Chinese put their own letters right after one.
const WORD = /[\p{sc=Latin}\d]+(?:['’][a-z]+)?/u;
const TOKEN = new RegExp(`(${VERSION.source})|${WORD.source}`, "giu");
const BETWEEN_WORDS = /^(?:\s+|[-._])$/;
const BEFORE_VERSION = /^[\s:@(–—-]*$/;

const asGradleWrites = (version: string): string =>
  version
    .replace(/^v/i, "")
    .replace(/(?<=\d) (?=[a-z])/i, "-")
    .replace(" ", "");

export function phrasesIn(text: string): Phrase[] {
  const phrases: Phrase[] = [];
  let end = 0;
  for (const { 0: token, 1: version, index } of text.matchAll(TOKEN)) {
    const [last, gap] = [phrases.at(-1), text.slice(end, index)];
    const open = last?.version ? undefined : last;
    // "Room: Version 2.9.0" is one phrase.
    const joins = version || /^version$/i.test(token) ? BEFORE_VERSION.test(gap) : BETWEEN_WORDS.test(gap);
    const phrase: Phrase = open && joins ? open : { words: [] };
    if (phrase !== last) phrases.push(phrase);
    if (version) phrase.version = asGradleWrites(version);
    else phrase.words.push(token.replace(/['’]s$/, ""));
    end = index + token.length;
  }
  return phrases;
}

/** A test for a word of the list, in any letter case. */
export function wordList(words: string): (word: string | undefined) => boolean {
  const listed = new Set(words.split(/\s+/));
  return (word) => listed.has(word?.toLowerCase() ?? "");
}

export const isCapitalised = (word: string): boolean => /^\p{Lu}/u.test(word);
