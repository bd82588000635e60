import { setTimeout as sleep } from "node:timers/promises";
import { cleanContent, GatewayIntentBits, type Message, MessageType, type PartialMessage } from "discord.js";
import type { Incoming } from "../../chat/incoming.ts";
import { isCourtesy } from "../../chat/intent.ts";
import type { ChatMessage, Platform } from "../../chat/platform.ts";
import { BROKEN } from "../../chat/wording.ts";
import { DAY, SECOND } from "../../common/time.ts";
import type { Core } from "../adapter.ts";
import { chatMessageOf, rawOf, withTitle } from "./contents.ts";
import { locate } from "./places.ts";

const WAITS = [1, 2, 4, 8, 15].map((seconds) => seconds * SECOND);

/** Discord's picker offers the bot's own role under the same name. Other roles that it holds don't count. */
const ownRole = ({ guild, client }: Message): string | undefined => guild?.roles.botRoleFor(client.user.id)?.id;

const withoutDove = (message: Message): string =>
  message.content.replace(new RegExp(`<@(?:!?${message.client.user.id}|&${ownRole(message)})>[:,]?`, "g"), "");

const isByRole = (message: Message): boolean => message.mentions.roles.has(ownRole(message) ?? "");
const namesDove = (message: Message): boolean => isByRole(message) || withoutDove(message) !== message.content;
const startsForumPost = ({ id, channelId }: Message): boolean => id === channelId;

/** A message from an event or a menu, with people's and channels' names in place of their ids. */
export function readMessage(message: Message): ChatMessage {
  const { guild, channel, client } = message;
  const seesContent = client.options.intents.has(GatewayIntentBits.MessageContent);
  // `cleanContent` would look a channel up in every server that Dove is in.
  const named = withoutDove(message).replace(
    /<#(\d+)>/g,
    (_, id) => `#${guild?.channels.cache.get(id)?.name ?? "channel"}`,
  );
  const read = {
    ...chatMessageOf(rawOf(message), client.user.id, seesContent || !message.guildId),
    text: (channel ? cleanContent(named, channel) : named).trim(),
  };
  // A forum post's title is often the question itself.
  return startsForumPost(message) && channel?.isThread() ? withTitle(read, channel.name) : read;
}

export function incomingOf(message: Message): Incoming | undefined {
  const { author, mentions, guild, channel } = message;
  const isReply = message.type === MessageType.Reply;
  if (author.bot || message.webhookId || !(isReply || message.type === MessageType.Default)) return undefined;
  const self = message.client.user.id;
  const { text, quoted, files, repliesTo, isHidden } = readMessage(message);
  const isReplyToDove = mentions.repliedUser?.id === self;
  const isMention = namesDove(message);
  const namesOthers = mentions.everyone || mentions.roles.size > 0 || mentions.users.some(({ id }) => id !== self);
  const isEmpty = !quoted && !files.length;
  if (isReplyToDove && !isMention && !isHidden && isEmpty && isCourtesy(text)) return undefined;

  const isForDove = !message.guildId || isMention || (isReplyToDove && !namesOthers);
  const isForOthers = namesOthers || (mentions.repliedUser && mentions.repliedUser.id !== author.id);
  const hasHiddenForward = message.messageSnapshots.size > 0 && isEmpty;
  return {
    id: message.id,
    ...locate(message, author.id),
    person: author.id,
    text,
    quoted,
    files,
    addressed: isForDove ? "dove" : isForOthers ? "others" : "nobody",
    // In a thread or a direct message, Dove's own answers are already the history.
    repliesTo: isReply && !(isReplyToDove && (channel.isThread() || !guild)) ? repliesTo : undefined,
    isForumPost: startsForumPost(message),
    withheld: hasHiddenForward
      ? "hidden forward"
      : !isHidden
        ? undefined
        : isByRole(message)
          ? "role mention"
          : "silent reply",
  };
}

/**
 * Discord does not send the text from before an edit, so Dove can't tell whether the mention is new.
 * The inbox drops repeats, but remembers them only for some days, so edits of older messages are ignored.
 */
export function mayHaveGainedMention(message: Message | PartialMessage): message is Message {
  if (message.partial || !message.guildId || !message.editedTimestamp) return false;
  return message.createdTimestamp > Date.now() - DAY && namesDove(message);
}

/** Discord sends a message only once. So if storing it fails, Dove retries, and tells the asker if all retries fail. */
export async function receiveMessage(
  message: Message,
  platform: Platform,
  { inbox, config, log }: Core,
  isEdit = false,
): Promise<void> {
  const read = incomingOf(message);
  if (!read) return;
  const incoming = { ...read, isEdit };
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

export async function receiveDeletion(message: Message | PartialMessage, { inbox }: Core): Promise<void> {
  const { channel, id } = message;
  // The event names no author. In a direct message, only the other person can have asked.
  const person = "recipientId" in channel ? channel.recipientId : "";
  await inbox.deleted({ place: locate(message, person).place, id });
}
