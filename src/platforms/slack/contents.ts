// Reads a Slack message: its text, its blocks, what it forwards, and its files.
import type { ChatMessage, FileReference } from "../../chat/platform.ts";
import { actionOf } from "../../chat/reply.ts";
import { typedText } from "./dialects.ts";

export interface SlackFile {
  id?: string;
  name?: string;
  title?: string;
  size?: number;
  url_private?: string;
  url_private_download?: string;
}

/** Slack's older message layout. Forwards, link previews and many apps' alerts still use it. */
interface LegacyAttachment {
  pretext?: string;
  title?: string;
  text?: string;
  fallback?: string;
  fields?: { title?: string; value?: string }[];
  blocks?: unknown;
  message_blocks?: { message?: { blocks?: unknown } }[];
  files?: SlackFile[];
}

/** The fields of a message that events, history and a message's menu all have. */
export interface SlackMessage {
  ts: string;
  thread_ts?: string;
  subtype?: string;
  user?: string;
  bot_id?: string;
  text?: string;
  blocks?: unknown;
  attachments?: LegacyAttachment[];
  files?: SlackFile[];
}

const CONTROLS = /^(?:actions|context_actions|button|overflow|input|.*_select)$/;
/** Block types whose elements are the pieces of one line. */
const RUNS = /^rich_text_(?:section|preformatted|quote)$/;

/** The words of any block. Every kind keeps them under a few common keys, so a new kind is read too. */
function wordsOf(node: unknown): string {
  if (Array.isArray(node)) return node.map(wordsOf).filter(Boolean).join("\n");
  if (typeof node !== "object" || !node) return "";
  const { type, text, url, elements, rows, ...rest } = node as Record<string, unknown>;
  if (CONTROLS.test(String(type))) return "";
  if (type === "link") return text && text !== url ? `${text} (${url})` : String(url);
  if (typeof text === "string") return type === "mrkdwn" ? typedText(text) : text;
  if (RUNS.test(String(type)) && Array.isArray(elements)) return elements.map(wordsOf).join("");
  if (Array.isArray(rows)) return rows.map((row) => [row].flat().map(wordsOf).join(" | ")).join("\n");
  return wordsOf([text, elements, ...Object.values(rest)]);
}

function attachedWords(attachment: LegacyAttachment): string {
  const { pretext, title, text, fields = [], fallback = "", blocks, message_blocks: forwarded = [] } = attachment;
  const lines = [pretext, title, text, ...fields.map(({ title, value }) => [title, value].filter(Boolean).join(": "))];
  const inBlocks = wordsOf([blocks, text ? [] : forwarded.map(({ message }) => message?.blocks)]);
  return [...lines.map((line) => typedText(line ?? "")), inBlocks].filter(Boolean).join("\n") || typedText(fallback);
}

export function referenceTo({
  id = "",
  name,
  title,
  size,
  url_private,
  url_private_download,
}: SlackFile): FileReference {
  return { id, name: name ?? title ?? "a file", size, url: url_private_download ?? url_private };
}

const MENTION = /<@(\w+)(?:\|[^>]*)?>[:,]?/g;

const withoutMention = (text: string, user: string): string =>
  text.replace(MENTION, (mention, mentioned) => (mentioned === user ? "" : mention));

export const mentions = ({ text = "" }: Pick<SlackMessage, "text">, botUser: string): boolean =>
  withoutMention(text, botUser) !== text;

export function chatMessageOf(message: SlackMessage, botUser: string): ChatMessage {
  const { ts, user, bot_id, text = "", blocks, attachments = [], files = [] } = message;
  const byDove = user === botUser;
  // A deleted message that has replies stays, as "This message was deleted."
  if (message.subtype === "tombstone") return { id: ts, text: "", files: [] };
  const typed = typedText(withoutMention(text, botUser)).trim();
  // A person's blocks repeat their text. An app's text is often only a summary for notifications.
  const drawn = bot_id || !text ? wordsOf(blocks).trim() : "";
  const squeezed = (words: string) => words.replace(/[^\p{L}\p{N}]+/gu, "");
  const repeats = (whole: string, part: string) => squeezed(whole).includes(squeezed(part));
  const words = !drawn
    ? typed
    : byDove || repeats(drawn, typed)
      ? drawn
      : repeats(typed, drawn)
        ? typed
        : `${typed}\n${drawn}`;
  return {
    id: ts,
    text: words,
    quoted: attachments.map(attachedWords).filter(Boolean).join("\n\n") || undefined,
    files: [...files, ...attachments.flatMap((each) => each.files ?? [])].map(referenceTo),
    byDove,
    turn: byDove ? actionOf(JSON.stringify(blocks ?? []).match(/"(ask:[\w:-]+)"/)?.[1] ?? "")[1] : undefined,
  };
}
