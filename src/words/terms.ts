// Turns text into terms, the same way for documents and for queries.
import { stemmer } from "stemmer";

/** A run of text between spaces and punctuation. */
export interface Word {
  /** In lower case, without accents or underscores, and not stemmed. */
  spelling: string;
  term: string;
  /** The pieces of an identifier or a version: `suspendOnSuccess` has three. A plain word has none. */
  parts: Word[];
}

// Scripts that put no spaces between words, or that glue endings onto them.
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}ー`;
const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, "u");
const SCRIPT_RUNS = new RegExp(`[${UNSPACED}]+|[^${UNSPACED}]+`, "gu");
// This uses plain ranges because Unicode classes are several times slower. `wordsIn` uses those only where it must.
const RUNS = /[\w\u00aa-\u1fff\u2c00-\u2fff\u3040-\uffff]+(?:(?<=\d)\.\d\w*)*/g;
const LETTERS = /[\p{L}\p{N}][\p{L}\p{N}\p{M}_.]*/gu;
const ASCII_PIECES = /[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;
const LONGEST_WORD = 80;

/** Each run is one word, or a stretch of Chinese, Japanese or Korean that `wordsIn` splits further. */
export function runsOf(text: string): string[] {
  return text.match(RUNS) ?? [];
}

export function wordsIn(run: string): Word[] {
  if (/^[\w.]+$/.test(run)) return run.length > LONGEST_WORD || !/[^_]/.test(run) ? [] : [spacedWord(run)];
  return (withoutAccents(run).match(LETTERS) ?? [])
    .flatMap((letters) => letters.match(SCRIPT_RUNS) ?? [])
    .flatMap((piece) => {
      if (isUnspaced(piece)) return pairsOf(piece);
      return piece.length > LONGEST_WORD || !/[\p{L}\p{N}]/u.test(piece) ? [] : [spacedWord(piece)];
    });
}

export function withoutAccents(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]|[\ufe00-\ufe0f]|\u00ad/g, "")
    .normalize("NFC");
}

export function wordsOf(text: string): Word[] {
  return runsOf(text).flatMap(wordsIn);
}

export function isUnspaced(text: string): boolean {
  return text >= "\u0e00" && HAS_UNSPACED.test(text);
}

export function plainWord(text: string): Word {
  const spelling = text.toLowerCase().replaceAll("_", "");
  return { spelling, term: /^[a-z]+$/.test(spelling) ? stemmer(spelling) : spelling, parts: [] };
}

function spacedWord(text: string): Word {
  const pieces = /^[\w.]+$/.test(text) ? (text.match(ASCII_PIECES) ?? []) : text.split("_").filter(Boolean);
  return { ...plainWord(text), parts: pieces.length > 1 ? pieces.map(plainWord) : [] };
}

/**
 * Splits text without spaces into overlapping pairs of characters, because there is no dictionary to find its words.
 */
function pairsOf(text: string): Word[] {
  const characters = [...text];
  if (characters.length === 1) return [plainWord(text)];
  return characters.slice(1).map((second, index) => {
    const first = characters[index] ?? "";
    // Each character is a part once, so that it can be found alone.
    const parts = index === characters.length - 2 ? [first, second] : [first];
    return { ...plainWord(first + second), parts: parts.map(plainWord) };
  });
}

/** 32-bit FNV-1a. Stored texts hold these, so it can't change without a migration. */
export function quickHash(term: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < term.length; index++) hash = Math.imul(hash ^ term.charCodeAt(index), 0x01000193);
  return hash;
}
