// Turns a typed query into search terms, each with a weight.
import { isConversation, isGrammar, stopWordTest } from "../../words/common-words.ts";
import { isUnspaced, plainWord, type Word, wordsOf } from "../../words/terms.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface ParsedQuery {
  /** Each term's weight. Stop words have weight 0, and count only as part of a phrase. */
  weights: Map<string, number>;
  /** The terms in the order typed, with identifiers split. */
  sequence: string[];
  /** The words that say what is asked about, with their spelling corrected. */
  subjects: Word[];
  /** The total weight of the typed words. Identifiers made by joining those words do not count. */
  total: number;
}

const LONGEST_TEXT = 8000;
const MOST_WORDS = 120;
const MOST_CORRECTIONS = 12;
// The weight of these kinds of word, as a share of an ordinary word's.
const CONVERSATION_SHARE = 0.6;
const PART_SHARE = 0.6;
const COMPOUND_SHARE = 0.7;

export function parseQuery(typed: string, vocabulary: Vocabulary): ParsedQuery {
  const text = withoutLabels(typed.slice(0, LONGEST_TEXT), vocabulary);
  const words = wordsOf(text).slice(0, MOST_WORDS);
  const isStopWord = stopWordTest(text);
  // Stop words such as `when` and `in` do count when they are in backticks, or when the query has no other words.
  const asCode = wordsOf(text.match(/`[^`]{1,20}`/g)?.join(" ") ?? "");
  const literal = !asCode.length && words.every(isStopWord) ? words : asCode;
  const shareOf = (word: Word): number => {
    if (literal.some(({ term }) => term === word.term)) return 1;
    return isStopWord(word) ? 0 : isConversation(word) ? CONVERSATION_SHARE : 1;
  };
  const query: ParsedQuery = { weights: new Map(), sequence: [], subjects: [], total: 0 };
  const weigh = (word: Word, share: number): void => {
    const weight = shareOf(word) && share * shareOf(word) * vocabulary.weight(word.term);
    query.weights.set(word.term, Math.max(weight, query.weights.get(word.term) ?? 0));
  };

  let corrections = 0;
  for (const word of words) {
    const isSubject = shareOf(word) === 1;
    const isOdd = isSubject && !isUnspaced(word.term) && !vocabulary.hasSpelling(word);
    const meant = isOdd && corrections++ < MOST_CORRECTIONS ? vocabulary.correct(word) : undefined;
    const parts = isUnspaced(word.term) ? [] : word.parts;
    weigh(word, meant ? PART_SHARE : 1);
    if (meant) weigh(meant, 1);
    for (const part of parts) weigh(part, meant || vocabulary.has(word.term) ? PART_SHARE : 1);
    query.sequence.push(...(parts.length ? parts : [meant ?? word]).map(({ term }) => term));
    if (isSubject) query.subjects.push(meant ?? word);
  }
  query.total = [...query.weights.values()].reduce((sum, weight) => sum + weight, 0);
  for (const compound of compoundsIn(words)) if (vocabulary.has(compound.term)) weigh(compound, COMPOUND_SHARE);
  return query;
}

/** Drops ticket numbers, hashes, links and mentions, which are not part of a question's subject. */
function withoutLabels(text: string, vocabulary: Vocabulary): string {
  const isKnown = ({ term }: Word): boolean => vocabulary.has(term);
  let looked = 0;
  return text.replace(/[!-~]+/g, (token) => {
    if (!/\d|^https?:\/\/|^@[a-z]/.test(token) || looked++ > MOST_WORDS) return token;
    const words = wordsOf(token).slice(0, MOST_WORDS);
    if (words.every(isKnown)) return token;
    if (/^https?:|^\W*[A-Za-z]+-\d+\W*$/.test(token)) return "";
    const isName = words[0]?.parts.length && words[0].parts.every(isKnown) && /[a-z]{4}|\d\.\d/i.test(token);
    return words.length > 1 || isName ? token : "";
  });
}

/** `mock web server` may be written as one identifier. */
function compoundsIn(words: Word[]): Word[] {
  return words.flatMap((_, start) =>
    [2, 3, 4]
      .map((length) => words.slice(start, start + length))
      .filter((run) => run.length > 1 && !run.every(isGrammar) && !run.some(({ term }) => isUnspaced(term)))
      .filter((run) => run.length > 2 || !run.some(isGrammar))
      .map((run) => plainWord(run.map(({ spelling }) => spelling).join(""))),
  );
}
