// Decides whether a query is about something that the library does not cover, so that it gets no results at all.

import { isUnspaced, type Word } from "../../words/terms.ts";
import type { ParsedQuery } from "./query.ts";
import type { Scored } from "./rank.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** A library with this many terms contains most everyday words, so a word that it lacks suggests another subject. */
const WELL_READ = 500_000;
/** A word with no more occurrences than this is only mentioned in passing. */
const PASSING = 3;
const PASSING_SHARE = 0.3;
/** The highest allowed ratio of the unseen words' weight to the weight of the known words in one passage. */
const MOST_UNSEEN = 0.75;
/** This many of the query's words rarely meet in one passage by chance. */
const ENOUGH_TOGETHER = 3;
/**
 * A query with this many subject words is a detailed statement, and some of its details are often new to the library.
 */
const DETAILED = 8;

export function isOutOfScope({ subjects, weights }: ParsedQuery, best: Scored[], vocabulary: Vocabulary): boolean {
  const occurrences = ({ term }: Word): number => vocabulary.frequency(term).occurrences;
  const unseen = subjects.filter((word) => !occurrences(word));
  if (best.some(({ together }) => together >= ENOUGH_TOGETHER && together >= unseen.length)) return false;
  if (subjects.length >= DETAILED && unseen.length <= subjects.length / 3) return false;
  // If an entry's title has all the other words, one unknown word does not hide that entry.
  if (unseen.length === 1 && subjects.length > 2 && best.some(({ naming }) => naming > 0.8)) return false;

  const support = Math.max(0, ...best.map(({ support, naming }) => support * (naming > 0.5 ? 2 : 1)));
  const total = [...weights.values()].reduce((sum, weight) => sum + weight, 0);
  const isScattered = vocabulary.size >= WELL_READ && subjects.length > 2 && support < 0.8 * total;
  const passing = subjects.filter(
    (word) => isScattered && !word.parts.length && occurrences(word) > 0 && occurrences(word) <= PASSING,
  );
  const evidence = unseen.reduce((sum, word) => sum + evidenceOf(word, vocabulary), PASSING_SHARE * passing.length);
  // In a small library all weights are low, so the number of unseen words also decides.
  if (evidence > 2 * (subjects.length - unseen.length)) return true;
  // One unknown word in a long question is more likely a name or a side remark than the subject.
  const prominence = Math.min(1, (3 * (unseen.length + passing.length)) / (subjects.length || 1));
  return evidence * prominence * surprise(vocabulary) > MOST_UNSEEN * support;
}

/** The weight of a word that is in no document. It is lower in a small library, which lacks most words. */
function surprise({ documents, size }: Vocabulary): number {
  return Math.log(2 * documents + 2) * Math.min(1, size / WELL_READ) ** 0.3;
}

/** How strongly an unseen word suggests a subject that the library lacks, from 0 to 1. */
function evidenceOf({ spelling, parts }: Word, vocabulary: Vocabulary): number {
  // In text without spaces, half of the character pairs span two words.
  if (isUnspaced(spelling)) return 0.3;
  // An abbreviation or a typo.
  if (spelling.length <= 3 || /[b-df-hj-np-tv-xz]{5}/.test(spelling)) return 0.3;
  // It may be one of the asker's own identifiers, made of known words.
  return parts.length && parts.every(({ term }) => vocabulary.has(term)) ? 0.7 : 1;
}
