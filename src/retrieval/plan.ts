// Decides which queries to send. A server may match every word, the exact phrase, or any word, and does not say which.
import { oneLine } from "../common/text.ts";
import type { Keyword } from "./keywords.ts";

export interface Query {
  text: string;
  /** How much the order of its hits counts when lists are merged. */
  weight: number;
  /** A part of the question. A server that ranks whole questions well is not sent these. */
  isPartial?: boolean;
}

const WEIGHTS = { question: 0.5, keywords: 1, pair: 0.4, word: 0.5, meaning: 2 };
/** With the first round's two queries, that makes six. Alternatives and a model's search terms are extra. */
const MOST_BROADER_QUERIES = 4;
const MOST_IN_KEYWORD_QUERY = 8;

const textOf = (keywords: Keyword[]): string => keywords.map(({ text }) => text).join(" ");
const mostTelling = (keywords: Keyword[], most: number): Keyword[] =>
  keywords.toSorted((a, b) => b.weight - a.weight).slice(0, most);
const partial = (text: string, weight: number): Query => ({ text, weight, isPartial: true });

export const sameQuery = (a: Query, b: Query): boolean =>
  oneLine(a.text).toLowerCase() === oneLine(b.text).toLowerCase();

export const wholeQuery = (text: string): Query => ({ text, weight: WEIGHTS.question });
export const meaningQuery = (text: string): Query => ({ text, weight: WEIGHTS.meaning });

/** The first round: the whole question, and its keywords alone. */
export function firstQueries(question: string, keywords: Keyword[]): Query[] {
  const kept = mostTelling(keywords, MOST_IN_KEYWORD_QUERY);
  const short = partial(textOf(keywords.filter((keyword) => kept.includes(keyword))), WEIGHTS.keywords);
  const whole = wholeQuery(question);
  return short.text && !sameQuery(short, whole) ? [whole, short] : [{ ...whole, weight: WEIGHTS.keywords }];
}

/**
 * The second round, if the first found too little: the best pair of neighbouring keywords, and the best single ones.
 */
export function broaderQueries(keywords: Keyword[]): Query[] {
  const [only, ...others] = keywords;
  if (only && !others.length) return piecesOf(only.text).map((text) => partial(text, WEIGHTS.word));
  const worth = ([first, second]: Keyword[]) =>
    first && second ? first.weight + second.weight + Number(second.position === first.position + 1) : 0;
  const pairs = keywords.length > 2 ? others.map((_, index) => keywords.slice(index, index + 2)) : [];
  const bestPair = pairs.sort((a, b) => worth(b) - worth(a)).slice(0, 1);
  // "mock web server" may be written as one word.
  const mayBeOneWord =
    others.length < 3 && keywords.every(({ text, position }, at) => /^[a-z]+$/.test(text) && position === at);
  return [
    ...bestPair.map((pair) => partial(textOf(pair), WEIGHTS.pair)),
    ...(only && mayBeOneWord ? [partial(textOf(keywords).replaceAll(" ", ""), WEIGHTS.word)] : []),
    ...mostTelling(keywords, MOST_BROADER_QUERIES).map(({ text }) => partial(text, WEIGHTS.word)),
  ].slice(0, MOST_BROADER_QUERIES);
}

/** A document may have `Outer.InnerName` only as `InnerName`, and `InnerName` only as "inner name". */
function piecesOf(identifier: string): string[] {
  const names = identifier.split(/(?<!\d)\./);
  return names.length > 1 ? names.slice(-3) : [identifier.replace(/(?<=\p{Ll})(?=\p{Lu})|[_-]/gu, " ")];
}
