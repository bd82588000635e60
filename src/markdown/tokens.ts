// Parses CommonMark, with exceptions where it would lose or garble what people and models write about code.
import MarkdownIt, { type Token } from "markdown-it";
import { findFences, STAR_IN_CODE } from "./unfinished.ts";

export const DEEPEST = 100;

const STAR_HERE = new RegExp(STAR_IN_CODE, "y");
const JOINS_WORDS = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}]/u;

// With HTML off, `List<String>` is text.
const parser = new MarkdownIt({ html: false, linkify: true, maxNesting: DEEPEST });
parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
// `handlers[i](event)` is not a link. Real addresses are not normalised, so the link policy sees them as written.
parser.validateLink = (url) => /[/#:]|\.\w/.test(url);
parser.normalizeLink = (url) => url;
parser.normalizeLinkText = (url) => url;

parser.inline.State = class extends parser.inline.State {
  override scanDelims(start: number, canSplitWord: boolean) {
    const marks = super.scanDelims(start, canSplitWord);
    STAR_HERE.lastIndex = start;
    if (STAR_HERE.test(this.src)) return { ...marks, can_open: false, can_close: false };
    if (!canSplitWord || marks.length < 2) return marks;
    // No space follows the bracket in `**흐름(Flow)**은`, and CommonMark would show the stars.
    const [before, after] = [this.src.charAt(start - 1), this.src.charAt(start + marks.length)];
    marks.can_open ||= JOINS_WORDS.test(before) && /\S/.test(after);
    marks.can_close ||= JOINS_WORDS.test(after) && /\S/.test(before);
    return marks;
  }
};

/** Escapes `|` in a cell's code, as in `a || b`. It would end the cell, and the parser drops any extra cells. */
function mendedRow(row: string): string {
  return row.replace(/`[^`]{1,200}`|<br ?\/?>/g, (found) =>
    found.startsWith("`") ? found.replace(/(?<!\\)\|/g, "\\|") : " ",
  );
}

export function tokensOf(source: string): Token[] {
  if (!/^\|/m.test(source)) return parser.parse(source, {});
  const lines = source.split("\n");
  const { inCode } = findFences(lines);
  const mended = lines.map((line, index) => (line.startsWith("|") && !inCode[index] ? mendedRow(line) : line));
  return parser.parse(mended.join("\n"), {});
}
