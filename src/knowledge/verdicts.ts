// Servers say in their own words that they failed or found nothing, and not all of them set `isError`.

import { clip } from "../common/text.ts";
import { plainText } from "../markdown/parse.ts";
import { KnowledgeError, rejected, unavailable } from "./errors.ts";

const FOUND_NOTHING =
  /^(?:#.*\n+)?(?![-*] )[\W_]{0,6}(?:sorry\W+)?(?:no .{0,80}\b(?:found|match\w*|results?|available|yet|in this)\b|no .{0,80} (?:for|about|on|slug) ["“]|nothing (?:was )?(?:found|match|here|more|new)|found (?:0|no)\b|0 results|.{0,120}\(0(?: \w+)?\):?$|(?:i |we )?(?:could ?n.t|could not|did ?n.t|did not) find|.{0,120} returned (?:0|no) )/i;
const FAILED = /^\W{0,4}error(?::| \w+ing .{0,40}:)/i;
/** The categories that it goes on to list are not the items of one. */
const NO_SUCH_CATEGORY = /^\W{0,4}(?:(?:unknown|invalid) category\b|category .{1,80} not found\b)/i;
const BAD_KEY =
  /unauthori[sz]ed|authentication (?:is )?(?:required|failed)|(?:invalid|expired|revoked|missing) (?:api[ _-]?)?key|(?:api[ _-]?key|subscription) (?:is |has |has been )?(?:invalid|expired|revoked|inactive|not active|required)/i;
const BREAKDOWN =
  /<\/?(?:html|body|h1)\b|\n +at |internal (?:server )?error|timed? ?out|unavailable|ECONN|rate limit|too many requests|(?:connection|fetch) failed/i;

export function saysNothingWasFound(text: string): boolean {
  // Suggestions may follow, but so may the results of another kind.
  const onlySuggests = text.length < 3000 && /^.{0,200}\b(?:try|available|did you mean)\b.*:\n/i.test(text);
  return (text.length < 400 || onlySuggests) && FOUND_NOTHING.test(text) && !text.includes("](");
}

export function saysItFailed(text: string): boolean {
  return (text.length < 400 && FAILED.test(text)) || NO_SUCH_CATEGORY.test(text);
}

export function blamesKey(text: string): boolean {
  return BAD_KEY.test(text);
}

export function failureOf(words: string): KnowledgeError {
  const said = words.slice(0, 2000);
  // "Not found" may quote a name, or list others, with any words in them.
  if (!/^.{0,200}\bnot found\b/i.test(said) || /[<\n] *(?:html|at )/i.test(said)) {
    if (blamesKey(said)) return rejected("a tool said so");
    if (BREAKDOWN.test(said)) return unavailable("a tool failed");
  }
  const reason = clip(plainText(said), 400) || "that can't be done.";
  return new KnowledgeError("declined", `The knowledge server says: ${reason}`);
}
