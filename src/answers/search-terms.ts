// Search by meaning: a small model guesses the words that a page with the answer would use.
import { clip, oneLine, printable } from "../common/text.ts";
import { SECOND } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Model } from "./model.ts";
import { SEARCH_TERMS_PROMPT } from "./prompts.ts";
import { type Tokens, tokensUsedBy } from "./tokens.ts";

const PATIENCE = 3 * SECOND;
const MOST_TERMS = 4;
const LONGEST_TERM = 80;
const LONGEST_QUESTION_SENT = 1500;

export interface SearchTerms {
  /** Empty if the model failed or took too long. */
  terms: string[];
  tokens?: Tokens;
}

/** Asks the small model for search terms, and never throws. `subject` is what the thread was about so far. */
export async function writeSearchTerms(
  model: Model,
  { text, subject }: { text: string; subject?: string },
  log: Log,
  stop: AbortController = new AbortController(),
): Promise<SearchTerms> {
  const content = [subject && `Earlier in the thread: ${subject}`, `Question: ${clip(text, LONGEST_QUESTION_SENT)}`];
  const timer = setTimeout(() => {
    log.warn({ model: model.choice.id }, "the search model took too long");
    stop.abort();
  }, PATIENCE);
  let written = "";
  try {
    const message = await model.respond(
      // Thinking counts towards max_tokens too.
      {
        system: SEARCH_TERMS_PROMPT,
        messages: [{ role: "user", content: content.join("\n").trim() }],
        max_tokens: 600,
      },
      log,
      {
        attempts: 1,
        signal: stop.signal,
        onEvent(event) {
          if (event.type === "content_block_delta" && event.delta.type === "text_delta") written += event.delta.text;
        },
      },
    );
    return { terms: queriesIn(message.stop_reason === "refusal" ? "" : written), tokens: tokensUsedBy(message) };
  } catch {
    // After a failure or a timeout, use the complete lines that had arrived.
    return { terms: queriesIn(written.slice(0, written.lastIndexOf("\n") + 1)) };
  } finally {
    clearTimeout(timer);
  }
}

/** Takes one query from each line. Drops headings, URLs, and lines that are too long or end in a colon. */
export function queriesIn(written: string): string[] {
  const lines = printable(written)
    .split("\n")
    .map((line) => oneLine(line.replace(/^\s*(?:[-*•]|\d+[.)])\s+|["“”`*]/g, "")))
    .filter((line) => /[\p{L}\p{N}]/u.test(line) && line.length <= LONGEST_TERM && !/:$|^#|:\/\//.test(line));
  return [...new Set(lines)].slice(0, MOST_TERMS);
}
