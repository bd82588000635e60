// The search that comes before an answer.
import type { Item } from "../knowledge/item.ts";
import { isAbout } from "../retrieval/relevance.ts";
import type { Sources } from "../sources/sources.ts";
import { type Question, queriesFor } from "./question.ts";

const MOST_DOCUMENTS = 10;
/** Where the first search was clearly good, more documents would only add to the cost. */
const MOST_DOCUMENTS_IF_GOOD = 6;
/** With this many keywords, the first search is seldom clearly good. */
const KEYWORDS_OF_A_HARD_QUESTION = 5;

export interface Passages {
  /** All results. They go to the model, which can ignore the irrelevant ones. */
  all: Item[];
  /** The results that are relevant enough to show when there is no model. */
  apt: Item[];
}

/** Asks the small model for search terms. It never throws. */
export type TermWriter = (stop: AbortController) => Promise<string[]>;

export async function searchForAnswer(
  question: Question,
  sources: Sources,
  writeTerms?: TermWriter,
): Promise<Passages> {
  const [query, ...alternatives] = queriesFor(question);
  // An image alone has no words to search for. The model can search once it has seen it.
  if (!query) return { all: [], apt: [] };
  const retrieval = sources.retrieval(query, MOST_DOCUMENTS);
  const { keywords } = retrieval;
  const stop = new AbortController();
  // A question with no keyword in Latin letters will need English search terms.
  const isHard = keywords.length >= KEYWORDS_OF_A_HARD_QUESTION || !keywords.some(({ text }) => /[a-z]/i.test(text));
  const early = isHard && !question.unasked ? writeTerms?.(stop) : undefined;
  const addMeaning = async () => retrieval.addMeaning((await (early ?? writeTerms?.(stop))) ?? []);
  const onTheSubject = () => [...retrieval.items, ...retrieval.prose].filter((item) => isAbout(item, keywords));
  try {
    const { isGood } = await retrieval.first(alternatives);
    if (!isGood && !question.unasked) await Promise.all([retrieval.broaden(), addMeaning()]);
    // Nobody mentioned Dove, so this may be small talk. The search model is called only if a hit is relevant.
    if (!isGood && question.unasked && (await retrieval.broaden()) && onTheSubject().length) await addMeaning();

    const { likelyItems, prose } = retrieval;
    const items = question.unasked ? likelyItems : retrieval.items;
    const all = [...items.slice(0, isGood ? MOST_DOCUMENTS_IF_GOOD : MOST_DOCUMENTS), ...prose];
    if (question.unasked) return { all, apt: onTheSubject() };
    return { all, apt: likelyItems.length ? likelyItems : prose };
  } finally {
    stop.abort("the search has ended");
  }
}
