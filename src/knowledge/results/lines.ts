// What the readers of Markdown share: kinds of lines, and cutting a text at them.
import { findFences } from "../../markdown/unfinished.ts";
import { fieldsIn } from "./labels.ts";

export const HEADING: RegExp = /^(#{1,6}) +(\S.*)$/;
export const LIST_ITEM: RegExp = /^(?:[-*+•]|\d{1,3}[.)]) +(\S.*)$/;
/** The server's own words before its results. */
export const REMARK: RegExp = /^(?:#+ +)?(?:search results\b|results (?:for|\()|found \d+ )/i;
const BOLD_LINE = /^(\*\*(?:\d{1,3}[.)] .+|[^*]+\*\*(?: ?[([][^)\]]{1,60}[)\]])*\s*))$/;

/** Longer text before a list or a subheading is an item's own text, and not an introduction. */
const LONGEST_INTRODUCTION = 160;

export interface TitledLines {
  first: string;
  lines: string[];
}

/** Splits the lines into chunks. A chunk starts at each line outside code for which `start` returns a text. */
export function cut(
  lines: string[],
  start: (line: string, index: number) => string | undefined,
): { before: string[]; chunks: TitledLines[] } {
  const { inCode } = findFences(lines);
  const before: string[] = [];
  const chunks: TitledLines[] = [];
  for (const [index, line] of lines.entries()) {
    const first = inCode[index] ? undefined : start(line, index);
    if (first) chunks.push({ first, lines: [] });
    else (chunks.at(-1)?.lines ?? before).push(line);
  }
  return { before, chunks };
}

export const isBrief = (lines: string[]): boolean => lines.join("").trim().length <= LONGEST_INTRODUCTION;

/** The rest of a line that begins a listed item. */
export function entryStart(line: string): string | undefined {
  const fields = fieldsIn(line.replace(/^\d{1,3}[.)] +/, ""));
  if (fields) return "title" in fields ? line.replace(/^(?:[-*]|\d{1,3}[.)]) +/, "") : undefined;
  return line.match(LIST_ITEM)?.[1] ?? line.match(BOLD_LINE)?.[1];
}
