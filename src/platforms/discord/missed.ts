import {
  ComponentType,
  DiscordAPIError,
  type Guild,
  type GuildBasedChannel,
  type GuildTextBasedChannel,
  type Message,
  PermissionFlagsBits as Permission,
  SnowflakeUtil,
} from "discord.js";
import { type Incoming, questionId } from "../../chat/incoming.ts";
import { actionOf } from "../../chat/reply.ts";
import { DAY, MINUTE } from "../../common/time.ts";
import { PAGE } from "./history.ts";
import { incomingOf } from "./messages.ts";

/** For a clock that is off, and for a message that was heard but not yet stored. The inbox drops what it has had. */
const OVERLAP = 2 * MINUTE;
const FARTHEST_BACK = DAY;
const MOST_PAGES = 10;

const startOf = (guild: Guild, heardUntil: number): number =>
  Math.max(heardUntil - OVERLAP, Date.now() - FARTHEST_BACK, guild.joinedTimestamp);

/** A session begins with each channel's last message, so a quiet one costs no request. */
export function channelsWithNews(guild: Guild, heardUntil: number): GuildTextBasedChannel[] {
  return [...guild.channels.cache.values()]
    .filter(isReadable)
    .filter(({ lastMessageId }) => SnowflakeUtil.timestampFrom(lastMessageId ?? "0") >= startOf(guild, heardUntil));
}

/** The messages that the inbox should still see, oldest first. */
export async function missedIn(channel: GuildTextBasedChannel, heardUntil: number): Promise<Incoming[]> {
  const since = startOf(channel.guild, heardUntil);
  const history = await historyOf(channel, since);
  const missed: Incoming[] = [];
  for (const message of history) {
    const incoming = incomingOf(message);
    if (!incoming || incoming.addressed === "others") continue;
    const isMention = incoming.addressed === "dove";
    // What Dove heard and left alone is not judged anew, by rules or words that may have changed since.
    if (message.createdTimestamp <= heardUntil && (!isMention || message.editedTimestamp)) continue;
    // The store does not know every answer: it may come from a backup, or another Dove may have stood in.
    const { thread } = message;
    if (thread?.ownerId === channel.client.user.id) continue;
    const replies = thread && isMention && isReadable(thread) ? await historyOf(thread, since) : history;
    if (!replies.some((reply) => answers(reply, incoming)))
      missed.push({ ...incoming, sentAt: message.createdTimestamp });
  }
  return missed;
}

/** An answer's vote buttons name its question. */
function answers({ author, client, reference, components }: Message, { id, place }: Incoming): boolean {
  if (author.id !== client.user.id) return false;
  const buttons = components.flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []));
  return (
    reference?.messageId === id ||
    buttons.some(({ customId }) => actionOf(customId ?? "").includes(questionId(place, id)))
  );
}

/** Refused requests count towards a ban. */
function isReadable(channel: GuildBasedChannel): channel is GuildTextBasedChannel {
  const needed = [Permission.ViewChannel, Permission.ReadMessageHistory];
  if (channel.isVoiceBased()) needed.push(Permission.Connect);
  return channel.isTextBased() && Boolean(channel.permissionsFor(channel.client.user)?.has(needed));
}

/** Oldest first. Of a channel that has been very busy, only the newest. */
async function historyOf(channel: GuildTextBasedChannel, since: number): Promise<Message[]> {
  const newestFirst: Message[] = [];
  try {
    for (let pages = 0; pages < MOST_PAGES; pages++) {
      const page = await channel.messages.fetch({ before: newestFirst.at(-1)?.id, limit: PAGE, cache: false });
      const wanted = [...page.values()].filter(({ createdTimestamp }) => createdTimestamp >= since);
      newestFirst.push(...wanted);
      if (wanted.length < PAGE) break;
    }
  } catch (error) {
    // The channel is gone or closed to Dove, and would be again.
    if (!(error instanceof DiscordAPIError && error.code)) throw error;
  }
  return newestFirst.reverse();
}
