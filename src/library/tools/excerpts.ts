// The parts of a document that a tool shows.
import { closes, fenceOf } from "../../markdown/fences.ts";
import { COMMENT } from "../search/markup.ts";
import { LONGEST_GAP, lineBlocksOf, type TextStretch } from "../search/passages.ts";
import type { SearchMatch } from "../search/search.ts";
import type { ResultItem } from "./items.ts";

const LINK_TARGET = String.raw`(?:\([^()\n]*\)|\[[^[\]\n]*\])`;
const BADGES = String.raw`(?:\[!\[[^[\]\n]*\]${LINK_TARGET}\]${LINK_TARGET} ?){1,20}`;
/** Lines that have no meaning outside the site that they were written for. */
const DIRECTIVES = new RegExp(String.raw`^ {0,3}(?:${COMMENT.source}|${BADGES})[ \t]*(?:\n|$)`, "gm");

/** A match with its best passages, up to about `length` characters. */
export function withPassages(match: SearchMatch, length: number): ResultItem {
  const text = passagesText(match, length) || match.entry.summary;
  return { ...match.entry, summary: match.snippet(match.passages[0]), ...(text && { text }) };
}

function passagesText({ passages, body }: SearchMatch, length: number): string {
  const whole = body();
  if (whole.length <= length) return excerpt(whole, [{ start: 0, end: whole.length }]);
  const chosen: TextStretch[] = [];
  let left = length;
  for (const passage of passages) {
    left -= passage.end - passage.start;
    if (chosen.length && (left < 0 || passage.score < (passages[0]?.score ?? 0) / 2)) break;
    chosen.push(passage);
  }
  return excerpt(whole, chosen);
}

/** Parts of a text in their original order, with a mark wherever text is left out between them. */
export function excerpt(markdown: string, spans: TextStretch[]): string {
  const blocks = lineBlocksOf(markdown);
  return joined(markdown, spans)
    .map(({ start, end }) => {
      let [text, at] = ["", start];
      for (const block of blocks) {
        if (block.type !== "code" || block.end <= start || block.start >= end) continue;
        text += markdown.slice(at, Math.max(at, block.start)).replace(DIRECTIVES, "");
        at = Math.min(end, block.end);
        text += codeWithin(markdown, block, { start: Math.max(start, block.start), end: at });
      }
      return (text + markdown.slice(at, end).replace(DIRECTIVES, "")).replace(/^\n+/, "").trimEnd();
    })
    .filter(Boolean)
    .join("\n\n…\n\n");
}

/** Part of a code block, with its opening and closing fences put back. */
export function codeWithin(markdown: string, block: TextStretch, part: TextStretch): string {
  const lines = markdown.slice(block.start, block.end).split("\n");
  const [opening = ""] = lines;
  const fence = fenceOf(opening) ?? "```";
  const isClosed = part.end === block.end && lines.length > 1 && closes(lines.at(-1) ?? "", fence);
  const code = markdown.slice(part.start, part.end);
  return `${part.start > block.start ? `${opening}\n` : ""}${code}${isClosed ? "" : `\n${fence}`}`;
}

function joined(markdown: string, spans: TextStretch[]): TextStretch[] {
  const runs: TextStretch[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = runs.at(-1);
    if (last && start - last.end <= LONGEST_GAP && !markdown.slice(last.end, start).trim())
      last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs;
}
