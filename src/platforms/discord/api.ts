import {
  type APIChannel,
  type APIUser,
  type ChannelType,
  RESTJSONErrorCodes as Code,
  DiscordAPIError,
  RateLimitError,
  REST,
  type RESTOptions,
  Routes,
} from "discord.js";
import { Refused, Unreachable } from "../../chat/platform.ts";
import { messageOf, PlainError } from "../../common/errors.ts";
import { SECOND } from "../../common/time.ts";
import type { Config } from "../../config.ts";
import { Traffic } from "./traffic.ts";

/** A job waits for a rate limit up to this long. For a longer one it is postponed, which frees its slot. */
const LONGEST_WAIT = 6 * SECOND;

export const BAD_TOKEN: PlainError = new PlainError(
  "Discord rejected DISCORD_TOKEN. Reset the token on the application's Bot page, and copy it again.",
);

export const NO_PERMISSION =
  "I may not post there. Allow me View Channel, Send Messages, Create Public Threads, Send Messages in Threads and Read Message History.";
const NO_DIRECT = "That person takes no direct messages.";
const NEEDS_TAG =
  "That forum requires a tag on each post, and keeps all of its tags for moderators. Add one that anyone may use.";

const NO_ACCESS: Record<number, string> = {
  [Code.UnknownChannel]: "The channel is gone. Choose another.",
  [Code.UnknownGuild]: "I am no longer in that server. Invite me again.",
  [Code.MissingAccess]: NO_PERMISSION,
  [Code.MissingPermissions]: NO_PERMISSION,
  [Code.ThreadLocked]: "The thread is locked. Unlock it.",
  [Code.CannotSendMessagesToThisUser]: NO_DIRECT,
  [Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds]: NO_DIRECT,
  [Code.CannotSendMessagesInNonTextChannel]: "That channel takes no messages. Choose a text channel or a forum.",
  [Code.TagRequiredToCreateAForumPostInThisChannel]: NEEDS_TAG,
};

export class DiscordRefused extends Refused {
  constructor(
    readonly code: number,
    ...reason: ConstructorParameters<typeof Refused>
  ) {
    super(...reason);
  }
}

export const isCode = (error: unknown, code: Code): boolean => error instanceof DiscordRefused && error.code === code;

/** The SDK's retries are turned off, because they can post up to four copies of a message. */
export function restOptions(config: Config): Partial<RESTOptions> {
  return { api: config.DISCORD_API_URL, retries: 0, timeout: 10 * SECOND };
}

function translated(error: unknown): Error {
  if (error instanceof RateLimitError)
    return new Unreachable("Discord's rate limit", false, Math.max(error.retryAfter, error.timeToReset));
  if (!(error instanceof DiscordAPIError)) return new Unreachable(`Discord failed: ${messageOf(error)}`, true);
  const code = Number(error.code);
  // An error with no Discord error code comes from the token or a proxy, and not from this channel.
  if (!code) return new Unreachable(`Discord answered ${error.status}`, false);
  if (code === Code.OpeningDirectMessagesTooFast || code === Code.SendMessagesHasBeenTemporarilyDisabled)
    return new Unreachable(`Discord said to wait (code ${code})`, false);
  if (code === Code.UnknownMessage) return new DiscordRefused(code, "a deleted message", "The message was deleted.");
  const advice = NO_ACCESS[code];
  if (advice) return new DiscordRefused(code, "access", advice);
  return new DiscordRefused(code, "content", `Discord refused the message (code ${code}), perhaps by an AutoMod rule.`);
}

/**
 * Discord's REST API. Every request that counts against the bot's global rate limit goes through this one client.
 * It needs no gateway, so any process can finish any server's job.
 */
export class DiscordApi {
  /** Looks in the gateway's cache, to save a request. Set only while the gateway is connected. */
  cachedTypeOf?: (channel: string) => ChannelType | undefined;
  readonly url: string;
  /** Dove has the Message Content intent. */
  readonly seesContent: boolean;
  readonly traffic: Traffic;
  private readonly rest: REST;
  private ownId?: string;

  constructor(
    config: Config,
    private readonly token: string,
  ) {
    this.url = config.DISCORD_API_URL;
    this.seesContent = config.DISCORD_MESSAGE_CONTENT;
    this.rest = new REST({
      ...restOptions(config),
      rejectOnRateLimit: ({ retryAfter, timeToReset }) => Math.max(retryAfter, timeToReset) > LONGEST_WAIT,
    });
    this.traffic = new Traffic(this.rest);
  }

  async call<Result>(send: (rest: REST) => Promise<unknown>): Promise<Result> {
    try {
      // The SDK forgets its token after any 401.
      return (await send(this.rest.setToken(this.token))) as Result;
    } catch (error) {
      throw translated(error);
    }
  }

  channel(id: string): Promise<APIChannel> {
    return this.call((rest) => rest.get(Routes.channel(id)));
  }

  async typeOf(channel: string): Promise<ChannelType> {
    return this.cachedTypeOf?.(channel) ?? (await this.channel(channel)).type;
  }

  async self(): Promise<string> {
    this.ownId ??= (await this.call<APIUser>((rest) => rest.get(Routes.user()))).id;
    return this.ownId;
  }
}
