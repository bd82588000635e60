import { createHash } from "node:crypto";
import type { Rate, Windows } from "../chat/windows.ts";
import { MINUTE, SECOND } from "../clock.ts";
import type { Call } from "../faults.ts";
import type { Answer } from "../service.ts";

const GLOBAL: Rate = [50, SECOND];

/** Discord documents the headers and not the sizes. These are the sizes that bots commonly report. */
const BUCKETS: Record<string, Rate> = {
  "POST /channels/:channel/messages": [5, 5 * SECOND],
  "PATCH /channels/:channel/messages/:message": [5, 5 * SECOND],
  "POST /channels/:channel/typing": [5, 5 * SECOND],
  "POST /channels/:channel/messages/:message/threads": [50, 5 * MINUTE],
  "POST /channels/:channel/threads": [50, 5 * MINUTE],
};
const OTHER_BUCKETS: Rate = [5, SECOND];

function tooMany(seconds: number, scope: "user" | "global", headers: Record<string, string>): Answer {
  return {
    status: 429,
    headers: { ...headers, "retry-after": String(Math.ceil(seconds)), "x-ratelimit-scope": scope },
    body: { message: "You are being rate limited.", retry_after: seconds, global: scope === "global" },
  };
}

/** A 429, or else the headers that the real answer carries. */
export function discordLimit(windows: Windows, { method, args, at }: Call): Answer {
  // Replies to interactions do not count against the global limit.
  const global = args.token ? undefined : windows.take("global", GLOBAL);
  if (global && !global.isAllowed) return tooMany(global.resetSeconds, "global", { "x-ratelimit-global": "true" });
  const rate = BUCKETS[method] ?? OTHER_BUCKETS;
  const resource = args.token ?? args.channel ?? args.guild;
  const { isAllowed, remaining, resetSeconds } = windows.take(`${method} ${resource}`, rate);
  const headers = {
    "x-ratelimit-bucket": createHash("md5").update(method).digest("hex"),
    "x-ratelimit-limit": String(rate[0]),
    "x-ratelimit-remaining": String(remaining),
    "x-ratelimit-reset": (at / SECOND + resetSeconds).toFixed(3),
    "x-ratelimit-reset-after": resetSeconds.toFixed(3),
  };
  return isAllowed ? { headers } : tooMany(resetSeconds, "user", headers);
}
