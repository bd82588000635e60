// A topic tool ranks its own kind of text higher. It never filters, so a plain folder still gives results.
import { z } from "zod";
import type { Library } from "../library.ts";
import { type SearchMatch, usualPrior } from "../search/search.ts";
import { type Genre, genreOf } from "./genres.ts";

export interface Leaning {
  genres: Genre[];
  /** The wording of a title or a passage of the wanted kind. */
  cue?: RegExp;
}

export const topicInput: z.ZodString = z.string().describe("A few words, an identifier or a whole question");

export const NOTHING_FOUND = "Nothing in the library matches. Try other words.";

/** This number is fixed, so that all pages of a result come from the same ranking. */
const CONSIDERED = 40;
const GENRE_FACTOR = 1.4;
const CUE_FACTOR = 1.25;

export function findLeaning(library: Library, topic: string, { genres, cue }: Leaning): SearchMatch[] {
  const usual = usualPrior(topic);
  const matches = library.find(topic, {
    limit: CONSIDERED,
    prior: (entry) =>
      usual(entry) *
      (genres.some((genre) => genre === genreOf(entry)) ? GENRE_FACTOR : 1) *
      (cue?.test(entry.title) ? CUE_FACTOR : 1),
  });
  return cue ? matches.map((match) => cued(match, cue)).sort((a, b) => b.score - a.score) : matches;
}

function cued(match: SearchMatch, cue: RegExp): SearchMatch {
  const [best] = match.passages;
  if (!best) return match;
  const passages = match.passages
    .slice(0, 8)
    .map(({ start, end, score }) => ({
      start,
      end,
      score: cue.test(match.body().slice(start, end)) ? score * CUE_FACTOR : score,
    }))
    .sort((a, b) => b.score - a.score);
  return { ...match, passages, score: match.score + (passages[0]?.score ?? 0) - best.score };
}
