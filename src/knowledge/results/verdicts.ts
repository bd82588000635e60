// Servers say in their own words that they failed or found nothing, and not all of them set `isError`.
import { anyOf, inOrder } from "../../common/patterns.ts";
import { clip } from "../../common/text.ts";
import { plainText } from "../../markdown/parse.ts";
import { faultOfStatus, KnowledgeError, rejected, unavailable } from "../errors.ts";
import type { ToolResult } from "../protocol.ts";
import { isObject } from "./from-json.ts";

const FOUND_NOTHING = inOrder(
  "i",
  /^(?:#.*\n+)?(?![-*] )[\W_]{0,6}(?:sorry\W+)?/, // a heading, an emoji or an apology
  anyOf(
    "",
    /no .{0,80}\b(?:found|match\w*|results?|available|yet|in this)\b/, // No articles found
    /no .{0,80} (?:for|about|on|slug) ["“]/, // No guidance for "x"
    /nothing (?:was )?(?:found|match|here|more|new)/, // Nothing matches
    /found (?:0|no)\b|0 results/, // Found 0 results
    /.{0,120}\(0(?: \w+)?\):?$/, // Results (0 items)
    /(?:i |we )?(?:could ?n.t|could not|did ?n.t|did not) find/, // I couldn't find
    /.{0,120} (?:returned (?:0|no)|(?:did not|didn.t) (?:match|return) any) /, // Your search did not match any pages
  ),
);
const FAILED = anyOf(
  "i",
  /^\W{0,4}error(?::| \w+ing .{0,40}:)(?=[\s\S]{0,400}$)/, // Error fetching the article: …
  /^\W{0,4}(?:(?:unknown|invalid) category\b|category .{1,80} not found\b)/, // and then a list of the known ones
);
const STATUS = /^\W{0,4}(?:error\W{1,3})?(?:(?:http|status|request failed with status)(?: code)?\W{1,3})?([45]\d\d)\b/i;
const INVALID_ARGUMENTS = /-32602|\b(?:invalid (?:arguments|params|input)|validation error)/i;
const NOT_FOUND = /^.{0,200}\b(?:not found|no such|does ?n.t exist|does not exist)\b|^\W{0,4}unknown (?!error)/i;
const BAD_KEY = anyOf(
  "i",
  /unauthori[sz]ed|authentication (?:is )?(?:required|failed)/,
  /(?:invalid|expired|revoked|missing) (?:api[ _-]?)?key/, // Invalid API key
  /(?:api[ _-]?key|subscription) (?:is |has |has been )?(?:invalid|expired|revoked|inactive|not active|required)/,
);
const CRASH = /<\/?(?:html|body|h1)\b|\n +at /i;
const OUTAGE = anyOf(
  "i",
  /internal (?:server )?error|unavailable/,
  /timed? ?out|ECONN|(?:connection|fetch) failed/,
  /rate limit|too many requests/,
);

export const saysNotFound = (text: string): boolean => NOT_FOUND.test(text);

export function saysNothingWasFound(text: string): boolean {
  // Suggestions may follow, but so may the results of another kind.
  const onlySuggests = text.length < 3000 && /^.{0,200}\b(?:try|available|did you mean)\b.*:\n/i.test(text);
  return (text.length < 400 || onlySuggests) && FOUND_NOTHING.test(text) && !text.includes("](");
}

/** True if the server says that it found nothing. Throws if it says that it failed. */
export function isEmptyHanded({ isError }: ToolResult, data: unknown, text: string, asked: string[]): boolean {
  const outer = isObject(data) ? data : {};
  const inner = isObject(outer.error) ? outer.error : {};
  const said = [inner.message, outer.error, outer.message, text].find((each) => typeof each === "string") ?? "";
  const status = [inner, outer].flatMap((each) => [each.status, each.statusCode, each.code]).find(Number.isInteger);
  const withoutEcho = asked.reduce((rest, text) => (text.length > 40 ? rest.replaceAll(text, "x") : rest), said);
  if (saysNothingWasFound(withoutEcho) && !faultOfStatus(Number(status))) return true;
  const hasFailed = isError || outer.error || outer.success === false || outer.ok === false || FAILED.test(text);
  if (hasFailed) throw failureOf(said, asked, status as number | undefined);
  return false;
}

/** A status or code decides the kind of failure. Only without one are the words read. */
export function failureOf(words: string, asked: string[] = [], status?: number): KnowledgeError {
  const said = words.slice(0, 2000);
  const code = status ?? Number(said.match(STATUS)?.[1]);
  const byStatus = faultOfStatus(code);
  if (byStatus) return byStatus;
  if (CRASH.test(said)) return unavailable("a tool failed");
  if (!(code >= 400 && code < 500) && !saysNotFound(said)) {
    // What was asked for, and the slugs that are offered instead, may hold any word.
    const own = asked
      .reduce((rest, text) => (text.trim() === said.trim() ? rest : rest.replaceAll(text, " ")), said)
      .replace(/(?<!\w)(["'`]).*?\1|(?<![\w-])[a-z\d]+(?:-[a-z\d]+)+/g, " ");
    if (BAD_KEY.test(own)) return rejected("a tool said so");
    if (code === -32602 || INVALID_ARGUMENTS.test(own)) return unusableArguments(said);
    if (OUTAGE.test(own)) return unavailable("a tool failed");
  }
  const reason = clip(plainText(said.replace(/^MCP error -?\d+: |[[{]\s*["{].*/gs, "")), 400);
  return new KnowledgeError("declined", `The knowledge server says: ${reason || "that can't be done."}`);
}

/** Servers built on zod send its whole report as JSON. Only the messages in it are meant for people. */
function unusableArguments(said: string): KnowledgeError {
  const messages = [...said.matchAll(/"(?:message|msg)": ?"((?:[^"\\]|\\.)*)"/g)].map(([, message]) => message);
  const reason = messages.join("; ").replaceAll("\\", "") || said.replace(/MCP error -?\d+: |[[{].*/gs, "");
  return new KnowledgeError("declined", `The knowledge server could not use that: ${clip(plainText(reason), 200)}`);
}
