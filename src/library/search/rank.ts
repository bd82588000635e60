// Scores one entry against a query: BM25 on the whole text and on each passage, plus credit for words near each other.

import { quickHash } from "../../words/terms.ts";
import type { TermLayout } from "./layout.ts";
import type { TextStretch } from "./passages.ts";
import type { ParsedQuery } from "./query.ts";

export interface ScoredPassage extends TextStretch {
  score: number;
}

export interface Scored {
  score: number;
  /** The passages that match, best first. */
  passages: ScoredPassage[];
  /** The share of the query's weight that the entry holds anywhere. */
  coverage: number;
  /** The highest query weight that one passage holds, counting its headings and the title. */
  support: number;
  /** The most subject words of the query that one passage holds, counting its headings and the title. */
  together: number;
  /** The share of the query's weight that its title and keywords hold. */
  naming: number;
}

/** BM25's k1 and b, and how many times a word counts when it is in the title, a heading or the keywords. */
const PASSAGE = { saturation: 1.2, lengthShare: 0.5, title: 1, heading: 1 };
const WHOLE = { lengthShare: 0.6, title: 2, keywords: 1.5 };
/**
 * k1 for the whole entry grows by 1 for every `terms` of the library's average length. In a long document,
 * repetition shows that a word is the subject and not just mentioned. In a short one, it matters more to hold
 * many of the query's words.
 */
const WHOLE_SATURATION = { least: 1.2, most: 5, terms: 350 };
/** Extra score, as shares of the words' weight. `second` and `third` are shares of those passages' scores. */
const CREDIT = {
  phrase: 0.4,
  phraseWithGrammar: 0.15,
  nearby: 0.2,
  title: 0.6,
  sameTitle: 2,
  second: 0.3,
  third: 0.15,
};
const TYPICAL_PASSAGE = 110;
const NEARBY = 8;

export class Ranker {
  /** Each term of the query has a slot, found by its hash. */
  readonly #slots = new Map<number, number>();
  /** Rules out most terms by their low bits, at a fraction of the cost of a look-up in the map. */
  readonly #sieve = new Uint8Array(0x10000);
  readonly #weights: number[];
  /** For each pair of slots: the credit when the second term directly follows the first. */
  readonly #phrases = new Map<number, number>();
  readonly #total: number;
  readonly #averageLength: number;
  readonly #saturation: number;
  readonly #isSubject: boolean[];

  constructor({ weights, sequence, subjects, total }: ParsedQuery, averageLength: number) {
    const terms = [...weights.keys()];
    this.#weights = [...weights.values()];
    this.#total = total;
    this.#averageLength = averageLength;
    const { least, most, terms: step } = WHOLE_SATURATION;
    this.#saturation = Math.max(least, Math.min(most, averageLength / step));
    this.#isSubject = terms.map((term) => subjects.some((word) => word.term === term));
    for (const [slot, term] of terms.entries()) {
      this.#slots.set(quickHash(term), slot);
      this.#sieve[quickHash(term) & 0xffff] = 1;
    }
    const slots = sequence.map((term) => terms.indexOf(term));
    for (const [index, second] of slots.slice(1).entries()) {
      const first = slots[index] ?? 0;
      const [a, b] = [this.#weight(first), this.#weight(second)];
      this.#phrases.set(
        this.#pair(first, second),
        a && b ? (CREDIT.phrase * (a + b)) / 2 : CREDIT.phraseWithGrammar * (a + b),
      );
    }
  }

