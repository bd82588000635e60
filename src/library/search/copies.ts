import type { TermLayout } from "./layout.ts";

const SHINGLE = 4;
/** Below this many terms, one word can change the meaning, so only identical texts count as copies. */
const SHORT = 80;
/**
 * The share of the shorter text that must be in the longer one.
 * Two long texts with the same title need far less, because they are editions of one document.
 */
const SHARED = { anyTitle: 0.75, sameTitle: 0.6, edition: 0.1 };
/** The length of a long text's sketch. A sketch has about one number for every eight terms. */
const LONG = 150;

/** A sketch: a sample of the hashes of the text's runs of terms (shingles). Copies of a text get the same sample. */
export function sketchOf({ terms, keywordsEnd, titleEnd }: TermLayout): Set<number> {
  const sketch = new Set<number>();
  if (terms.length - keywordsEnd < SHORT) {
    return sketch.add(mix(terms, 0, titleEnd) ^ mix(terms, keywordsEnd, terms.length));
  }
  for (let at = keywordsEnd; at + SHINGLE <= terms.length; at++) {
    const shingle = mix(terms, at, at + SHINGLE);
    if (shingle >>> 29 === 0) sketch.add(shingle);
  }
  return sketch;
}

/** A short text is not a copy of a much longer one that quotes it. */
export function areCopies(a: Set<number>, b: Set<number>, sameTitle: boolean): boolean {
  const [small, large] = a.size <= b.size ? [a, b] : [b, a];
  if (!small.size || small.size * 4 < large.size) return false;
  let shared = 0;
  for (const shingle of small) if (large.has(shingle)) shared++;
  const needed = sameTitle ? (small.size >= LONG ? SHARED.edition : SHARED.sameTitle) : SHARED.anyTitle;
  return shared >= needed * small.size;
}

function mix(terms: Int32Array, from: number, to: number): number {
  let hash = 0;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ (terms[at] ?? 0), 0x9e3779b1);
  return hash;
}
