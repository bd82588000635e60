import {
  Client,
  type ClientOptions,
  GatewayCloseCodes as Close,
  DiscordjsErrorCodes,
  Events,
  GatewayIntentBits as Intent,
  Options,
  Partials,
  SimpleShardingStrategy,
  Status,
} from "discord.js";
import { PlainError } from "../../common/errors.ts";
import { MINUTE, SECOND, within } from "../../common/time.ts";
import type { Config } from "../../config.ts";
import { hasProxy } from "../../http/proxy.ts";
import type { Log } from "../../log.ts";
import { persevere } from "../adapter.ts";
import { BAD_TOKEN } from "./api.ts";

/** discord.js reconnects by itself. A client that has not connected or tried to in this time is replaced. */
const LONGEST_SILENCE = 5 * MINUTE;

export const INTENT_IS_OFF: PlainError = new PlainError(
  "DISCORD_MESSAGE_CONTENT is true, but the Message Content intent is off. Switch it on under Bot in Discord's Developer Portal, or unset the setting.",
);

/** discord.js opens the gateway's socket itself, and has no option for a proxy. */
export const GATEWAY_SKIPS_PROXY =
  "Discord's gateway can't use HTTPS_PROXY. Allow direct connections to *.discord.gg on port 443. Other requests use the proxy.";

function fatalClose(code: number): PlainError {
  if (code === Close.AuthenticationFailed) return BAD_TOKEN;
  if (code === Close.DisallowedIntents) return INTENT_IS_OFF;
  const aboutShards = code === Close.InvalidShard || code === Close.ShardingRequired;
  const advice = aboutShards ? "Check DISCORD_SHARD_COUNT and DISCORD_SHARDS." : "Upgrade Dove.";
  return new PlainError(`Discord closed the connection for good (code ${code}). ${advice}`);
}

export function shardsOf({
  DISCORD_SHARD_COUNT: shardCount,
  DISCORD_SHARDS: own,
}: Config): Pick<ClientOptions, "shards" | "shardCount"> {
  if (own?.some((shard) => shard >= (shardCount ?? 0))) {
    throw new PlainError("DISCORD_SHARDS counts from 0, and needs DISCORD_SHARD_COUNT set above the highest of them.");
  }
  if (!shardCount) return { shards: "auto" };
  return { shardCount, shards: own ?? Array.from({ length: shardCount }, (_, shard) => shard) };
}

/**
 * Stops an old client from reconnecting. `destroy` does not stop a shard that is between two connection attempts, so it
 * would sign in beside the new client, and Discord resets the token after 1,000 sign-ins in a day. Each attempt first
 * asks for its session, so that call is made to wait forever.
 */
function endingWith(over: AbortSignal): ClientOptions["ws"] {
  return {
    buildStrategy(manager) {
      const { retrieveSessionInfo } = manager.options;
      manager.options.retrieveSessionInfo = (shard) =>
        over.aborted ? new Promise(() => {}) : retrieveSessionInfo(shard);
      return new SimpleShardingStrategy(manager);
    },
  };
}

function newClient(config: Config, over: AbortSignal): Client {
  const intents = [Intent.Guilds, Intent.GuildMessages, Intent.DirectMessages];
  // Dove needs no cached messages, and of the cached members only itself.
  const onlySelf = {
    maxSize: 100,
    keepOverLimit: (each: { id: string; client: Client }) => each.id === each.client.user?.id,
  };
  return new Client({
    intents: config.DISCORD_MESSAGE_CONTENT ? [...intents, Intent.MessageContent] : intents,
    // No message is cached, so edits and deletions are reported only as partial messages.
    partials: [Partials.Channel, Partials.Message],
    allowedMentions: { parse: [] },
    // This REST client only replies to interactions, which don't count towards Discord's global rate limit.
    // Those replies are private, so a duplicate is better than a loss, and the SDK's retries stay on.
    rest: { api: config.DISCORD_API_URL, globalRequestsPerSecond: Number.POSITIVE_INFINITY },
    ws: endingWith(over),
    makeCache: Options.cacheWithLimits({ MessageManager: 0, GuildMemberManager: onlySelf, UserManager: onlySelf }),
    ...shardsOf(config),
  });
}

/** Keeps one discord.js client connected. */
export class Gateway {
  client?: Client;

  constructor(
    private readonly token: string,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  get isConnected(): boolean {
    return Boolean(this.client?.isReady() && this.client.ws.shards.every(({ status }) => status === Status.Ready));
  }

  async run(listen: (client: Client) => void, stop: AbortSignal): Promise<void> {
    if (hasProxy()) this.log.warn(GATEWAY_SKIPS_PROXY);
    while (!stop.aborted)
      await persevere("Connecting to Discord", () => this.connectOnce(listen, stop), stop, this.log);
  }

  private async connectOnce(listen: (client: Client) => void, stop: AbortSignal): Promise<void> {
    const over = new AbortController();
    const client = newClient(this.config, over.signal);
    this.client = client;
    const onError = (err: Error) => this.log.warn({ err }, "Discord's gateway reported an error");
    client.on(Events.Error, onError).on(Events.ShardError, onError);
    listen(client);
    let watchdog: NodeJS.Timeout | undefined;
    let end = (): void => {};
    try {
      await new Promise<void>((resolve, reject) => {
        end = resolve;
        stop.addEventListener("abort", end);
        client.on(Events.ShardDisconnect, ({ code }) => reject(fatalClose(code)));
        client
          .login(this.token)
          .catch((error) => reject(error.code === DiscordjsErrorCodes.TokenInvalid ? BAD_TOKEN : error));
        let aliveAt = Date.now();
        client.on(Events.ShardReconnecting, () => {
          aliveAt = Date.now();
        });
        watchdog = setInterval(() => {
          if (this.isConnected) aliveAt = Date.now();
          // Each shard needs five seconds to sign in.
          else if (Date.now() - aliveAt > LONGEST_SILENCE + client.ws.shards.size * 5 * SECOND)
            reject(new Error("It did not come back"));
        }, 10 * SECOND);
      });
    } finally {
      over.abort();
      clearInterval(watchdog);
      stop.removeEventListener("abort", end);
      await within(
        2 * SECOND,
        client.destroy().catch(() => {}),
      );
    }
  }
}
