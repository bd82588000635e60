// How the sources' results are laid out.

import { excerptOf, sourceOf, titleOf } from "../../src/answers/passages.ts";
import { clip } from "../../src/common/text.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { anyLink } from "../../src/markdown/links.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { type Block, code, heading, note, paragraph } from "../../src/markdown/tree.ts";
import type { Found } from "../../src/sources/sources.ts";
import type { Group, LookupRequest } from "./lookup.ts";

export interface HitStyle {
  perGroup: number;
  draw(item: Item, number: number): Block[];
}

function hit(item: Item, number: number, ...more: Parameters<typeof paragraph>): Block[] {
  const facts = [item.category, item.date, item.source].map((fact) => fact && ` · ${fact}`);
  const summary = item.summary !== item.title && item.summary && `\n${clip(item.summary, 240)}`;
  return [{ ...paragraph({ ...titleOf(item), bold: true }, ...facts, ...more, summary), marker: number }];
}

/** A title, a category and one line each. */
export const hits: HitStyle = { perGroup: 5, draw: hit };

/** The same, with the name that `/dove article` takes. */
export const namedHits: HitStyle = {
  perGroup: 5,
  draw: (item, number) => hit(item, number, ...(item.slug ? [" · ", code(item.slug)] : [])),
};

export const excerpts = (length: number): HitStyle => ({
  perGroup: 3,
  draw: (item, number) => [
    heading(`${number}. `, titleOf(item), sourceOf(item)),
    ...excerptOf(item.body || item.summary, length),
  ],
});

export function groupsOf(items: Item[], title: Block[], style: HitStyle): Group[] {
  const entries = items.map((item, index) => style.draw(item, index + 1));
  return Array.from({ length: Math.ceil(entries.length / style.perGroup) }, (_, group) => {
    const own = entries.slice(group * style.perGroup, (group + 1) * style.perGroup);
    const among = (shown: Block[]) => own.filter((entry) => entry.some((block) => shown.includes(block))).flat();
    return { blocks: [...title, ...own.flat()], share: (shown) => [...title, ...among(shown)] };
  });
}

export const only = (markdown: string): Group[] => [{ blocks: parseMarkdown(markdown) }];

/** Shorter text beside a list is the server's introduction to it. */
const SHORTEST_PROSE_SHOWN = 200;

export function shown(
  { items, prose }: Found,
  label: string,
  { text, terms }: LookupRequest,
  style: HitStyle,
): Group[] {
  const title = [
    heading(label, text && `: ${clip(text, 100)}`),
    ...(terms ? [note(`Also searched for: ${terms.join(" · ")}`)] : []),
  ];
  const firstOfEach = prose.filter(({ source }, at) => prose.findIndex((other) => other.source === source) === at);
  // Text that could not be read as items may be a whole article, so it can't be shared.
  const written = firstOfEach
    .filter(({ body }) => !items.length || body.length >= SHORTEST_PROSE_SHOWN)
    .map((item) => ({
      blocks: [...title, ...(item.source ? [note(item.title)] : []), ...parseMarkdown(item.body, anyLink)],
    }));
  const [first, ...later] = groupsOf(items, title, style);
  if (first || written.length) return [...(first ? [first] : []), ...written, ...later];
  const advice = text
    ? "I found nothing for that. Try fewer or other words, or see what there is with `/dove browse`."
    : "There is nothing here yet. See what there is with `/dove browse`.";
  return [{ blocks: [...title.slice(1), ...parseMarkdown(advice)] }];
}

type Finder = (request: LookupRequest) => Promise<Group[]>;

/** Finds the best hits of a tool that searches. */
export function searching(tool: string, label: string, style: HitStyle): Finder {
  return async (request) => {
    const { text, terms, sources, groups } = request;
    const most = groups * style.perGroup;
    const found = await (text ? sources.search(text, most, tool, terms) : sources.list(tool, text, most));
    return shown(found, label, request, style);
  };
}

/** Finds with a tool that lists things in an order of its own. Only if it finds nothing is the text searched for. */
export function listing(tool: string, label: string, style: HitStyle): Finder {
  return async (request) => {
    const { text, sources, groups } = request;
    const found = await sources.list(tool, text, groups * style.perGroup);
    const mayFindMore = !found.items.length && !found.prose.length && text?.includes(" ");
    return mayFindMore ? searching(tool, label, style)(request) : shown(found, label, request, style);
  };
}
