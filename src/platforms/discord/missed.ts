import {
  type APIMessage,
  ComponentType,
  type Guild,
  type GuildBasedChannel,
  type GuildTextBasedChannel,
  Message,
  PermissionFlagsBits as Permission,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import { type Incoming, questionId } from "../../chat/incoming.ts";
import { actionOf } from "../../chat/reply.ts";
import { DAY, MINUTE } from "../../common/time.ts";
import { type DiscordApi, DiscordRefused } from "./api.ts";
import { PAGE } from "./history.ts";
import { incomingOf } from "./messages.ts";

/**
 * Dove starts reading this much earlier, in case a clock is wrong or events came out of order. The inbox drops repeats.
 */
const OVERLAP = 2 * MINUTE;
const FARTHEST_BACK = DAY;
const MOST_PAGES = 10;

/** The times up to which Dove has read a channel's shard, and the channel itself. */
export interface ReadUntil {
  shard: number;
  channel?: number;
}

/** A channel's own mark is the time of a message in it, so it needs no overlap. */
const startOf = (guild: Guild, { shard, channel = 0 }: ReadUntil): number =>
  Math.max(shard - OVERLAP, channel + 1, Date.now() - FARTHEST_BACK, guild.joinedTimestamp);

export const lastMessageAt = ({ lastMessageId }: GuildTextBasedChannel): number =>
  SnowflakeUtil.timestampFrom(lastMessageId ?? "0");

/** A new session gives the id of each channel's last message, so a quiet channel needs no request. */
export function channelsWithNews(guild: Guild, marksOf: (channel: string) => ReadUntil): GuildTextBasedChannel[] {
  return [...guild.channels.cache.values()]
    .filter(isReadable)
    .filter((channel) => lastMessageAt(channel) >= startOf(guild, marksOf(channel.id)));
}

/**
 * Sorts in place: the channels that hold a thread of Dove's, then those threads, then the rest. Newest first in each.
 */
export function likeliestFirst(channels: GuildTextBasedChannel[]): void {
  const guilds = new Set(channels.map(({ guild }) => guild));
  const ranks = new Map<string | null, number>();
  for (const each of [...guilds].flatMap((guild) => [...guild.channels.cache.values()])) {
    if (each.isThread() && each.ownerId === each.client.user.id) ranks.set(each.parentId, 2).set(each.id, 1);
  }
  const rankOf = ({ id }: GuildTextBasedChannel) => ranks.get(id) ?? 0;
  channels.sort((a, b) => rankOf(b) - rankOf(a) || lastMessageAt(b) - lastMessageAt(a));
}

/** The missed messages to pass to the inbox, oldest first. */
export async function missedIn(api: DiscordApi, channel: GuildTextBasedChannel, marks: ReadUntil): Promise<Incoming[]> {
  const [since, heardUntil] = [startOf(channel.guild, marks), marks.shard];
  const history = await historyOf(api, channel, since);
  const missed: Incoming[] = [];
  for (const message of history) {
    const incoming = incomingOf(message);
    if (!incoming) continue;
    const isMention = incoming.addressed === "dove";
    // A message that Dove received and ignored is not judged again: the settings or its text may have changed.
    if (message.createdTimestamp <= heardUntil && (!isMention || message.editedTimestamp)) continue;
    // The history is checked for an answer, because the store may be an old backup, or another Dove may have answered.
    const { thread } = message;
    if (thread?.ownerId === channel.client.user.id) continue;
    const replies = thread && isMention && isReadable(thread) ? await historyOf(api, thread, since) : history;
    if (!replies.some((reply) => answers(reply, incoming)))
      missed.push({ ...incoming, sentAt: message.createdTimestamp });
  }
  return missed;
}

/** Whether Dove's message answers the question: it replies to it, or its vote buttons hold the question's id. */
function answers({ author, client, reference, components }: Message, { id, place }: Incoming): boolean {
  if (author.id !== client.user.id) return false;
  const buttons = components.flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []));
  return (
    reference?.messageId === id ||
    buttons.some(({ customId }) => actionOf(customId ?? "").includes(questionId(place, id)))
  );
}

/** Checked first, because Discord bans a bot that makes too many refused requests. */
function isReadable(channel: GuildBasedChannel): channel is GuildTextBasedChannel {
  const needed = [Permission.ViewChannel, Permission.ReadMessageHistory];
  if (channel.isVoiceBased()) needed.push(Permission.Connect);
  return channel.isTextBased() && Boolean(channel.permissionsFor(channel.client.user)?.has(needed));
}

/** Oldest first. Of a very busy channel, only the newest messages are read. */
async function historyOf(api: DiscordApi, channel: GuildTextBasedChannel, since: number): Promise<Message[]> {
  const newestFirst: Message[] = [];
  try {
    for (let pages = 0; pages < MOST_PAGES; pages++) {
      const before = newestFirst.at(-1)?.id;
      const query = new URLSearchParams({ limit: String(PAGE), ...(before && { before }) });
      await api.traffic.yieldToAnswers();
      const page = await api.call<APIMessage[]>((rest) => rest.get(Routes.channelMessages(channel.id), { query }));
      const wanted = page
        .filter(({ id }) => SnowflakeUtil.timestampFrom(id) >= since)
        // `channel.messages.fetch` would build these too, but through a second rate limiter.
        .map((raw): Message => Reflect.construct(Message, [channel.client, raw]));
      newestFirst.push(...wanted);
      if (wanted.length < PAGE) break;
    }
  } catch (error) {
    // The channel is deleted or closed to Dove, so a retry can't help.
    if (!(error instanceof DiscordRefused)) throw error;
  }
  return newestFirst.reverse();
}
