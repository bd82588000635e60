// How the knowledge server's results are laid out.
import { excerptOf, titleOf } from "../../src/answers/passages.ts";
import { clip } from "../../src/common/text.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { anyLink } from "../../src/markdown/links.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { type Block, code, heading, paragraph } from "../../src/markdown/tree.ts";
import type { Group, Search } from "./lookup.ts";

export interface Style {
  perGroup: number;
  draw(item: Item, number: number): Block[];
}

function hit(item: Item, number: number, ...more: Parameters<typeof paragraph>): Block[] {
  const facts = [item.category, item.date].map((fact) => fact && ` · ${fact}`);
  const summary = item.summary !== item.title && item.summary && `\n${clip(item.summary, 240)}`;
  return [{ ...paragraph({ ...titleOf(item), bold: true }, ...facts, ...more, summary), marker: number }];
}

/** A title, a category and one line each. */
export const hits: Style = { perGroup: 5, draw: hit };

/** The same, with the name that `/dove article` takes. */
export const namedHits: Style = {
  perGroup: 5,
  draw: (item, number) => hit(item, number, ...(item.slug ? [" · ", code(item.slug)] : [])),
};

export const excerpts = (length: number): Style => ({
  perGroup: 3,
  draw: (item, number) => [heading(`${number}. `, titleOf(item)), ...excerptOf(item.body || item.summary, length)],
});

export function groupsOf(items: Item[], title: Block[], style: Style): Group[] {
  const entries = items.map((item, index) => style.draw(item, index + 1));
  return Array.from({ length: Math.ceil(entries.length / style.perGroup) }, (_, group) => {
    const own = entries.slice(group * style.perGroup, (group + 1) * style.perGroup);
    const among = (shown: Block[]) => own.filter((entry) => entry.some((block) => shown.includes(block))).flat();
    return { blocks: [...title, ...own.flat()], share: (shown) => [...title, ...among(shown)] };
  });
}

export const only = (markdown: string): Group[] => [{ blocks: parseMarkdown(markdown) }];

/** Finds by calling one tool. */
export function listing(tool: string, label: string, style: Style): (search: Search) => Promise<Group[]> {
  return async ({ text, knowledge, groups }) => {
    const found = await knowledge.lookUp(tool, text, groups * style.perGroup);
    const title = [heading(label, text && `: ${clip(text, 100)}`)];
    if (found.items.length) return groupsOf(found.items, title, style);
    if (!found.text) {
      return only(
        text
          ? "I found nothing for that. Try fewer or other words, or see what there is with `/dove browse`."
          : "There is nothing here yet. See what there is with `/dove browse`.",
      );
    }
    // Text that could not be read as items may be a whole article, so it can't be shared.
    return [{ blocks: [...title, ...parseMarkdown(found.text, anyLink)] }];
  };
}
