import { type Client, type Guild, type GuildTextBasedChannel, type Message, Status } from "discord.js";
import { HOUR, type Repetition, repeat, SECOND } from "../../common/time.ts";
import { type Core, persevere, UnderWay } from "../adapter.ts";
import type { DiscordApi } from "./api.ts";
import { Marks, type StoredMarks } from "./marks.ts";
import { channelsWithNews, lastMessageAt, likeliestFirst, missedIn } from "./missed.ts";

const SAVE_EVERY = 2 * SECOND;
/** How long a channel that fails, or a server in an outage, is retried. */
const PATIENCE = HOUR;
const CHANNELS_AT_ONCE = 8;
/** After this many failures in a row, Discord as a whole may be down, so the catch-up pauses. */
const FAILURES_IN_A_ROW = 3;

interface ShardSession {
  client: Client;
  isCaughtUp: boolean;
}

/** What one catch-up still has to read. */
interface Unread {
  guilds: Set<Guild>;
  channels: GuildTextBasedChannel[];
  isOver(): boolean;
}

/** Discord never resends a message to a new session. Dove reads what it missed from the channels' history. */
export class CatchUp {
  readonly marks: Marks;
  /** The received messages that are still being stored. */
  readonly storing: UnderWay = new UnderWay();
  private readonly sessions = new Map<number, ShardSession>();
  private saving?: Repetition;

  constructor(
    private readonly core: Core,
    private readonly api: DiscordApi,
  ) {
    this.marks = new Marks(core.store.listeners);
  }

  async afterSignIn(client: Client, shard: number, stop: AbortSignal): Promise<void> {
    const { log } = this.core;
    const [session, signedInAt] = [{ client, isCaughtUp: false }, Date.now()];
    this.sessions.set(shard, session);
    const unread: Unread = {
      guilds: new Set(client.guilds.cache.filter(({ shardId }) => shardId === shard).values()),
      channels: [],
      isOver: () => stop.aborted || this.sessions.get(shard) !== session,
    };
    const attempt = async () => {
      const stored = await this.marks.load(shard);
      if (Date.now() > signedInAt + PATIENCE) log.error({ shard }, "some questions from the time away stay unread");
      else if (stored.shard !== undefined) await this.read(unread, stored, stored.shard);
      if (unread.isOver()) return;
      session.isCaughtUp = true;
      this.marks.setShard(shard, signedInAt);
      await this.save();
      log.info({ shard }, "caught up with Discord");
    };
    await persevere("Reading what was said while Dove was away", attempt, stop, log);
  }

  /**
   * A mark advances only when a message arrives, and not with time: a dead connection looks
   * like a quiet one for a while.
   */
  heard({ guild, channel, author, createdTimestamp }: Message): void {
    const shard = guild?.shardId ?? 0;
    const { client, isCaughtUp } = this.sessions.get(shard) ?? {};
    if (!isCaughtUp || client?.ws.shards.get(shard)?.status !== Status.Ready) return;
    this.marks.setShard(shard, createdTimestamp);
    if (channel.isThread() && author.id === client.user?.id) this.marks.setChannel(channel, createdTimestamp);
  }

  /** Saves the marks regularly until the returned function is called, which saves them a last time. */
  keepSaving(): () => Promise<void> {
    const onError = (err: unknown) => this.core.log.warn({ err }, "how far Discord was read could not be stored");
    const saving = repeat(SAVE_EVERY, () => this.marks.save(() => this.storing.ended()), onError);
    const dropping = repeat(HOUR, () => this.marks.dropOld(), onError);
    this.saving = saving;
    return () => Promise.all([saving(), dropping()]).then(saving.runNow);
  }

  /** A save that is already running has older marks, so a second save must follow it. */
  private async save(): Promise<void> {
    await this.saving?.runNow();
    await this.saving?.runNow();
  }

  /** Reads the channels in `unread`, and removes each one when it is done. Throws if any is left. */
  private async read(unread: Unread, stored: StoredMarks, shardMark: number): Promise<void> {
    const { guilds, channels, isOver } = unread;
    const marksOf = (id: string) => ({ shard: shardMark, channel: stored.channel(id) });
    for (const guild of guilds) {
      if (!guild.available) continue;
      guilds.delete(guild);
      channels.push(...channelsWithNews(guild, marksOf));
    }
    likeliestFirst(channels);
    let failures: unknown[] = [];
    const keepReading = async () => {
      while (!isOver() && failures.length < FAILURES_IN_A_ROW) {
        const channel = channels.shift();
        if (!channel) return;
        try {
          const newest = lastMessageAt(channel);
          for (const each of await missedIn(this.api, channel, marksOf(channel.id)))
            await this.core.inbox.receive(each);
          this.marks.setChannel(channel, newest);
          failures = [];
        } catch (error) {
          channels.push(channel);
          failures.push(error);
        }
      }
    };
    await Promise.all(Array.from({ length: CHANNELS_AT_ONCE }, keepReading));
    if (isOver()) return;
    if (channels.length) throw failures.at(-1) ?? new Error("A channel could not be read");
    if (guilds.size) throw new Error("A server is unavailable");
  }
}
