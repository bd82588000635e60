import {
  type Logger,
  LogLevel,
  WebAPIPlatformError,
  WebAPIRateLimitedError,
  type WebClientOptions,
} from "@slack/web-api";
import { Refused, Unreachable } from "../../chat/platform.ts";
import { messageOf } from "../../common/errors.ts";
import { SECOND } from "../../common/time.ts";
import type { Config } from "../../config.ts";
import { lightFetch } from "../../http/light-fetch.ts";

const ignore = (): void => {};

/** The SDKs' logs hold whole payloads, a key typed into a form included. Their errors reach Dove's log anyway. */
export const silentLogger: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  setLevel: ignore,
  setName: ignore,
  getLevel: () => LogLevel.ERROR,
};

/** A new object each time, because Bolt and Socket Mode change the one they are given. */
export function clientOptions(config: Config): WebClientOptions {
  return {
    slackApiUrl: `${config.SLACK_API_URL}/`,
    logger: silentLogger,
    fetch: lightFetch,
    // The SDK's own retries post twice, and one 429 would pause every workspace.
    retryConfig: { retries: 0 },
    rejectRateLimitedCalls: true,
    timeout: 10 * SECOND,
    maxRequestConcurrency: 1000,
  };
}

export class SlackRefused extends Refused {
  constructor(
    readonly code: string,
    ...reason: ConstructorParameters<typeof Refused>
  ) {
    super(...reason);
  }
}

export const INVITE = "I am not in that channel. Invite me with `/invite @Dove`.";
export const ARCHIVED = "The channel is archived. Unarchive it.";
export const DEAD_TOKEN = /^(?:invalid_auth|not_authed|token_revoked|account_inactive|not_allowed_token_type)$/;

export const isDeadToken = (error: unknown): error is SlackRefused =>
  error instanceof SlackRefused && DEAD_TOKEN.test(error.code);

const NO_ACCESS: [RegExp, string][] = [
  [/^not_in_channel$/, INVITE],
  [
    /^channel_not_found$/,
    "The channel is gone, or I am not in it. If it is still there, invite me with `/invite @Dove`.",
  ],
  [/^is_archived$/, ARCHIVED],
  [
    /^restricted_action|^no_permission$|^access_denied$|^ekm_access_denied$/,
    "I may not post there. Ask an admin to allow it.",
  ],
  [/^missing_scope$/, "The Slack app lacks a scope. Whoever runs Dove can find it with `dove doctor`."],
  [/^team_access_not_granted$/, "Dove is not added to that workspace. Ask an admin of the organisation to add it."],
  [DEAD_TOKEN, "Slack no longer accepts my token. Install Dove again."],
];

/** Turns what the SDK throws into what the core understands. */
export function translated(error: unknown): Unreachable | SlackRefused {
  if (error instanceof WebAPIRateLimitedError)
    return new Unreachable("Slack's rate limit", false, error.retryAfter * SECOND);
  if (!(error instanceof WebAPIPlatformError)) return new Unreachable(`Slack failed: ${messageOf(error)}`, true);
  const code = error.data.error;
  if (/^(?:rate_?limited|team_added_to_org|org_login_required|token_expired)$/.test(code)) {
    return new Unreachable(`Slack said ${code}`, false);
  }
  // The SDK gives a body that is not JSON, such as a proxy's page, as the code.
  if (!/^\w{1,60}$/.test(code)) return new Unreachable("Slack's reply could not be read", true);
  if (/^(?:fatal_error|internal_error|service_unavailable|request_timeout)$/.test(code)) {
    return new Unreachable(`Slack said ${code}`, true);
  }
  if (/^(?:message_not_found|thread_not_found|cannot_reply_to_message)$/.test(code)) {
    return new SlackRefused(code, "a deleted message", "The message was deleted.");
  }
  const advice = NO_ACCESS.find(([codes]) => codes.test(code))?.[1];
  if (advice) return new SlackRefused(code, "access", advice);
  return new SlackRefused(code, "content", `Slack refused the message (\`${code}\`). Try other words.`);
}
