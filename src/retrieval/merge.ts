// Makes one list from the lists of several queries and several sources.
import type { Item } from "../knowledge/item.ts";
import type { Keyword } from "./keywords.ts";
import { allTerms, holds, titleTerms } from "./relevance.ts";

/** Only this many of each list are re-ordered. So the first page stays the same when a later page asks for more. */
export const DEPTH = 10;

/** The hit at this rank counts half as much as the first (reciprocal rank fusion). */
const HALF_RANK = 5;
const OVERLAP_WEIGHT = 2.5;
const TITLE_BONUS = 0.5;

/** What one query found, best first. */
export interface Ranking {
  items: Item[];
  weight: number;
}

/** Identifies a hit. The URL's `#fragment` is ignored, because it may differ for each query. */
export const identityOf = ({ url, slug, title }: Item): string => `${url?.replace(/#.*/, "") ?? slug ?? ""} ${title}`;

const worthOfRank = (rank: number): number => HALF_RANK / (HALF_RANK + rank);

/** One hit with the text of both, since each query may get another snippet of a page. */
function combined(known: Item, other: Item): Item {
  const had = new Set(known.body.split("\n\n"));
  const news = other.body.split("\n\n").filter((paragraph) => paragraph && !had.has(paragraph));
  if (!news.length) return known;
  // Half of a code block would turn the text after it into code.
  const added = other.body.includes("```") ? [other.body] : news;
  return { ...known, body: [known.body, ...added].filter(Boolean).join("\n\n") };
}

/** Scores a hit from 0 to 1.5 by the keywords that it holds. A keyword that few hits have counts most. */
function overlapWith(keywords: Keyword[], hits: Item[]): (hit: Item) => number {
  const weighted = keywords.map((keyword) => {
    const holders = hits.filter((hit) => holds(allTerms(hit), keyword)).length;
    return { keyword, weight: keyword.weight * Math.log(1 + (hits.length + 1) / (holders + 1)) };
  });
  const total = weighted.reduce((sum, { weight }) => sum + weight, 0) || 1;
  const points = (hit: Item, keyword: Keyword) =>
    Number(holds(allTerms(hit), keyword)) + TITLE_BONUS * Number(holds(titleTerms(hit), keyword));
  return (hit) => weighted.reduce((sum, { keyword, weight }) => sum + weight * points(hit, keyword), 0) / total;
}

/** Merges one source's lists by rank. With `keywords`, what a hit shares with them counts too. */
export function mergeRankings(rankings: Ranking[], keywords: Keyword[]): Item[] {
  const hits = new Map<string, { item: Item; score: number }>();
  for (const { items, weight } of rankings) {
    const counted = new Set<string>();
    for (const [rank, item] of items.slice(0, DEPTH).entries()) {
      const [id, known] = [identityOf(item), hits.get(identityOf(item))];
      // A server that returns passages may name one page several times.
      const gain = counted.has(id) ? 0 : weight * worthOfRank(rank);
      counted.add(id);
      hits.set(id, { item: known ? combined(known.item, item) : item, score: (known?.score ?? 0) + gain });
    }
  }
  const candidates = [...hits.values()];
  const overlap = overlapWith(
    hits.size > 1 ? keywords : [],
    candidates.map(({ item }) => item),
  );
  for (const hit of candidates) hit.score += OVERLAP_WEIGHT * overlap(hit.item);
  const merged = candidates.sort((a, b) => b.score - a.score).map(({ item }) => item);
  const rest = takingTurns(rankings.map(({ items }) => items.slice(DEPTH)));
  for (const item of rest) {
    if (!hits.has(identityOf(item))) merged.push(item);
    hits.set(identityOf(item), { item, score: 0 });
  }
  return merged;
}

/** The first of each list, then the second of each, and so on. */
export function takingTurns<Each>(lists: Each[][]): Each[] {
  const longest = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length: longest }, (_, rank) => lists.flatMap((list) => list.slice(rank, rank + 1))).flat();
}

/** Merges the lists of several sources by rank and by what the hits share with the question. Each keeps its order. */
export function mergeSources(lists: Item[][], keywords: Keyword[]): Item[] {
  if (lists.length < 2) return lists.flat();
  const overlap = overlapWith(
    keywords,
    lists.flatMap((list) => list.slice(0, DEPTH)),
  );
  const scored = lists.flatMap((list) => {
    let ceiling = Number.POSITIVE_INFINITY;
    return list.map((item, rank) => {
      ceiling = Math.min(ceiling, rank < DEPTH ? worthOfRank(rank) + overlap(item) : -rank);
      return { item, score: ceiling };
    });
  });
  return withoutCopies(scored.sort((a, b) => b.score - a.score).map(({ item }) => item));
}

/** Two sources may hold the same page. The first stays, with the text of both. */
export function withoutCopies(items: Item[]): Item[] {
  const kept: Item[] = [];
  const places = new Map<string, number>();
  for (const item of items) {
    const link = item.url?.replace(/^https?:\/\/(?:www\.)?|\/$/g, "");
    const names = [link, item.summary && `${item.title}\n${item.summary}`.toLowerCase()].flatMap((name) => name || []);
    const at = names
      .map((name) => places.get(name) ?? -1)
      .find((place) => place >= 0 && kept[place]?.source !== item.source);
    const original = kept[at ?? -1];
    if (at !== undefined && original) {
      kept[at] = { ...combined(original, item), url: original.url ?? item.url };
      continue;
    }
    for (const name of names) places.set(name, kept.length);
    kept.push(item);
  }
  return kept;
}
