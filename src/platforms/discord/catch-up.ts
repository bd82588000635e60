import { type Client, type Guild, type GuildTextBasedChannel, Status } from "discord.js";
import { HOUR, repeat, SECOND } from "../../common/time.ts";
import { type Core, persevere } from "../adapter.ts";
import { channelsWithNews, missedIn } from "./missed.ts";

const SAVE_EVERY = 30 * SECOND;
/** How long a channel that fails, or a server in an outage, is waited for. */
const PATIENCE = HOUR;
/** After these, Discord as a whole may be unwell, and is left alone for a while. */
const FAILURES_IN_A_ROW = 3;

interface Session {
  client: Client;
  isCaughtUp: boolean;
}

const listenerOf = (shard: number): string => `discord:${shard}`;

/** A new session gets nothing of what was said before it began, so Dove reads that from the channels' history. */
export class CatchUp {
  /** Both by shard. Nothing before `heardUntil` was missed. */
  private readonly sessions = new Map<number, Session>();
  private readonly heardUntil = new Map<number, number>();
  /** As earlier processes left it. */
  private stored?: Map<string, number>;

  constructor(private readonly core: Core) {}

  async afterSignIn(client: Client, shard: number, stop: AbortSignal): Promise<void> {
    const { log } = this.core;
    const [session, signedInAt] = [{ client, isCaughtUp: false }, Date.now()];
    this.sessions.set(shard, session);
    const isOver = () => stop.aborted || this.sessions.get(shard) !== session;
    const guilds = new Set(client.guilds.cache.filter(({ shardId }) => shardId === shard).values());
    const channels = new Set<GuildTextBasedChannel>();
    const attempt = async () => {
      const since = this.heardUntil.get(shard) ?? (await this.storedFor(shard));
      if (Date.now() > signedInAt + PATIENCE) log.error({ shard }, "some questions from the time away stay unread");
      else if (since !== undefined) await this.read(guilds, channels, since, isOver);
      if (isOver()) return;
      session.isCaughtUp = true;
      this.heardUntil.set(shard, signedInAt);
      await this.save();
      log.info({ shard }, "caught up with Discord");
    };
    await persevere("Reading what was said while Dove was away", attempt, stop, log);
  }

  /** Only an event or an answered heartbeat counts, since a dead connection passes for a live one for a while. */
  heard(shard: number, time: number): void {
    const { client, isCaughtUp } = this.sessions.get(shard) ?? {};
    if (!isCaughtUp || client?.ws.shards.get(shard)?.status !== Status.Ready) return;
    this.heardUntil.set(shard, Math.max(time, this.heardUntil.get(shard) ?? 0));
  }

  /** Stores how far each shard has heard, until the returned function is called, and once more then. */
  keepSaving(): () => Promise<void> {
    const onError = (err: unknown) => this.core.log.warn({ err }, "how far Discord was heard could not be stored");
    const stop = repeat(SAVE_EVERY, () => this.save(), onError);
    return () => stop().then(() => this.save().catch(onError));
  }

  private async save(): Promise<void> {
    for (const [shard, { client }] of this.sessions)
      this.heard(shard, client.ws.shards.get(shard)?.lastPingTimestamp ?? 0);
    for (const [shard, time] of this.heardUntil) await this.core.store.listeners.mark(listenerOf(shard), time);
  }

  /** A new shard's servers were another's until now. On the very first start there is nothing. */
  private async storedFor(shard: number): Promise<number | undefined> {
    this.stored ??= await this.core.store.listeners.all();
    return this.stored.get(listenerOf(shard)) ?? (this.stored.size ? Math.max(...this.stored.values()) : undefined);
  }

  /** Takes what it has read out of the two sets, and throws if anything is left. */
  private async read(
    guilds: Set<Guild>,
    channels: Set<GuildTextBasedChannel>,
    since: number,
    isOver: () => boolean,
  ): Promise<void> {
    for (const guild of guilds) {
      if (!guild.available) continue;
      guilds.delete(guild);
      for (const channel of channelsWithNews(guild, since)) channels.add(channel);
    }
    let failures = 0;
    for (const channel of channels) {
      if (isOver()) return;
      channels.delete(channel);
      try {
        for (const incoming of await missedIn(channel, since)) await this.core.inbox.receive(incoming);
        failures = 0;
      } catch (error) {
        // It goes to the back, where this loop meets it again.
        channels.add(channel);
        if (++failures === FAILURES_IN_A_ROW) throw error;
      }
    }
    if (guilds.size && !isOver()) throw new Error("A server is unavailable");
  }
}
