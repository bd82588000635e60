import type { Item } from "../knowledge/item.ts";
import { anyLink } from "../markdown/links.ts";
import { parseMarkdown } from "../markdown/parse.ts";
import { type Block, heading, type Span, textOf } from "../markdown/tree.ts";

export const titleOf = ({ title, url }: Pick<Item, "title" | "url">): Span => ({ text: title, url });

/** The source's name, which is shown after a title if the channel has several sources. */
export const sourceOf = ({ source }: Pick<Item, "source">): string | undefined => source && ` · ${source}`;

const LONGEST_READ = 12_000;

function sizeOf(block: Block): number {
  if (block.type === "code") return block.text.length;
  return textOf(block.type === "prose" ? block.spans : block.rows.flat(2)).length;
}

/** A heading, or a sentence that ends in a colon. An excerpt must not end with one. */
const leadsOn = (block: Block | undefined): boolean =>
  block?.type === "prose" && (block.role === "heading" || /[:：]\s*$/.test(textOf(block.spans)));

/** The first blocks of a text, up to about `most` characters. A code block is shown whole or not at all. */
export function excerptOf(markdown: string, most: number): Block[] {
  const blocks: Block[] = [];
  let used = 0;
  for (const block of parseMarkdown(markdown.slice(0, Math.min(most * 8, LONGEST_READ)), anyLink)) {
    used += sizeOf(block);
    const room = block.type === "code" && leadsOn(blocks.at(-1)) ? 2 * most : most;
    if (used > room && blocks.some((each) => each.type !== "prose" || each.role !== "heading")) break;
    blocks.push(block);
  }
  const end = blocks.findLastIndex((block) => !leadsOn(block));
  return end < 0 ? blocks : blocks.slice(0, end + 1);
}

/** The passages that are shown when no model writes an answer. */
export function passagesOf(items: Item[]): Block[] {
  return items.flatMap((item, index) => [
    heading(`${index + 1}. `, titleOf(item), sourceOf(item)),
    ...excerptOf(item.body, 700),
  ]);
}
