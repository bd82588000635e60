// A PDF holds only letters and positions. Headings, paragraphs, lists and code are inferred from sizes and gaps.
import { oneLine } from "../../common/text.ts";
import { codeBlockOf } from "../../markdown/fences.ts";

/** A piece of text as PDF.js reports it. The last two numbers of `transform` are its position. */
interface PrintedRun {
  str: string;
  transform: number[];
  width: number;
  fontName: string;
}

export interface PrintedLine {
  text: string;
  size: number;
  left: number;
  /** From the bottom of the page. */
  height: number;
  isMonospace: boolean;
}

const BULLET = /^[•◦▪‣●○■·\uf0a7\uf0b7] ?|^[-–*] /;
const NUMBER = /^\d{1,3}[.)] /;
const PAGE_NUMBER = /^(?:page )?[-– ]*\d{1,4}[-– ]*(?:(?:of|\/) ?\d{1,4})?$/i;
/** "Introduction . . . . . . 3", a line of the table of contents. */
const CONTENTS_LINE = /(?:\. ?){6}\s*\d{1,4}$/;
/** These three are multiples of a font size. */
const HEADING_SIZE = 1.15;
const PARAGRAPH_GAP = 1.25;
const LETTER_WIDTH = 0.6;
const LONGEST_HEADING = 200;

export function linesOf(runs: PrintedRun[], styles: Record<string, { fontFamily: string }>): PrintedLine[] {
  const lines: PrintedLine[] = [];
  let right = 0;
  for (const { str, transform, width, fontName } of runs) {
    if (!str.trim()) continue;
    const [, , skew = 0, scale = 0, left = 0, height = 0] = transform;
    const size = Math.round(Math.hypot(skew, scale) * 2) / 2;
    const isMonospace = styles[fontName]?.fontFamily === "monospace";
    const line = lines.at(-1);
    if (line && Math.abs(line.height - height) <= Math.max(size, line.size) / 2) {
      if (str.length > line.text.length) line.size = size;
      line.text += left - right > size / 8 && !line.text.endsWith(" ") ? ` ${str}` : str;
      line.isMonospace &&= isMonospace;
    } else {
      lines.push({ text: str, size, left, height, isMonospace });
    }
    right = left + width;
  }
  return lines;
}

/** The title is the first paragraph, if no other is printed as large. */
export function textOfPages(pages: PrintedLine[][]): { title: string; body: string } {
  const lines = withoutMargins(pages).filter(({ text }) => !CONTENTS_LINE.test(text.slice(-40)));
  const bodySize = commonest(lines.map(({ size, text }) => [size, text.length]));
  // A document that is typed in one monospace font is prose, not code.
  const hasProse = lines.some(({ isMonospace }) => !isMonospace);
  const paragraphs = paragraphsOf(hasProse ? lines : lines.map((line) => ({ ...line, isMonospace: false })));
  const headingSizes = paragraphs.map((paragraph) => {
    const size = paragraph[0]?.size ?? 0;
    return size >= bodySize * HEADING_SIZE && joined(paragraph).length <= LONGEST_HEADING ? size : 0;
  });
  const [firstSize = 0, ...otherSizes] = headingSizes;
  const hasTitle = firstSize > 0 && otherSizes.every((size) => size < firstSize);
  const levels = [...new Set(hasTitle ? otherSizes : headingSizes)].sort((a, b) => b - a);
  const blocks = paragraphs.map((paragraph, index) => {
    const size = headingSizes[index];
    if (size) return `${"#".repeat(Math.min(6, levels.indexOf(size) + 2))} ${joined(paragraph)}`;
    return paragraph[0]?.isMonospace
      ? codeOf(paragraph)
      : joined(paragraph)
          .replace(BULLET, "- ")
          .replace(/^(?=#|```|~~~)/, "\\");
  });
  return { title: hasTitle ? joined(paragraphs[0] ?? []) : "", body: blocks.slice(Number(hasTitle)).join("\n\n") };
}

/** Drops page numbers, and the headers and footers that most pages repeat. */
function withoutMargins(pages: PrintedLine[][]): PrintedLine[] {
  const shapeOf = ({ text, height }: PrintedLine): string => `${Math.round(height)} ${text.replace(/\d+/g, "0")}`;
  const edges = pages.map((lines) => {
    const fromTop = lines.toSorted((a, b) => b.height - a.height);
    return new Set(lines.length > 2 ? [fromTop[0], fromTop.at(-1)].filter((line) => line !== undefined) : []);
  });
  const repeats = new Map<string, number>();
  for (const line of edges.flatMap((lines) => [...lines]))
    repeats.set(shapeOf(line), (repeats.get(shapeOf(line)) ?? 0) + 1);
  const isMargin = (line: PrintedLine): boolean =>
    PAGE_NUMBER.test(line.text.trim()) || (repeats.get(shapeOf(line)) ?? 0) > Math.max(2, pages.length / 2);
  return pages.flatMap((lines, index) => lines.filter((line) => !(edges[index]?.has(line) && isMargin(line))));
}

function paragraphsOf(lines: PrintedLine[]): PrintedLine[][] {
  const gapAbove = (line: PrintedLine, index: number): number =>
    Math.round((((lines[index - 1]?.height ?? 0) - line.height) / line.size) * 10) / 10;
  const gaps = lines.map(gapAbove);
  const usualGap = commonest(gaps.filter((gap) => gap > 0 && gap < 2.2).map((gap) => [gap, 1])) || 1.2;
  const paragraphs: PrintedLine[][] = [];
  for (const [index, line] of lines.entries()) {
    const [above, gap = 0] = [lines[index - 1], gaps[index]];
    const isSameStyle = above?.size === line.size && above.isMonospace === line.isMonospace;
    // A negative gap is the top of the next page or column.
    const isClose = gap > 0 ? gap <= usualGap * PARAGRAPH_GAP : /^\p{Ll}/u.test(line.text);
    const continues = line.isMonospace || (isClose && !BULLET.test(line.text) && !NUMBER.test(line.text));
    if (isSameStyle && continues) paragraphs.at(-1)?.push(line);
    else paragraphs.push([line]);
  }
  return paragraphs;
}

/** A word that was split at the end of a line is put together again. */
function joined(lines: PrintedLine[]): string {
  const text = lines.map((line) => line.text.trim()).join("\n");
  return oneLine(text.replace(/(?<=\p{Ll}{2})[-\u00ad]\n(?=\p{Ll})/gu, ""));
}

function codeOf(lines: PrintedLine[]): string {
  const margin = lines.reduce((least, { left }) => Math.min(least, left), Infinity);
  const columnOf = ({ left, size }: PrintedLine): number =>
    Math.min(80, Math.round((left - margin) / (size * LETTER_WIDTH)));
  return codeBlockOf(lines.map((line) => " ".repeat(columnOf(line) || 0) + line.text).join("\n"));
}

/** The value with the greatest total weight. */
function commonest(weighted: [value: number, weight: number][]): number {
  const totals = new Map<number, number>();
  for (const [value, weight] of weighted) totals.set(value, (totals.get(value) ?? 0) + weight);
  return [...totals].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}
