// How the sources' results are laid out.

import { excerptOf, sourceOf, titleOf } from "../../src/answers/passages.ts";
import { clip } from "../../src/common/text.ts";
import type { Item } from "../../src/knowledge/item.ts";
import { anyLink } from "../../src/markdown/links.ts";
import { parseMarkdown } from "../../src/markdown/parse.ts";
import { slicesOf } from "../../src/markdown/slices.ts";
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

/** Yields groups lazily, so that only those on the requested page are drawn. */
export function* groupsOf(items: Item[], title: Block[], style: HitStyle, from = 0): Generator<Group> {
  for (let start = from; start < items.length; start += style.perGroup) {
    const own = items.slice(start, start + style.perGroup).map((item, index) => style.draw(item, start + index + 1));
    const among = (shown: Block[]) => own.filter((entry) => entry.some((block) => shown.includes(block))).flat();
    yield { blocks: [...title, ...own.flat()], share: (shown) => [...title, ...among(shown)] };
  }
}

export const only = (markdown: string): Group[] => [{ blocks: parseMarkdown(markdown) }];

/** Shorter text beside a list is not shown, because it is only the server's introduction to the list. */
const SHORTEST_PROSE_SHOWN = 200;

export function* shown(
  { items, prose }: Found,
  label: string,
  { text, terms }: LookupRequest,
  style: HitStyle,
): Generator<Group> {
  const title = [
    heading(label, text && `: ${clip(text, 100)}`),
    ...(terms ? [note(`Also searched for: ${terms.join(" · ")}`)] : []),
  ];
  const written = prose
    .filter(({ source }, at) => prose.findIndex((other) => other.source === source) === at)
    .filter(({ body }) => !items.length || body.length >= SHORTEST_PROSE_SHOWN);
  if (!items.length && !written.length) {
    const advice = text
      ? "I found nothing for that. Try fewer or other words, or see what there is with `/dove browse`."
      : "There is nothing here yet. See what there is with `/dove browse`.";
    yield { blocks: [...title.slice(1), ...parseMarkdown(advice)] };
  }
  yield* groupsOf(items.slice(0, style.perGroup), title, style);
  // Text that could not be read as items may be a whole article, so it can't be shared.
  for (const { title: from, source, body } of written) {
    for (const slice of slicesOf(body)) {
      yield { blocks: [...title, ...(source ? [note(from)] : []), ...parseMarkdown(slice, anyLink)] };
    }
  }
  yield* groupsOf(items, title, style, style.perGroup);
}

type Finder = (request: LookupRequest) => Promise<Iterable<Group>>;

/** Finds the best hits of a tool that searches. */
export function searching(tool: string, label: string, style: HitStyle): Finder {
  return async (request) => {
    const { text, terms, sources, groups } = request;
    const most = groups * style.perGroup;
    const found = await (text ? sources.search(text, most, tool, terms) : sources.list(tool, text, most));
    return shown(found, label, request, style);
  };
}

/**
 * Uses a tool that returns a list in its own order. If that is empty, a text of several words is searched for instead.
 */
export function listFinder(tool: string, label: string, style: HitStyle): Finder {
  return async (request) => {
    const { text, sources, groups } = request;
    const found = await sources.list(tool, text, groups * style.perGroup);
    const mayFindMore = !found.items.length && !found.prose.length && text?.includes(" ");
    return mayFindMore ? searching(tool, label, style)(request) : shown(found, label, request, style);
  };
}
