// What the Anthropic API's errors mean for Dove.
import { APIError } from "@anthropic-ai/sdk";
import { SECOND } from "../common/time.ts";

const LONGEST_WAIT = 10 * SECOND;

/** What the operator must change, where a retry can't help. `setting` names the model's id. */
export function adviceOn(error: unknown, setting: string, model: string): string | undefined {
  if (!(error instanceof APIError)) return undefined;
  const { status, message } = error;
  if (status === 402 || (status === 400 && /credit balance|billing|usage limit|spend(?:ing)? limit/i.test(message))) {
    return "The Anthropic account has no credit left, or has reached its spending limit. Add credit under Billing in the Claude Console.";
  }
  if (status === 401 || status === 403) return "ANTHROPIC_API_KEY was rejected. Make a new key in the Claude Console.";
  if (status === 404) return `${setting} names no model that this key can use: ${model}. Correct it, or unset it.`;
  return undefined;
}

/** How long to wait before the next attempt, or nothing if a retry can't help. */
export function waitAfter(error: unknown, attempt: number): number | undefined {
  const backoff = (0.25 + Math.random() / 2) * 2 ** attempt * SECOND;
  if (!(error instanceof APIError) || error.status === undefined) return backoff;
  const told = Number.parseFloat(error.headers?.get("retry-after") ?? "") * SECOND;
  // Anthropic sends `Retry-After` for a rate limit, but not for a spending cap, where a retry can't help.
  const isCapped = error.type === "rate_limit_error" && Number.isNaN(told);
  const isOurFault = error.status < 500 && ![408, 409, 429].includes(error.status);
  if (isCapped || isOurFault || told > LONGEST_WAIT) return undefined;
  return Number.isNaN(told) ? backoff : told;
}

export const refusesEffort = (error: unknown): boolean =>
  error instanceof APIError && error.status === 400 && /effort/i.test(error.message);
