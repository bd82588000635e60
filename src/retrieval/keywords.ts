import { isConversation, stopWordTest } from "../words/common-words.ts";
import { wordsOf } from "../words/terms.ts";

/** A word of a question that is about its subject. */
export interface Keyword {
  /** As it was typed, since a server may match it letter by letter. */
  text: string;
  /** Its stems. `Dispatchers.IO` has two. */
  terms: string[];
  /** The stems of an identifier's pieces: `LazyColumn` has two. */
  pieces: string[];
  /** Its place among all the words of the question. */
  position: number;
  /**
   * A guess at how rare it is, from the word's form alone, because a server gives no statistics about its documents.
   */
  weight: number;
}

const TOKEN = /[\p{L}\p{N}_](?:[\p{L}\p{N}\p{M}_]|[.'’-](?=[\p{L}\p{N}]))*/gu;
const IDENTIFIER = /\p{Ll}\p{Lu}|\p{L}[._]\p{L}|\p{L}\d|^\p{Lu}{2,}/u;
const MOST_KEYWORDS = 24;

/** Words that are common in pages on software. They get a low weight, however long they are. */
const WIDESPREAD = new Set(
  wordsOf(`android kotlin java app application code class function method object value type file data project user
  error call return create add set change run start first new old same every several multiple time name existing inside
  only common support implement version library following available current specific information`).map(
    ({ term }) => term,
  ),
);

function weightOf(text: string, terms: string[]): number {
  if (IDENTIFIER.test(text)) return 2;
  if (/^[\d.]+$/.test(text) || terms.every((term) => WIDESPREAD.has(term))) return 0.7;
  return 0.6 + Math.min(text.length, 10) / 10;
}

/** A question's keywords, each once and in order. Stop words and everyday words such as "explain" are left out. */
export function keywordsOf(question: string): Keyword[] {
  const keywords = new Map<string, Keyword>();
  const isStopWord = stopWordTest(question);
  for (const [position, token] of (question.replace(/https?:\S+/g, " ").match(TOKEN) ?? []).entries()) {
    const text = token.replace(/['’]s$/, "");
    const words = wordsOf(text).filter((word) => !isStopWord(word));
    if (words.every(isConversation) || keywords.size === MOST_KEYWORDS) continue;
    const terms = words.map(({ term }) => term);
    const pieces = words.flatMap((word) => (word.parts.length ? word.parts : [word]).map(({ term }) => term));
    if (!keywords.has(`${terms}`))
      keywords.set(`${terms}`, { text, terms, pieces, position, weight: weightOf(text, terms) });
  }
  return [...keywords.values()];
}
