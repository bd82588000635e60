// Cuts Markdown into passages, line by line: a full parser would double the time of an import.
import { closes, fenceOf } from "../../markdown/fences.ts";

/** A stretch of a text, in UTF-16 units. */
export interface TextStretch {
  start: number;
  end: number;
}

export interface LineBlock extends TextStretch {
  type: "heading" | "code" | "prose";
}

export interface IndexedPassage extends TextStretch {
  /** The headings above it, outermost first. */
  headings: string[];
}

/** A run of blank space that is longer than this always ends a passage, so that it is never shown. */
export const LONGEST_GAP = 200;

const TARGET_LENGTH = 1100;
const LONGEST_PROSE = 2000;
const LONGEST_CODE = 8000;

/** Headings, fenced code and runs of other lines, in order. Only blank lines are left out. */
export function lineBlocksOf(markdown: string): LineBlock[] {
  const blocks: LineBlock[] = [];
  let open: LineBlock | undefined;
  let fence = "";
  let start = 0;
  for (const line of markdown.split("\n")) {
    const end = start + line.length;
    const marker = fenceOf(line);
    if (open && fence) {
      open.end = end;
      if (closes(line, fence)) [open, fence] = [undefined, ""];
    } else if (marker) {
      open = { type: "code", start, end };
      fence = marker;
      blocks.push(open);
    } else if (!line.trim()) {
      open = undefined;
    } else if (/^#{1,6}[ \t]/.test(line)) {
      open = undefined;
      blocks.push({ type: "heading", start, end });
    } else if (open && open.end - open.start < 120 && /^(={3,}|-{3,})\s*$/.test(line)) {
      Object.assign(open, { type: "heading", end });
      open = undefined;
    } else if (open && end - open.start <= TARGET_LENGTH) {
      open.end = end;
    } else {
      open = { type: "prose", start, end };
      blocks.push(open);
    }
    start = end + 1;
  }
  return blocks;
}

export function headingOf(markdown: string, block: TextStretch): { level: number; text: string } {
  const source = markdown.slice(block.start, Math.min(block.end, block.start + 300));
  const level = /^#+/.exec(source)?.[0].length ?? (source.trimEnd().endsWith("=") ? 1 : 2);
  return { level, text: source.replace(/^#+|\n[=-]+\s*$|\s#+\s*$|\{[^{}]*\}\s*$/g, "").trim() };
}

/** A heading starts a passage. A code block is cut only when it is too long to show. */
export function splitIntoPassages(markdown: string): IndexedPassage[] {
  const passages: IndexedPassage[] = [];
  let trail: { level: number; text: string }[] = [];
  let onlyHeadings = false;
  for (const block of lineBlocksOf(markdown).flatMap((whole) => cut(markdown, whole))) {
    const isHeading = block.type === "heading";
    if (isHeading) {
      const heading = headingOf(markdown, block);
      trail = [...trail.filter(({ level }) => level < heading.level), heading];
    }
    const last = passages.at(-1);
    const length = last ? last.end - last.start : 0;
    // A code block stays with the text that introduces it.
    const fits = block.type === "code" ? length < TARGET_LENGTH : length + block.end - block.start <= TARGET_LENGTH;
    const headings = trail.map(({ text }) => text);
    if (
      last &&
      block.start - last.end <= LONGEST_GAP &&
      ((onlyHeadings && length < TARGET_LENGTH) || (fits && !isHeading))
    ) {
      Object.assign(last, { end: block.end, headings });
    } else {
      passages.push({ start: block.start, end: block.end, headings });
    }
    onlyHeadings = isHeading;
  }
  return passages;
}

function cut(markdown: string, block: LineBlock): LineBlock[] {
  const longest = block.type === "code" ? LONGEST_CODE : LONGEST_PROSE;
  const pieces: LineBlock[] = [];
  let { start } = block;
  while (block.end - start > longest) {
    const end = breakBefore(markdown, start, start + TARGET_LENGTH);
    pieces.push({ type: block.type, start, end });
    start = end;
  }
  return [...pieces, { ...block, start }];
}

/** The best place to end a piece at or before `limit`: after a paragraph, a line, a sentence or a word. */
export function breakBefore(text: string, start: number, limit: number): number {
  if (limit >= text.length) return text.length;
  const from = Math.ceil((start + limit) / 2);
  const tail = text.slice(from, limit);
  for (const mark of ["\n\n", "\n", ". ", "。", " "]) {
    const at = tail.lastIndexOf(mark);
    if (at >= 0) return from + at + mark.length;
  }
  return /[\udc00-\udfff]/.test(text.charAt(limit)) ? limit - 1 : limit;
}
