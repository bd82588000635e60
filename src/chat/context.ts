// Works out what the asker means, from their message and what it points at.
import { leansOnThread, type Question } from "../answers/question.ts";
import { abridge } from "../attachments/abridge.ts";
import { plural } from "../common/text.ts";
import { HOUR } from "../common/time.ts";
import type { Log } from "../log.ts";
import { librariesAskedAbout } from "../stack/asked.ts";
import type { Turn } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import { cleaned } from "./asked.ts";
import { type Asked, isInThread, LONGEST_QUESTION, messageIdOf, questionId, threadId } from "./incoming.ts";
import { isBare, looksLikeQuestion } from "./intent.ts";
import type { ChatMessage, FileReference, Platform } from "./platform.ts";
import { type NearbyMessages, surroundingsOf, wholeTextOf } from "./surroundings.ts";

const TURNS_REPLAYED = 8;
/** In characters: for a thread's first message, for each later one, and for all later ones. */
const ROOM = { first: 6000, each: 3000, later: 8000 };
/** Where there are no threads, only the turns within this time count as the conversation. */
const CONVERSATION_GAP = 12 * HOUR;

export interface QuestionInContext {
  /** Its files are not read yet. */
  question: Omit<Question, "history"> & { history: Turn[]; remarks: string[] };
  /** The files of the question, and of the message that it refers to. */
  files: FileReference[];
  /** The thread's files that no earlier turn has stored, newest first. */
  threadFiles: FileReference[];
  /** The question means nothing without a message that Dove can't see. */
  isBlind: boolean;
}

async function historyOf(asked: Asked, { conversations }: Pick<Store, "conversations">): Promise<Turn[]> {
  const { place, setting } = asked;
  const turns = await conversations.lastTurns(asked.conversation, TURNS_REPLAYED);
  if (setting === "channel") return turns;
  if (!isInThread(place, messageIdOf(asked)))
    return turns.filter((turn) => turn.createdAt > Date.now() - CONVERSATION_GAP);
  // A reply in the thread of an earlier direct message continues that message's conversation.
  const first = await conversations.turn(questionId(place, place.thread ?? ""));
  return first ? [first, ...turns.filter(({ id }) => id !== first.id)] : turns;
}

/**
 * For a mention with no words, finds the message to answer: the thread's question, or a new one
 * since Dove's last answer.
 */
function questionIn({ earlier, sinceDove }: NearbyMessages, isAnswered: boolean): ChatMessage | undefined {
  const asks = (message: ChatMessage) => message.isHidden || looksLikeQuestion(wholeTextOf(message));
  if (isAnswered) return sinceDove.findLast(asks) ?? sinceDove.at(-1);
  const people = earlier.filter(({ byDove }) => !byDove);
  const [first] = people;
  return first && !asks(first) ? (people.findLast(asks) ?? first) : first;
}

/** Keeps the first message, which names the subject, and as many of the latest messages as fit. */
function transcriptOf(messages: ChatMessage[]): { text: string; isCut: boolean } {
  const [first = "", ...rest] = messages.map(wholeTextOf).filter(Boolean);
  const kept: string[] = [];
  let room = ROOM.later;
  for (const words of rest.toReversed()) {
    const line = abridge(cleaned(words), ROOM.each);
    room -= line.length;
    if (room < 0) break;
    kept.unshift(line);
  }
  return { text: [abridge(cleaned(first), ROOM.first), ...kept].join("\n"), isCut: kept.length < rest.length };
}

function remarksOn({ repliedTo, sinceDove, unread }: NearbyMessages, isCut: boolean): string[] {
  // Hidden messages from before Dove's last answer were already reported in that answer.
  const hidden = sinceDove.filter(({ isHidden }) => isHidden).length;
  return [
    repliedTo?.isHidden && "I can't see the message that this one replies to.",
    unread === "all" && "I couldn't read the rest of this thread just now.",
    (unread === "some" || isCut) && "This thread is long, so I read only a part of it.",
    hidden > 0 &&
      `I can't see ${plural(hidden, "message")} in this thread. Ask Dove, in a message's menu, shows it to me.`,
  ].filter((remark) => typeof remark === "string");
}

export async function inContext(
  asked: Asked,
  store: Pick<Store, "conversations" | "channels">,
  platform: Platform,
  log: Log,
): Promise<QuestionInContext> {
  const { place, unasked } = asked;
  const [history, choices, thread] = await Promise.all([
    historyOf(asked, store),
    store.channels.get(place),
    isInThread(place, messageIdOf(asked)) ? store.conversations.thread(threadId(place)) : undefined,
  ]);
  const around = await surroundingsOf(asked, { history, thread }, platform, log);

  const hasNoWords = isBare(asked.text);
  const bringsMore = Boolean(asked.quoted || asked.files);
  // A reply with no words to Dove's own answer does not make that answer the question.
  const repliedTo = hasNoWords && around.repliedTo?.byDove ? undefined : around.repliedTo;
  const target = repliedTo ?? (hasNoWords && !bringsMore ? questionIn(around, history.length > 0) : undefined);
  const quoted = [asked.quoted, target && abridge(cleaned(wholeTextOf(target)), LONGEST_QUESTION)]
    .filter(Boolean)
    .join("\n\n");
  const text = hasNoWords ? quoted : asked.text;

  const others = around.earlier.filter((message) => message !== target);
  const said = transcriptOf(others);
  const context: Question["context"] = thread?.context
    ? { text: thread.context, from: "digest" }
    : !thread && said.text
      ? { text: said.text, from: "people" }
      : undefined;

  const missesThread = around.unread === "all" || Boolean(others[0]?.isHidden || others.at(-1)?.isHidden);
  const needsThread = hasNoWords || (!history.length && !thread?.context && leansOnThread(text));
  const isBlind = target ? Boolean(target.isHidden) : !bringsMore && needsThread && missesThread;

  const subjects = [text, quoted, ...history.map((turn) => turn.question)];
  return {
    question: {
      text,
      quoted: hasNoWords ? undefined : quoted || undefined,
      history,
      context,
      asides: (thread && said.text) || undefined,
      unasked,
      instructions: choices.instructions ?? undefined,
      libraries: choices.stack?.length ? librariesAskedAbout(subjects, choices.stack) : [],
      remarks: remarksOn({ ...around, repliedTo }, said.isCut),
    },
    files: [...(asked.files ?? []), ...(target?.files ?? [])],
    threadFiles: others.toReversed().flatMap(({ files }) => files),
    // The refusal tells the asker to use Ask Dove, so a question from Ask Dove must never get that refusal.
    isBlind: isBlind && !asked.picked,
  };
}
