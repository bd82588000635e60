import { EUROPEAN_STOP_WORDS } from "./european-stop-words.ts";
import { isUnspaced, plainWord, type Word, withoutAccents, wordsOf } from "./terms.ts";

const listOf = (text: string): string[] => text.trim().split(/\s+/);

/** English stop words. */
const GRAMMAR = new Set(
  listOf(`
  a about above after again all also am an and any anybody anyone are aren as at be because been before being below
  between both but by can cannot cant could couldn d did didn do does doesn doesnt doing don dont down during each
  either else even ever for from had hadn has hasn have haven having he hello her here hers hey hi him his how however i
  if im in into is isn it its itself just ll m may me might mine more most much must my myself no nor not now of off on
  onto or other our ours out over own please pls re really s she should shouldn so some somebody someone such t than
  thank thanks that the their theirs them then there these they this those through to too under until up upon us ve
  versus very via vs was wasn we were weren what whats when where whether which while who whom whose why will with won
  would wouldn yet you your yours`),
);

/**
 * Words that are common in questions and rare in documents.
 * Without this list, their rarity would give them a high weight.
 */
const CONVERSATION = new Set(
  listOf(`
  able actually advice ago already always another anything anyway approach ask away bad basically best better big bit
  cause come compare correct curious deal decide describe difference different easiest easy enough everything exactly
  example explain fine fix folks forever get give go going good got guess guys happen help idea instead issue keep
  kind know learn like little look lot made make many maybe mean need never nice nothing ok okay one people possible
  pretty probably problem proper put question quick rather reason recommend right said say see seem show simple solve
  something sometimes somehow sorry still stuff suggest suppose sure take talk tell thing think today told tried try
  turn two understand use usual want way well whole without wonder work wrong yesterday`).map(
    (word) => plainWord(word).term,
  ),
);

// Chinese particles and question words, Japanese endings, and Korean endings and question words.
const UNSPACED_GRAMMAR =
  /[的了吗呢吧么怎什哪是请]|如何|^\p{sc=Hiragana}+$|[はがをのに]|[은는을를요까]$|어떻|떻게|무엇/u;

const LANGUAGES = Object.values(EUROPEAN_STOP_WORDS).map(({ certain, ambiguous }) => ({
  certain: new Set(listOf(withoutAccents(certain))),
  ambiguous: new Set(listOf(withoutAccents(ambiguous))),
}));

/**
 * Whether a word is a stop word in any text. If you have the whole text, use `stopWordTest`, which knows its language.
 */
export function isGrammar({ spelling }: Word): boolean {
  if (isUnspaced(spelling)) return UNSPACED_GRAMMAR.test(spelling);
  return GRAMMAR.has(spelling) || LANGUAGES.some(({ certain }) => certain.has(spelling));
}

/**
 * Makes a test for the stop words of one text, by its language. "die" is one in "wie starte ich die App", and not in
 * "why does the process die". An abbreviation in capitals, such as MIT or DER, is not taken for a foreign word.
 */
export function stopWordTest(text: string): (word: Word) => boolean {
  const abbreviations = new Set(
    /[a-z]/.test(text) ? text.match(/\b[A-Z]{2,}\b/g)?.map((each) => each.toLowerCase()) : [],
  );
  const spellings = wordsOf(text).flatMap(({ spelling }) => (abbreviations.has(spelling) ? [] : spelling));
  const countIn = (list: Set<string>): number => spellings.filter((spelling) => list.has(spelling)).length;
  const scores = LANGUAGES.map(
    ({ certain, ambiguous }) => countIn(certain) && countIn(certain) + countIn(ambiguous) / 2,
  );
  const best = Math.max(...scores);
  const spoken = best > countIn(GRAMMAR) ? LANGUAGES.filter((_, index) => scores[index] === best) : [];
  return (word) => {
    if (abbreviations.has(word.spelling)) return GRAMMAR.has(word.spelling);
    return isGrammar(word) || (!word.parts.length && spoken.some(({ ambiguous }) => ambiguous.has(word.spelling)));
  };
}

export function isConversation({ term }: Word): boolean {
  return CONVERSATION.has(term);
}
