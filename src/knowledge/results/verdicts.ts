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
/**
 * How an error message starts if the server does not set `isError`.
 * Only a short text counts, because a real page may start like this too.
 */
const FAILED = inOrder(
  "i",
  /^\W{0,4}/,
  anyOf(
    "",
    /error(?::| \w+ing .{0,40}:)/, // Error fetching the article:
    /(?:search|request|query|fetch) failed(?::| with)|failed to \w+.{0,40}:/, // Search failed: …
    /unauthori[sz]ed[.:!]|invalid api key|rate.limit(?:ed|\sexceeded)|too many requests/,
  ),
  /(?=[\s\S]{0,400}$)/,
);
/** An "unknown category" error. It may go on to list the valid categories, which must not be read as results. */
const NO_SUCH_CATEGORY = /^\W{0,4}(?:(?:unknown|invalid) category\b|category .{1,80} not found\b)/i;
const STATUS = anyOf(
  "i",
  /^\W{0,4}([45]\d\d)\b/, // 429 slow down
  /\b(?:error|http|status|code|failed)\W{1,3}([45]\d\d)(?![\w-])/, // API error (401), status code 503
  /\b([45]\d\d) (?:Unauthorized|Too Many|Internal Server|Bad Gateway|Service Unavailable|Gateway Time)/,
);
const INVALID_ARGUMENTS = /-32602|\b(?:invalid (?:arguments|params|input)|validation error)/i;
const NOT_FOUND = /^.{0,200}\b(?:not found|no such|does ?n.t exist|does not exist)\b|^\W{0,4}unknown (?!error)/i;
const BAD_KEY = anyOf(
  "i",
  /unauthori[sz]ed|authentication (?:is )?(?:required|failed)/,
  /(?:invalid|expired|revoked|missing|no) (?:api[ _-]?key|(?:access |auth )?token|credentials)/, // Invalid API key
  /(?:invalid|expired|revoked) key/,
  /(?:api[ _-]?key|subscription) (?:is |has |has been )?(?:invalid|expired|revoked|inactive|not active|required)/,
);
const CRASH = /<\/?(?:html|body|h1)\b|\n +at /i;
const OUTAGE = anyOf(
  "i",
  /internal (?:server )?error|unavailable|upstream/,
  /timed? ?out|ECONN|ENOTFOUND|EAI_AGAIN|(?:connection|fetch) failed/,
  /rate.limit|too many requests/,
);

export const saysNotFound = (text: string): boolean => NOT_FOUND.test(text);

export function saysNothingWasFound(text: string): boolean {
  // A longer text counts only if the rest is suggestions, because results of another kind may follow too.
  const onlySuggests = text.length < 3000 && /^.{0,200}\b(?:try|available|did you mean)\b.*:\n/i.test(text);
  return (text.length < 400 || onlySuggests) && FOUND_NOTHING.test(text) && !text.includes("](");
}

/** True if the server says that it found nothing. Throws if it says that it failed. */
export function isEmptyHanded({ isError }: ToolResult, data: unknown, text: string, asked: string[]): boolean {
  const outer = isObject(data) ? data : {};
  const [reported] = [outer.error ?? outer.errors].flat();
  const inner = isObject(reported) ? reported : {};
  const said = [inner.message, reported, outer.message, text].find((each) => typeof each === "string") ?? "";
  const status = [inner, outer].flatMap((each) => [each.status, each.statusCode, each.code]).find(Number.isInteger);
  const isFlagged = isError || reported || outer.success === false || outer.ok === false || outer.status === "error";
  const hasFailed = isFlagged || Number(status) >= 400 || FAILED.test(text) || NO_SUCH_CATEGORY.test(text);
  const failure = hasFailed ? failureOf(said, asked, status as number | undefined) : undefined;
  if (failure && failure.fault !== "declined") throw failure;
  if (saysNothingWasFound(asked.reduce((rest, sent) => (sent.length > 40 ? rest.replaceAll(sent, "x") : rest), said)))
    return true;
  if (failure) throw failure;
  return false;
}

/** An HTTP status or error code decides the kind of failure. The message's words are used only if that does not. */
export function failureOf(words: string, asked: string[] = [], status?: number): KnowledgeError {
  const said = words.slice(0, 2000);
  // The query and any suggested slugs may contain words such as "timeout", so they are removed first.
  const unasked = asked.reduce((rest, text) => (text.trim() === said.trim() ? rest : rest.replaceAll(text, " ")), said);
  const own = unasked.replace(/(?<!\w)(["'`]).*?\1|(?<![\w-])[a-z\d]+(?:-[a-z\d]+)+/g, " ");
  const code = status ?? Number(unasked.match(STATUS)?.slice(1).find(Boolean));
  const byStatus = faultOfStatus(code);
  if (byStatus) return byStatus;
  if (CRASH.test(said)) return unavailable("a tool failed");
  if (!(code >= 400 && code < 500) && !saysNotFound(said)) {
    if (BAD_KEY.test(own)) return rejected("a tool said so");
    if (code === -32602 || INVALID_ARGUMENTS.test(own)) return unusableArguments(said);
    if (OUTAGE.test(own)) return unavailable("a tool failed");
  }
  // URLs are removed from the error, because they may be internal or hold the server's key.
  const reason = clip(plainText(said.replace(/^MCP error -?\d+: |[[{]\s*["{].*|https?:\S+/gs, "")), 400);
  return new KnowledgeError("declined", `The knowledge server says: ${reason || "that can't be done."}`);
}

/** Servers built on zod send its whole report as JSON. Only the messages in it are meant for people. */
function unusableArguments(said: string): KnowledgeError {
  const messages = [...said.matchAll(/"(?:message|msg)": ?"((?:[^"\\]|\\.)*)"/g)].map(([, message]) => message);
  const reason = messages.join("; ").replaceAll("\\", "") || said.replace(/MCP error -?\d+: |[[{].*/gs, "");
  return new KnowledgeError("declined", `The knowledge server could not use that: ${clip(plainText(reason), 200)}`);
}
