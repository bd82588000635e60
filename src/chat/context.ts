import type { Question } from "../answers/question.ts";
import { clip, printable } from "../common/text.ts";
import { HOUR, SECOND, within } from "../common/time.ts";
import type { Log } from "../log.ts";
import { librariesAskedAbout } from "../stack/asked.ts";
import type { Store } from "../store/store.ts";
import { type Asked, threadId } from "./incoming.ts";
import { holdsKey } from "./intent.ts";
import type { Platform } from "./platform.ts";

const TURNS_REPLAYED = 8;
const LONGEST_CONTEXT = 6000;
/** Without threads, only time tells one conversation from the next. */
const CONVERSATION_GAP = 12 * HOUR;

/** A question with what was said before it. Where the platform won't tell that, it goes without. */
export async function inContext(
  asked: Asked,
  { conversations, channels }: Pick<Store, "conversations" | "channels">,
  platform: Platform,
  log: Log,
): Promise<Question> {
  const { place, from, text, unasked, hasFiles, repliesTo, setting } = asked;
  const since = setting === "channel" ? 0 : Date.now() - CONVERSATION_GAP;
  const turns = await conversations.lastTurns(asked.conversation, TURNS_REPLAYED);
  const history = turns.filter((turn) => turn.createdAt > since);
  const choices = await channels.get(place);
  const libraries = librariesAskedAbout([text, ...history.map((turn) => turn.question)], choices.stack ?? []);
  const question = { text, unasked, hasFiles, instructions: choices.instructions ?? undefined, libraries, history };
  const thread = place.thread ? await conversations.thread(threadId(place)) : undefined;
  if (thread?.context) return { ...question, context: { text: thread.context, from: "digest" } };
  if (!("message" in from)) return question;

  // People's thread is read for each mention: they go on talking, and Dove keeps none of it.
  const isPeoples = place.thread && place.thread !== from.message && !thread && setting === "channel";
  const reading = isPeoples
    ? platform.readThread({ place, id: from.message })
    : repliesTo && platform.readMessage?.({ place, id: repliesTo }).then((quoted) => [quoted]);
  if (!reading) return question;
  const read = await within(3 * SECOND, reading).catch((err) => log.info({ err }, "earlier messages can't be read"));
  const lines = read?.filter((line) => line && !holdsKey(line));
  return lines?.length ? { ...question, context: { text: abridged(lines), from: "people" } } : question;
}

/** The opening message names the subject, and the last ones are what is being asked about. */
function abridged([first = "", ...rest]: string[]): string {
  const kept: string[] = [];
  let room = LONGEST_CONTEXT;
  for (const line of rest.map((each) => clip(each, LONGEST_CONTEXT / 3)).reverse()) {
    room -= line.length;
    if (room < LONGEST_CONTEXT / 3) break;
    kept.unshift(line);
  }
  return printable([clip(first, LONGEST_CONTEXT / 3), ...kept].join("\n"));
}
