// Reads the messages that a question may point at: the one that it replies to, and its thread.
import { SECOND, within } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Thread, Turn } from "../store/conversations.ts";
import { type Asked, isInThread, messageIdOf, questionId } from "./incoming.ts";
import { holdsKey } from "./intent.ts";
import type { ChatMessage, Platform } from "./platform.ts";

const PATIENCE = 3 * SECOND;

export interface NearbyMessages {
  /** If the message could not be read, this is a placeholder with `isHidden` set. */
  repliedTo?: ChatMessage;
  /** The thread's messages that Dove has not stored, oldest first. */
  earlier: ChatMessage[];
  /** Those of `earlier` that came after Dove's last answer. */
  sinceDove: ChatMessage[];
  /** Set if the thread was needed, and could not be read whole. */
  unread?: "all" | "some";
}

export const wholeTextOf = ({ text, quoted }: Pick<ChatMessage, "text" | "quoted">): string =>
  [text, quoted].filter(Boolean).join("\n\n");

/** Slack may allow one history call a minute, so a thread is read only if it has messages that Dove has not stored. */
function needsThread(asked: Asked, history: Turn[], thread: Thread | undefined): boolean {
  const { place, setting } = asked;
  if (!isInThread(place, messageIdOf(asked))) return false;
  if (setting === "direct") return !history.some(({ id }) => id === questionId(place, place.thread ?? ""));
  return !thread || Boolean(thread.asideAt);
}

/** Reads the message that the question replies to, and its thread if needed. It never throws. */
export async function surroundingsOf(
  asked: Asked,
  { history, thread }: { history: Turn[]; thread: Thread | undefined },
  platform: Platform,
  log: Log,
): Promise<NearbyMessages> {
  const { place, repliesTo } = asked;
  const attempt = <Read>(reading: Promise<Read>) =>
    within(PATIENCE, reading).catch((err) => void log.info({ err }, "earlier messages can't be read"));
  const isNeeded = needsThread(asked, history, thread);
  const [replied, read] = await Promise.all([
    repliesTo && platform.readMessage ? attempt(platform.readMessage({ place, id: repliesTo })) : undefined,
    isNeeded ? attempt(platform.readThread(place, messageIdOf(asked))) : undefined,
  ]);

  const messages = read?.messages ?? [];
  const answered = new Set(history.map(({ id }) => id));
  const isNew = (message: ChatMessage) =>
    // Keep a first message by Dove if Dove has no record of the thread, as with a shared result.
    (!message.byDove || (message.id === place.thread && !thread)) &&
    message.id !== repliesTo &&
    !answered.has(questionId(place, message.id)) &&
    Boolean(message.isHidden || message.files.length || wholeTextOf(message)) &&
    !holdsKey(wholeTextOf(message));
  const hidden: ChatMessage = { id: repliesTo ?? "", text: "", files: [], isHidden: true };
  return {
    repliedTo: repliesTo && !(replied && holdsKey(wholeTextOf(replied))) ? (replied ?? hidden) : undefined,
    earlier: messages.filter(isNew),
    sinceDove: messages.slice(history.length ? messages.findLastIndex(({ byDove }) => byDove) + 1 : 0).filter(isNew),
    unread: isNeeded && !read ? "all" : read?.isPartial ? "some" : undefined,
  };
}
