// How an entry's terms are stored for ranking. `terms` holds the hash of each term in order: the title, the keywords,
// then the headings and the text of each passage. `bounds` says where each of these ends.
import type { TextStretch } from "./passages.ts";

export interface PassageBounds extends TextStretch {
  /** Positions in `terms`. */
  headingsEnd: number;
  termsEnd: number;
}

export interface TermLayout {
  terms: Int32Array;
  titleEnd: number;
  keywordsEnd: number;
  passages: PassageBounds[];
}

export interface StoredLayout {
  terms: Buffer;
  bounds: Buffer;
}

export function packLayout({ terms, titleEnd, keywordsEnd, passages }: TermLayout): StoredLayout {
  const numbers = passages.flatMap(({ start, end, headingsEnd, termsEnd }) => [start, end, headingsEnd, termsEnd]);
  return { terms: bytesOf(terms), bounds: bytesOf(Int32Array.from([titleEnd, keywordsEnd].concat(numbers))) };
}

export function unpackLayout(stored: StoredLayout): TermLayout {
  const bounds = numbersOf(stored.bounds);
  const at = (index: number): number => bounds[index] ?? 0;
  const passages: PassageBounds[] = [];
  for (let index = 2; index < bounds.length; index += 4) {
    passages.push({ start: at(index), end: at(index + 1), headingsEnd: at(index + 2), termsEnd: at(index + 3) });
  }
  return { terms: numbersOf(stored.terms), titleEnd: at(0), keywordsEnd: at(1), passages };
}

const bytesOf = (numbers: Int32Array): Buffer => Buffer.from(numbers.buffer, numbers.byteOffset, numbers.byteLength);
const numbersOf = (bytes: Buffer): Int32Array => new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
