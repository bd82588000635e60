// How much a hit has in common with a question, judged by its title and the text that the server sent with it.
import { memoize } from "../common/memoize.ts";
import type { Item } from "../knowledge/item.ts";
import { runsOf, wordsIn } from "../words/terms.ts";
import type { Keyword } from "./keywords.ts";

/** The start of a long text is enough to judge it by. */
const LONGEST_TEXT = 6000;

export function termsIn(text: string): Set<string> {
  const terms = new Set<string>();
  for (const run of new Set(runsOf(text))) {
    for (const word of wordsIn(run)) for (const { term } of [word, ...word.parts]) terms.add(term);
  }
  return terms;
}

export const titleTerms: (item: Item) => Set<string> = memoize(({ title }: Item) => termsIn(title));
export const allTerms: (item: Item) => Set<string> = memoize(({ title, summary, body, details = "" }: Item) =>
  termsIn(`${title} ${summary} ${body.slice(0, LONGEST_TEXT)} ${details.slice(0, LONGEST_TEXT)}`),
);

export const holds = (terms: Set<string>, keyword: Keyword): boolean =>
  [keyword.terms, keyword.pieces].some((wanted) => wanted.every((term) => terms.has(term)));

const shared = (terms: Set<string>, keywords: Keyword[]): Keyword[] => keywords.filter((each) => holds(terms, each));

/** Whether one of the first three hits has a keyword in its title, and two thirds of them in its title and text. */
export function isClearlyGood(hits: Item[], keywords: Keyword[]): boolean {
  return hits
    .slice(0, 3)
    .some(
      (hit) =>
        shared(titleTerms(hit), keywords).length > 0 &&
        shared(allTerms(hit), keywords).length * 3 >= keywords.length * 2,
    );
}

/** Whether one of the first three hits has every keyword, so that a search for fewer of them would add nothing. */
export function holdsAll(hits: Item[], keywords: Keyword[]): boolean {
  return hits.slice(0, 3).some((hit) => keywords.every((keyword) => holds(allTerms(hit), keyword)));
}

/** Whether a hit shares enough of the question's keywords. A search finds something even for "anyone up for lunch?". */
export function isAbout(hit: Item, keywords: Keyword[]): boolean {
  const found = shared(allTerms(hit), keywords);
  if (found.length < Math.max(keywords.length / 2, Math.min(keywords.length, 2))) return false;
  // One or two everyday words may match by chance, so they count only if one is in the title or is an identifier.
  return found.length > 2 || found.some((keyword) => holds(titleTerms(hit), keyword) || keyword.pieces.length > 1);
}