  score(layout: TermLayout): Scored {
    const { terms, titleEnd, keywordsEnd } = layout;
    const [inTitle, inKeywords, inBody] = [this.#tally(), this.#tally(), this.#tally()];
    const titlePhrases = this.#count(terms, 0, titleEnd, inTitle);
    this.#count(terms, titleEnd, keywordsEnd, inKeywords);
    const inName = inTitle.map((count, slot) => Math.min(1, count + (inKeywords[slot] ?? 0)));
    const { passages, support, together } = this.#scorePassages(layout, inName, inBody);

    const damping = dampingOf(terms.length / this.#averageLength, WHOLE.lengthShare);
    let [whole, held, named, titled] = [0, 0, 0, 0];
    for (const [slot, weight] of this.#weights.entries()) {
      const inLabels = WHOLE.title * (inTitle[slot] ?? 0) + WHOLE.keywords * (inKeywords[slot] ?? 0);
      const count = (inBody[slot] ?? 0) / damping + inLabels;
      whole += weight * saturate(count, this.#saturation);
      if (inTitle[slot]) titled += weight;
      if (inName[slot]) named += weight;
      if (count) held += weight;
    }
    const share = (weight: number): number => Math.min(1, weight / this.#total);
    // This is 1 when the title equals the query, and near 0 when one has many words that the other lacks.
    const likeness = (share(titled) * inTitle.reduce((sum, count) => sum + count, 0)) / (titleEnd || 1);
    const titleCredit =
      (titlePhrases + titled) * (CREDIT.title * share(titled) ** 2 + CREDIT.sameTitle * likeness ** 3);
    const [best = titlePhrases + titled, second = 0, third = 0] = passages.map(({ score }) => score);
    const score = whole + titleCredit + best + CREDIT.second * second + CREDIT.third * third;
    return {
      score,
      passages,
      coverage: share(held),
      support: Math.max(support, named),
      together,
      naming: share(named),
    };
  }

  /** Also adds the passages' term counts to `inBody`. */
  #scorePassages(layout: TermLayout, inName: Float64Array, inBody: Float64Array) {
    const passages: ScoredPassage[] = [];
    const [inHeadings, inPassage] = [this.#tally(), this.#tally()];
    let [from, support, together] = [layout.keywordsEnd, 0, 0];
    for (const { start, end, headingsEnd, termsEnd } of layout.passages) {
      this.#count(layout.terms, from, headingsEnd, inHeadings.fill(0));
      let score = this.#count(layout.terms, headingsEnd, termsEnd, inPassage.fill(0));
      const damping = dampingOf((termsEnd - headingsEnd) / TYPICAL_PASSAGE, PASSAGE.lengthShare);
      let [own, held, subjects] = [0, 0, 0];
      for (let slot = 0; slot < inPassage.length; slot++) {
        const count = inPassage[slot] ?? 0;
        const here = count / damping + PASSAGE.heading * (inHeadings[slot] ?? 0);
        const weight = this.#weight(slot);
        inBody[slot] = (inBody[slot] ?? 0) + count;
        own += here * weight;
        if (here || inName[slot]) held += weight;
        if ((here || inName[slot]) && this.#isSubject[slot]) subjects++;
        score += weight * saturate(here + PASSAGE.title * (inName[slot] ?? 0), PASSAGE.saturation);
      }
      if (own) passages.push({ start, end, score });
      support = Math.max(support, held);
      together = Math.max(together, subjects);
      from = termsEnd;
    }
    return { passages: passages.sort((a, b) => b.score - a.score), support, together };
  }

  /** Adds up each slot's occurrences in a stretch, and returns the credit for phrases and for words near each other. */
  #count(terms: Int32Array, from: number, to: number, counts: Float64Array): number {
    const sieve = this.#sieve;
    let credits: Map<number, number> | undefined;
    let [previous, previousAt, content, contentAt] = [-1, 0, -1, 0];
    for (let at = from; at < to; at++) {
      const hash = terms[at] ?? 0;
      const slot = sieve[hash & 0xffff] ? this.#slots.get(hash) : undefined;
      if (slot === undefined) continue;
      counts[slot] = (counts[slot] ?? 0) + 1;
      // An identifier is stored whole and then as its parts, so the next word can be two positions later.
      const phrase = previous >= 0 && at - previousAt <= 2 && this.#phrases.get(this.#pair(previous, slot));
      if (phrase) credits = (credits ?? new Map()).set(this.#pair(previous, slot), phrase);
      previous = slot;
      previousAt = at;
      if (!this.#weight(slot)) continue;
      if (content >= 0 && content !== slot && at - contentAt <= NEARBY) {
        const pair = -1 - this.#pair(Math.min(content, slot), Math.max(content, slot));
        credits = (credits ?? new Map()).set(pair, CREDIT.nearby * Math.min(this.#weight(content), this.#weight(slot)));
      }
      content = slot;
      contentAt = at;
    }
    let sum = 0;
    if (credits) for (const credit of credits.values()) sum += credit;
    return sum;
  }

  /** A count for each slot. */
  #tally(): Float64Array {
    return new Float64Array(this.#weights.length);
  }

  #weight(slot: number): number {
    return this.#weights[slot] ?? 0;
  }

  #pair(first: number, second: number): number {
    return first * this.#weights.length + second;
  }
}

function dampingOf(relativeLength: number, share: number): number {
  return 1 - share + share * relativeLength;
}

/** BM25's curve: each further occurrence counts for less. */
function saturate(count: number, k: number): number {
  return (count * (k + 1)) / (count + k);
}
