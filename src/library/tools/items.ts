// What lists and searches return, and how it reads as Markdown.
import { z } from "zod";
import { oneLine } from "../../common/text.ts";
import type { ListPage } from "./paging.ts";
import type { ToolOutput } from "./tool.ts";

export const itemOutput = z.object({
  slug: z.string().describe("What get_article takes"),
  title: z.string(),
  url: z.string().nullable(),
  kind: z.enum(["article", "issue", "resource"]),
  category: z.string().nullable(),
  section: z.string().nullable(),
  date: z.string().nullable().describe("YYYY-MM-DD"),
  summary: z.string(),
  version: z.string().optional(),
  text: z.string().optional().describe("The part that matters here, as Markdown"),
});

export const listOutput = z.object({ items: z.array(itemOutput), nextCursor: z.string().optional() });

export type ResultItem = z.output<typeof itemOutput>;

export interface ListStyle {
  /** What to say when there are no items. */
  none: string;
  /** Whether to put each run of items under its section's name. */
  bySection?: boolean;
  draw?: (item: ResultItem) => string;
}

export function listing(
  page: ListPage<ResultItem>,
  { none, bySection, draw = drawItem }: ListStyle,
): ToolOutput<ListPage<ResultItem>> {
  const parts = page.items.flatMap((item, index) => {
    const opensSection = bySection && item.section && item.section !== page.items[index - 1]?.section;
    return [...(opensSection ? [`## ${escaped(item.section ?? "")}`] : []), draw(item)];
  });
  return { data: page, markdown: withCursor(parts.join("\n\n") || none, page.nextCursor) };
}

export function withCursor(markdown: string, nextCursor: string | undefined): string {
  return nextCursor ? `${markdown}\n\nThere is more: call again with cursor "${nextCursor}".` : markdown;
}

function drawItem(item: ResultItem): string {
  if (item.text) return `### ${linked(item)}\n\n${factsOf(item)}\n\n${item.text}`;
  return `- ${linked(item)}${item.summary && `: ${escaped(item.summary)}`}\n  ${factsOf(item)}`;
}

export function linked({ title, url }: Pick<ResultItem, "title" | "url">): string {
  if (!url) return escaped(title);
  const target = url.replace(/[()]/g, "\\$&").replace(/[\s<>]/g, encodeURIComponent);
  return `[${escaped(title)}](${target})`;
}

export function factsOf({ slug, version, date, category }: Partial<ResultItem>): string {
  const facts = { Slug: `\`${slug}\``, Version: version, Date: date, Category: category && escaped(category) };
  return Object.entries(facts)
    .flatMap(([name, value]) => (value ? `${name}: ${value}` : []))
    .join(" · ");
}

/** Plain text as one line of Markdown. An underscore inside a word is not emphasis, so it is not escaped. */
export function escaped(text: string): string {
  return oneLine(text).replace(/[\\`*[\]<~]|(?<![a-z\d])_|_(?![a-z\d])|&(?=#?\w+;)/gi, "\\$&");
}
