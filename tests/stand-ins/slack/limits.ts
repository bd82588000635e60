import type { Rate } from "../chat/windows.ts";
import { MINUTE, SECOND } from "../clock.ts";
import type { Call } from "../faults.ts";

/** Calls a minute, for each method in each workspace. Slack promises these, and may allow more. */
const TIER = { 1: 1, 2: 20, 3: 50, 4: 100 } as const;

const TIERS: Record<string, keyof typeof TIER> = {
  "auth.teams.list": 2,
  "chat.startStream": 2,
  "chat.stopStream": 2,
  "reactions.remove": 2,
  "chat.update": 3,
  "chat.delete": 3,
  "conversations.history": 3,
  "conversations.replies": 3,
  "conversations.info": 3,
  "conversations.open": 3,
  "reactions.add": 3,
  "users.conversations": 3,
};

/** About one a second in each channel. Slack allows "short bursts", and does not say how long. */
const POSTS: Rate = [5, 5 * SECOND];

/** Which window a call counts in. `isUnlisted` is an app that is distributed outside the Marketplace. */
export function slackRate({ method, args }: Call, workspace: string, isUnlisted: boolean): [key: string, rate: Rate] {
  if (method === "chat.postMessage") return [`${workspace} ${method} ${args.channel}`, POSTS];
  const tier = isUnlisted && /^conversations\.(history|replies)$/.test(method) ? 1 : (TIERS[method] ?? 4);
  return [`${workspace} ${method}`, [TIER[tier], MINUTE]];
}
