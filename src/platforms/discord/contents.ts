// Reads a Discord message: its text, its embeds, what it forwards, and its files.
import { type APIEmbed, type APIMessage, type Message, MessageReferenceType } from "discord.js";
import type { ChatMessage } from "../../chat/platform.ts";
import { actionOf } from "../../chat/reply.ts";

interface RawContents {
  content?: string;
  embeds?: APIEmbed[];
  components?: unknown[];
  attachments?: { id: string; filename: string; size: number; url: string }[];
}

/** The fields of Discord's own JSON that Dove reads. */
export interface RawMessage extends RawContents, Pick<APIMessage, "id" | "channel_id"> {
  author: { id: string };
  message_reference?: { type?: MessageReferenceType; message_id?: string };
  message_snapshots?: { message: RawContents }[];
  sticker_items?: unknown[];
}

function rawContentsOf({ content, embeds, components, attachments }: Pick<Message, keyof RawContents>): RawContents {
  return {
    content: content ?? "",
    embeds: embeds?.map(({ data }) => data),
    components: components?.map((component) => component.toJSON()),
    attachments: attachments?.map(({ id, name, size, url }) => ({ id, filename: name, size, url })),
  };
}

/** Turns discord.js's message back into JSON, so that events and history are read by the same code. */
export function rawOf(message: Message): RawMessage {
  const { id, channelId, author, reference, messageSnapshots, stickers } = message;
  return {
    ...rawContentsOf(message),
    id,
    channel_id: channelId,
    author,
    message_reference: reference ? { type: reference.type, message_id: reference.messageId } : undefined,
    message_snapshots: messageSnapshots.map((snapshot) => ({ message: rawContentsOf(snapshot) })),
    sticker_items: [...stickers.values()],
  };
}

function embedWords({ author, title, description, fields = [], footer }: APIEmbed): string {
  const lines = [
    author?.name,
    title,
    description,
    ...fields.map(({ name, value }) => `${name}: ${value}`),
    footer?.text,
  ];
  return lines.filter(Boolean).join("\n");
}

/** The values under one key, at any depth of a message's components. */
function valuesOf(key: "content" | "custom_id", node: unknown): string[] {
  if (typeof node !== "object" || !node) return [];
  return Object.entries(node).flatMap(([name, value]) =>
    name === key && typeof value === "string" ? [value] : valuesOf(key, value),
  );
}

const extraWords = ({ embeds = [], components }: RawContents): string[] => [
  ...embeds.map(embedWords),
  ...valuesOf("content", components),
];

/** `seesContent` says whether Dove has the Message Content intent. Without it, others' messages arrive empty. */
export function chatMessageOf(raw: RawMessage, self: string, seesContent: boolean): ChatMessage {
  const { id, content = "", author, message_reference: reference } = raw;
  const forwarded = (raw.message_snapshots ?? []).map(({ message }) => message);
  const quoted = [...extraWords(raw), ...forwarded.flatMap((each) => [each.content, ...extraWords(each)])]
    .filter(Boolean)
    .join("\n\n");
  const files = [raw, ...forwarded]
    .flatMap(({ attachments = [] }) => attachments)
    .map(({ id: file, filename: name, size, url }) => ({
      id: file,
      name,
      size,
      url,
      message: `${raw.channel_id}/${id}`,
    }));
  const byDove = author.id === self;
  const vote = byDove ? valuesOf("custom_id", raw.components).find((each) => each.startsWith("ask:")) : undefined;
  return {
    id,
    text: content
      .replace(new RegExp(`<@!?${self}>[:,]?`, "g"), "")
      .replace(/<@[!&]?\d+>/g, "@someone")
      .trim(),
    quoted: quoted || undefined,
    files,
    repliesTo: reference?.type === MessageReferenceType.Forward ? undefined : reference?.message_id,
    isHidden: !seesContent && !byDove && !content && !quoted && !files.length && !raw.sticker_items?.length,
    byDove,
    turn: vote && actionOf(vote)[1],
  };
}

export const withTitle = (message: ChatMessage, title: string): ChatMessage => ({
  ...message,
  text: `${title}\n\n${message.text}`.trim(),
});
