import { createHash } from "node:crypto";

// Control characters except tab and newline, marks that change the text's direction, and lone surrogates.
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]|\p{Cs}/gu;

// One visible character, keeping flags, accents and joined emoji whole.
// Intl.Segmenter is not used, because it takes quadratic time on long strings.
const CHARACTER = /\p{RI}\p{RI}|.(?:\p{M}|\p{Emoji_Modifier}|[\u{e0020}-\u{e007f}]|\u200d.){0,30}/gsu;

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, "");
}

/** The characters as a reader counts them. */
export function characters(text: string): string[] {
  return text.match(CHARACTER) ?? [];
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** At most `most` UTF-16 units, cut after a word where one is near, and never inside a character. */
export function clip(text: string, most: number): string {
  if (text.length <= most) return text;
  let kept = "";
  for (const character of characters(text.slice(0, most + 64))) {
    if (kept.length + character.length >= most) break;
    kept += character;
  }
  const lastSpace = kept.lastIndexOf(" ");
  return `${lastSpace > most * 0.6 ? kept.slice(0, lastSpace) : kept}…`;
}

/** The longest that each text may be, so that all fit in `room`. What a short text does not use goes to longer ones. */
export function fairShare(lengths: number[], room: number): number {
  let left = room;
  for (const [index, length] of lengths.toSorted((a, b) => a - b).entries()) {
    if (length * (lengths.length - index) > left) return Math.floor(left / (lengths.length - index));
    left -= length;
  }
  return room;
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : nouns}`;
}

/** A stable hash that is short enough for a Discord nonce or a button, and does not reveal its inputs. */
export function hashOf(...parts: (string | number | undefined)[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 20);
}
