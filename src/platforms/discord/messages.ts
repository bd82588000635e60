import { setTimeout as sleep } from "node:timers/promises";
import { cleanContent, type Message, MessageType } from "discord.js";
import type { Incoming } from "../../chat/incoming.ts";
import { isCourtesy } from "../../chat/intent.ts";
import type { Platform } from "../../chat/platform.ts";
import { BROKEN } from "../../chat/wording.ts";
import { SECOND } from "../../common/time.ts";
import type { Core } from "../adapter.ts";
import { locate } from "./places.ts";

const WAITS = [1, 2, 4, 8, 15].map((seconds) => seconds * SECOND);

export function incomingOf(message: Message): Incoming | undefined {
  const { author, mentions, guild, channel, content } = message;
  const isReply = message.type === MessageType.Reply;
  if (author.bot || message.webhookId || !(isReply || message.type === MessageType.Default)) return undefined;
  const self = message.client.user.id;
  // Discord's picker offers the bot's own role under the same name. Other roles that it holds don't count.
  const role = guild?.roles.botRoleFor(self)?.id;
  const rest = content.replace(new RegExp(`<@(?:!?${self}|&${role})>[:,]?`, "g"), "");
  const byRole = role !== undefined && mentions.roles.has(role);
  const isReplyToDove = mentions.repliedUser?.id === self;
  const namesDove = byRole || rest !== content;
  const namesOthers = mentions.everyone || mentions.roles.size > 0 || mentions.users.some(({ id }) => id !== self);
  if (isReplyToDove && !namesDove && isCourtesy(content)) return undefined;

  const isForDove = !message.guildId || namesDove || (isReplyToDove && !namesOthers);
  const isForOthers = namesOthers || (mentions.repliedUser && mentions.repliedUser.id !== author.id);
  // `cleanContent` would look a channel up in every server that Dove is in.
  const named = rest.replace(/<#(\d+)>/g, (_, id) => `#${guild?.channels.cache.get(id)?.name ?? "channel"}`);
  const text = cleanContent(named, channel).trim();
  // A forum post's title is often the question itself.
  const isForumPost = channel.isThread() && channel.id === message.id;
  return {
    id: message.id,
    ...locate(message, author.id),
    person: author.id,
    text: isForumPost ? `${channel.name}\n\n${text}`.trim() : text,
    addressed: isForDove ? "dove" : isForOthers ? "others" : "nobody",
    // In a thread or a direct message, Dove's own answers are already the history.
    repliesTo: isReply && !(isReplyToDove && (channel.isThread() || !guild)) ? message.reference?.messageId : undefined,
    hasFiles: message.attachments.size > 0,
    unreadable: byRole && !content,
  };
}

/** Discord sends a message only once, so while the store fails Dove retries by itself, and in the end tells the asker. */
export async function receiveMessage(
  message: Message,
  platform: Platform,
  { inbox, config, log }: Core,
): Promise<void> {
  const incoming = incomingOf(message);
  if (!incoming) return;
  if (!message.guildId && config.DOVE_ALLOWED_WORKSPACES) incoming.mayBeOutsider = true;
  for (const wait of WAITS) {
    try {
      return await inbox.receive(incoming);
    } catch (err) {
      log.error({ err }, "a Discord message could not be stored");
      await sleep(wait);
    }
  }
  await inbox.receive(incoming).catch(async () => {
    if (incoming.addressed === "dove") await platform.whisper(incoming.place, incoming.person, BROKEN, incoming.id);
  });
}
