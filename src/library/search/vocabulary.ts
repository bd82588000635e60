import { plainWord, type Word } from "../../words/terms.ts";
import type { LibraryDb } from "../database.ts";

export interface Frequency {
  documents: number;
  occurrences: number;
}

interface Correction {
  word: Word;
  edits: number;
}

export function isCorrectable(spelling: string): boolean {
  return /^[a-zа-я]{4,40}$/.test(spelling);
}

/** The library's word statistics at one moment. */
export class Vocabulary {
  readonly documents: number;
  /** The number of terms in all entries together. */
  readonly size: number;
  readonly #frequencies = new Map<string, Frequency>();
  readonly #frequency;
  readonly #spellings;
  readonly #spelling;

  constructor(db: LibraryDb) {
    const totals = db.prepare<[], { documents: number; size: number }>("SELECT documents, size FROM totals").get();
    this.documents = totals?.documents ?? 0;
    this.size = totals?.size ?? 0;
    this.#frequency = db.prepare<[string], Frequency>(
      "SELECT doc AS documents, cnt AS occurrences FROM search_terms WHERE term = ?",
    );
    this.#spelling = db.prepare("SELECT 1 FROM words WHERE word = ?");
    this.#spellings = db
      .prepare<[string, string, number, number], string>(
        "SELECT word FROM words WHERE word >= ? AND word < ? AND length(word) BETWEEN ? AND ?",
      )
      .pluck();
  }

  frequency(term: string): Frequency {
    const frequency = this.#frequencies.get(term) ?? this.#frequency.get(term) ?? { documents: 0, occurrences: 0 };
    this.#frequencies.set(term, frequency);
    return frequency;
  }

  has(term: string): boolean {
    return this.frequency(term).documents > 0;
  }

  /** Whether this exact spelling occurs. A known stem is not enough: the typo "extention" has the stem of "extent". */
  hasSpelling({ spelling }: Word): boolean {
    return this.#spelling.get(spelling) !== undefined;
  }

  /**
   * BM25's inverse document frequency, flattened, because the rarest words of a question are often just small talk.
   * Documents repeat the words of their subject, so a word that occurs only once in each of them counts for less.
   */
  weight(term: string): number {
    const { documents, occurrences } = this.frequency(term);
    if (!documents) return 0;
    const rarity = Math.log(1 + (this.documents - documents + 0.5) / (documents + 0.5));
    return rarity ** 0.8 * Math.min(1, occurrences / documents / 4) ** 0.4;
  }

  /** The likeliest word that was meant. People seldom mistype a first letter, except by swapping it. */
  correct({ spelling, term }: Word): Word | undefined {
    if (!isCorrectable(spelling)) return undefined;
    // If the stem is known, this may be just another form of that word. Then only a much more common word replaces it.
    const toBeat = this.frequency(term).documents * 5;
    const allowed = spelling.length < 8 || toBeat ? 1 : 2;
    const near = [...new Set([spelling.charAt(0), spelling.charAt(1) + spelling.charAt(0)])]
      .flatMap((first) =>
        this.#spellings.all(first, `${first}\uffff`, spelling.length - allowed, spelling.length + allowed),
      )
      .map((word) => ({ word, edits: editDistance(spelling, word, allowed) }))
      .filter(({ edits }) => edits > 0 && edits <= allowed)
      .filter(({ word }) => !isAnotherWord(spelling, word))
      .map(({ word, edits }) => ({ word: plainWord(word), edits }))
      .filter(({ word }) => this.frequency(word.term).documents > toBeat);
    const likelihood = ({ word, edits }: Correction): number => this.frequency(word.term).documents / 100 ** edits;
    return near.sort((a, b) => likelihood(b) - likelihood(a))[0]?.word;
  }
}

/** In a short word, one changed letter more often gives another real word than a typo: "bake" is not "base". */
function isAnotherWord(typed: string, known: string): boolean {
  return typed.length <= 5 && typed.length === known.length && [...typed].sort().join() !== [...known].sort().join();
}

/** Counts a swap of neighbours as one edit, which plain Levenshtein does not. Gives up past `most`. */
export function editDistance(a: string, b: string, most: number): number {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [x, y] = [a.slice(same), b.slice(same)];
  if (!x || !y) return Math.min(x.length + y.length, most + 1);
  if (most === 0) return 1;
  const after = (inX: number, inY: number): number => 1 + editDistance(x.slice(inX), y.slice(inY), most - 1);
  const swap = x[0] === y[1] && x[1] === y[0] ? after(2, 2) : most + 1;
  return Math.min(after(1, 1), after(1, 0), after(0, 1), swap);
}
