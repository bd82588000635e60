// Results with `---` between them. Each may quote an article, with headings and lists of its own.

import type { Item } from "../item.ts";
import { splitFields } from "./labels.ts";
import { cut, entryStart, HEADING, isBrief, LIST_ITEM, REMARK } from "./lines.ts";
import { readItem } from "./title-line.ts";

const RULE = /^(?:-{3,}|={3,}|\*{3})\s*$/;

/** Returns no items unless each part between the `---` lines has a title and its own text. */
export function betweenRules(lines: string[]): Item[] {
  const { before, chunks } = cut(lines, (line) => line.match(RULE)?.[0]);
  const [opening = [], ...later] = [before, ...chunks.map((chunk) => chunk.lines)]
    .map((part) => part.join("\n").trim().split("\n"))
    .filter((part, index) => !index || splitFields(part).text);
  const [model] = later;
  if (!model || !later.every((part) => isTitle(part, 0))) return [];

  // The first result comes after the list's own heading. It is recognised by having the same form as the second.
  const start = opening.findIndex((_, at) => lookOf(opening, at) === lookOf(model, 0) && isTitle(opening, at));
  if (!isBrief(start < 0 ? opening : opening.slice(0, start))) return [];
  return [...(start < 0 ? [] : [opening.slice(start)]), ...later].flatMap(
    ([first = "", ...rest]) => readItem(first.match(HEADING)?.[2] ?? first, rest, "heading") ?? [],
  );
}

function isTitle(lines: string[], at: number): boolean {
  const [line = "", ...below] = lines.slice(at, at + 4);
  const next = below.find((each) => each.trim());
  const hasOwnText = next && !HEADING.test(next) && !entryStart(next) && !/:$|^\|/.test(next);
  return Boolean(hasOwnText) && /^.{0,200}[^.:]$/.test(line) && !LIST_ITEM.test(line) && !REMARK.test(line);
}

/** A line's form: its heading level, or else whether it starts with a symbol and whether the next line has text. */
function lookOf(lines: string[], at: number): string {
  const line = lines[at] ?? "";
  return line.match(HEADING)?.[1] ?? `${/^[\p{L}\p{N}]/u.test(line)} ${Boolean(lines[at + 1]?.trim())}`;
}
