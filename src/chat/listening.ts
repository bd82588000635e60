// Decides which messages Dove answers without a mention, and records when others write in its threads.
import type { Thread } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import { isTooLong } from "./asked.ts";
import { type Incoming, questionId } from "./incoming.ts";
import { isCourtesy, looksLikeQuestion } from "./intent.ts";
import { withdraw } from "./question-jobs.ts";

const hasAutoanswer = async ({ channels }: Store, { place }: Incoming): Promise<boolean> =>
  (await channels.withAutoanswer(place.workspace)).includes(place.channel);

const saysNothing = ({ text, quoted, files }: Incoming): boolean => !quoted && !files?.length && isCourtesy(text);

/** Whether autoanswer should try a new top-level message. In a forum, every post is a question. */
export async function invitesAnswer(store: Store, incoming: Incoming): Promise<boolean> {
  const { text, quoted = "", isForumPost } = incoming;
  if (!(isForumPost || looksLikeQuestion(text || quoted)) || isTooLong(text)) return false;
  return hasAutoanswer(store, incoming);
}

/**
 * In Dove's thread, two people need no mention: the one who started it, and the one whom Dove answered last. With
 * autoanswer, that ends once another person has replied, because the asker is then talking to them.
 */
export async function followsUp(store: Store, incoming: Incoming, thread: Thread | undefined): Promise<boolean> {
  if (!thread || saysNothing(incoming)) return false;
  if (thread.hasOthers && (await hasAutoanswer(store, incoming))) return false;
  if (thread.asker === incoming.person) return true;
  const [last] = await store.conversations.lastTurns(thread.conversation, 1);
  return last?.person === incoming.person;
}

/** Records that someone wrote in a thread. Their text is not stored. */
export async function noteReply(
  store: Store,
  incoming: Incoming,
  thread: Thread | undefined,
  isForDove: boolean,
): Promise<void> {
  const { place, person, text } = incoming;
  if (!thread) {
    // Another person replied before the autoanswer appeared, so the autoanswer is cancelled.
    const id = questionId(place, place.thread ?? "");
    return withdraw(store, id, "silent", (asked) => Boolean(asked.unasked) && asked.person !== person);
  }
  // An empty text counts as a reply, because the platform may be hiding its content.
  const isAside = !isForDove && !(text && saysNothing(incoming));
  const isNewcomer = !thread.hasOthers && thread.asker !== null && thread.asker !== person;
  if (!isAside && !isNewcomer) return;
  await store.conversations.updateThread(thread.id, {
    ...(isAside && { asideAt: Date.now() }),
    ...(isNewcomer && { hasOthers: true }),
  });
}
