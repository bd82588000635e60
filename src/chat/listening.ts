// Which messages Dove answers without a mention, and what it notes of the others.
import type { Thread } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import { isTooLong } from "./asked.ts";
import { type Incoming, questionId } from "./incoming.ts";
import { isCourtesy, looksLikeQuestion } from "./intent.ts";
import { withdraw } from "./question-jobs.ts";

const hasAutoanswer = async ({ channels }: Store, { place }: Incoming): Promise<boolean> =>
  (await channels.withAutoanswer(place.workspace)).includes(place.channel);

const saysNothing = ({ text, quoted, files }: Incoming): boolean => !quoted && !files?.length && isCourtesy(text);

/** A new top-level message. In a forum, every post is a question. */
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

/** Records that someone wrote in a thread, and none of their words. */
export async function noteReply(
  store: Store,
  incoming: Incoming,
  thread: Thread | undefined,
  isForDove: boolean,
): Promise<void> {
  const { place, person, text } = incoming;
  if (!thread) {
    // A person was quicker than an answer that nobody asked for.
    const id = questionId(place, place.thread ?? "");
    return withdraw(store, id, "silent", (asked) => Boolean(asked.unasked) && asked.person !== person);
  }
  // An empty text may be one that the platform hides, so it counts.
  const isAside = !isForDove && !(text && saysNothing(incoming));
  const isNewcomer = !thread.hasOthers && thread.asker !== null && thread.asker !== person;
  if (!isAside && !isNewcomer) return;
  await store.conversations.updateThread(thread.id, {
    ...(isAside && { asideAt: Date.now() }),
    ...(isNewcomer && { hasOthers: true }),
  });
}
