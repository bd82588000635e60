import { plainLine } from "../search/markup.ts";
import { breakBefore, headingOf, lineBlocksOf, type TextStretch } from "../search/passages.ts";
import { excerpt } from "./excerpts.ts";

/** A heading and its text, up to the next heading of the same or a higher level. */
export interface HeadedSection extends TextStretch {
  /** As plain text. */
  heading: string;
  level: number;
  textStart: number;
}

export function sectionsOf(markdown: string): HeadedSection[] {
  const sections: HeadedSection[] = [];
  let open: HeadedSection[] = [];
  for (const block of lineBlocksOf(markdown)) {
    if (block.type !== "heading") continue;
    const { level, text } = headingOf(markdown, block);
    const section = { heading: plainLine(text), level, start: block.start, textStart: block.end, end: markdown.length };
    for (const ended of open) if (ended.level >= level) ended.end = block.start;
    open = [...open.filter((outer) => outer.level < level), section];
    sections.push(section);
  }
  return sections;
}

/** The start of a part of a text, up to `length` characters. */
export function opening(markdown: string, { start, end }: TextStretch, length: number): string {
  if (end - start <= length) return excerpt(markdown, [{ start, end }]);
  return `${excerpt(markdown, [{ start, end: breakBefore(markdown, start, start + length) }])}\n\n…`;
}
