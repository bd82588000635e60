// A team names its own categories, so the topic tools match their names by pattern, and not against a fixed list.
import type { Listing } from "../search/search.ts";

const GENRES = {
  interview: /interview|\bq ?(?:&|and|-)? ?a\b|\bfaqs?\b/i,
  release: /release|\bupdates$|change-? ?log|\baosp\b/i,
  discussion: /discussion|practice|opinion/i,
  tip: /\btips?\b|snippet|example|recipe/i,
  "deep dive": /deep.?dive|internals/i,
};

export type Genre = keyof typeof GENRES;

export function genreOf({ category }: Pick<Listing, "category">): Genre | undefined {
  return (Object.keys(GENRES) as Genre[]).find((genre) => GENRES[genre].test(category ?? ""));
}
