// A model's answer arrives a few characters at a time. These functions find the part that later text can't change.
import { closes, fenceOf } from "./fences.ts";

/** The `*` in `List<*>` or `a*b`, which is not emphasis. */
export const STAR_IN_CODE: RegExp = /(?<=[<,] ?)\*(?=[>,])|(?<=[A-Za-z\d])\*(?=[A-Za-z\d])/g;

const CLOSED_MARKUP =
  /\\.|(?<!`)(`+)[^`]{1,500}\1|\[[^[\]]{0,500}\]|((?<!\*)\*{1,3}(?!\*)|~~|(?<!\w)_{1,2})(?=\S).{0,500}?\S\2/g;
const OPENING_MARK = /[`[]|(?:(?<!\*)\*+|~~|(?<!\w)_+)(?=[^\s*])/;
const WORD_END = /[\s\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}\u3000-\u303f\uff00-\uffef]/u;

/** Whether each line is part of a fenced code block, and whether the last block is still open. */
export function findFences(lines: string[]): { inCode: boolean[]; open: boolean } {
  let fence: string | undefined;
  const inCode = lines.map((line) => {
    if (fence === undefined) {
      fence = fenceOf(line);
      return fence !== undefined;
    }
    if (closes(line, fence)) fence = undefined;
    return true;
  });
  return { inCode, open: fence !== undefined };
}

/**
 * The start of an unfinished text that will be drawn the same once the rest has come: whole words,
 * closed markup, whole lines of code and whole tables. A stream can only add to what it has shown.
 */
export function settledPart(markdown: string): string {
  const lines = markdown.split("\n");
  const last = lines.pop() ?? "";
  const { inCode, open } = findFences(lines);
  if (open) return lines.join("\n");
  let tableStart = lines.length;
  while (!inCode[tableStart - 1] && lines[tableStart - 1]?.trimStart().startsWith("|")) tableStart--;
  if (tableStart < lines.length) return lines.slice(0, tableStart).join("\n");
  return [...lines, settledWords(last)].join("\n");
}

function settledWords(line: string): string {
  if (/^\s*[#|]/.test(line) || fenceOf(line)) return "";
  let words = wholeWords(line);
  // Cutting before one open mark can leave another open, as in `**bold [link`.
  for (let round = 0; round < 4; round++) {
    const opening = words
      .replace(STAR_IN_CODE, "x")
      .replace(CLOSED_MARKUP, (closed) => "x".repeat(closed.length))
      .search(OPENING_MARK);
    if (opening < 0) break;
    words = wholeWords(words.slice(0, opening));
  }
  // A list's marker alone would be read as a rule, or as the underline of a heading.
  if (/^[\s>]*(?:[-*+]|\d+[.)])?$/.test(words.trimEnd())) return "";
  // Until the next word shows that no link follows, a `!` is drawn with an escape.
  return words.trimEnd().endsWith("!") ? words.trimEnd().replace(/(?<!!)!+$/, "") : words;
}

function wholeWords(text: string): string {
  let end = text.length;
  while (end > 0 && !WORD_END.test(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
