import { quickHash, runsOf, wordsIn } from "../../words/terms.ts";
import type { LibraryDb } from "../database.ts";
import { type PassageBounds, packLayout } from "./layout.ts";
import { visibleText } from "./markup.ts";
import { splitIntoPassages } from "./passages.ts";
import { isCorrectable } from "./vocabulary.ts";

export interface Indexable {
  title: string;
  /** What else describes the whole entry, such as its summary and its folder's name. */
  keywords: string;
  body: string;
}

interface Analysed {
  terms: string;
  hashes: number[];
}

const MOST_REMEMBERED = 200_000;

/** Stores entries' texts and makes them searchable. Each transaction that adds some must end with `finish`. */
export class Indexer {
  readonly #analysed = new Map<string, Analysed>();
  readonly #rows: [id: number, title: string, keywords: string, body: string][] = [];
  /** Spellings and their terms. */
  readonly #words = new Map<string, string>();
  readonly #insertText;
  readonly #insertRow;
  readonly #insertWords;

  constructor(db: LibraryDb) {
    this.#insertText = db.prepare("INSERT INTO texts (entry_id, bounds, terms, body) VALUES (?, ?, ?, ?)");
    this.#insertRow = db.prepare("INSERT INTO search (rowid, title, keywords, body) VALUES (?, ?, ?, ?)");
    this.#insertWords = db.prepare("INSERT OR IGNORE INTO words SELECT value ->> 0, value ->> 1 FROM json_each(?)");
  }

  add(entryId: number, entry: Indexable): void {
    const hashes = new Hashes();
    const title = this.#read(entry.title, hashes);
    const titleEnd = hashes.length;
    const keywords = this.#read(entry.keywords, hashes);
    const keywordsEnd = hashes.length;
    const body: string[] = [];
    const passages = splitIntoPassages(entry.body).map(({ start, end, headings }): PassageBounds => {
      this.#read(visibleText(headings.slice(-2).join("\n")), hashes);
      const headingsEnd = hashes.length;
      body.push(this.#read(visibleText(entry.body.slice(start, end)), hashes));
      return { start, end, headingsEnd, termsEnd: hashes.length };
    });
    const { bounds, terms } = packLayout({ terms: hashes.all(), titleEnd, keywordsEnd, passages });
    this.#insertText.run(entryId, bounds, terms, entry.body);
    this.#rows.push([entryId, title, keywords, body.join(" ")]);
  }

  /**
   * Inserts the rows together, because FTS5 writes a new segment whenever another table is written between two of them.
   */
  finish(): void {
    this.#insertWords.run(JSON.stringify([...this.#words]));
    this.#words.clear();
    for (const row of this.#rows.splice(0).sort(([a], [b]) => a - b)) this.#insertRow.run(row);
  }

  /** Appends the text's hashes, and returns its terms with spaces between them. */
  #read(text: string, hashes: Hashes): string {
    const runs = runsOf(text);
    // This loop takes most of an import's time, so it reuses the array and makes no iterator.
    for (let at = 0; at < runs.length; at++) {
      const run = runs[at] as string;
      const analysed = this.#analysed.get(run) ?? this.#analyse(run);
      runs[at] = analysed.terms;
      hashes.pushAll(analysed.hashes);
    }
    return runs.join(" ");
  }

  #analyse(run: string): Analysed {
    const words = wordsIn(run).flatMap((word) => [word, ...word.parts]);
    for (const { spelling, term } of words) {
      if (isCorrectable(spelling)) this.#words.set(spelling, term);
    }
    const terms = words.map(({ term }) => term);
    const analysed = { terms: terms.join(" "), hashes: terms.map(quickHash) };
    if (this.#analysed.size >= MOST_REMEMBERED) this.#analysed.clear();
    this.#analysed.set(run, analysed);
    return analysed;
  }
}

/**
 * A growing list outside the heap. For a long text's millions of terms, a plain array takes several times the memory.
 */
class Hashes {
  length = 0;
  #numbers = new Int32Array(4096);

  pushAll(hashes: number[]): void {
    if (this.length + hashes.length > this.#numbers.length) {
      const larger = new Int32Array(2 * (this.length + hashes.length));
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    for (let at = 0; at < hashes.length; at++) this.#numbers[this.length++] = hashes[at] as number;
  }

  all(): Int32Array {
    return this.#numbers.subarray(0, this.length);
  }
}
