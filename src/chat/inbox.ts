import { InTurn } from "../common/in-turn.ts";
import { characters, hashOf, printable } from "../common/text.ts";
import { MINUTE } from "../common/time.ts";
import type { JobQueue, NewJob } from "../jobs/queue.ts";
import type { Log } from "../log.ts";
import type { Thread } from "../store/conversations.ts";
import type { Ticket } from "../store/jobs.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import { platformOf } from "../workspaces/ids.ts";
import type { Links } from "../workspaces/links.ts";
import type { Caller } from "./command.ts";
import { type Asked, type Incoming, LONGEST_QUESTION, questionId, threadId } from "./incoming.ts";
import { holdsKey, isCourtesy, looksLikeQuestion } from "./intent.ts";
import type { Platforms } from "./platforms.ts";
import { refuse } from "./refusals.ts";
import { notice, type Reply } from "./reply.ts";
import { KEY_IN_MESSAGE, NOT_SERVED, QUEUE_FULL, TOO_LONG } from "./wording.ts";

const MOST_WAITING = { inWorkspace: 500, inAll: 10_000 };

interface InboxServices {
  store: Store;
  queue: JobQueue;
  links: Links;
  budgets: Budgets;
  platforms: Platforms;
  log: Log;
}

const isTooLong = (text: string): boolean =>
  text.length > LONGEST_QUESTION && (text.length > 8 * LONGEST_QUESTION || characters(text).length > LONGEST_QUESTION);

/** Decides which messages are questions for Dove, and stores them. */
export class Inbox {
  private readonly inTurn = new InTurn();

  constructor(private readonly parts: InboxServices) {}

  /** Resolves once the message is safe to acknowledge, and throws if it could not be stored. */
  receive(incoming: Incoming): Promise<void> {
    const { place, id, setting } = incoming;
    const thread = threadId({ ...place, thread: setting === "channel" ? (place.thread ?? id) : undefined });
    return this.inTurn.run(thread, () => this.consider(incoming, thread));
  }

  /** A question typed after `/dove ask`. Returns why it was refused, if it was. */
  async ask({ id, place, setting, person, name }: Caller, text: string): Promise<Reply | undefined> {
    if (isTooLong(text)) return TOO_LONG;
    if (holdsKey(text)) return KEY_IN_MESSAGE;
    const known = place.thread ? await this.parts.store.conversations.thread(threadId(place)) : undefined;
    const thread = known?.conversation ?? threadId({ ...place, thread: place.thread ?? id });
    const conversation = conversationOf({ place, setting, person }, thread);
    const job = jobOf(id, { place, setting, person, conversation, text: printable(text), from: { name } });
    if (await this.isFull(place.workspace)) return QUEUE_FULL;
    await this.parts.queue.add(job);
    return undefined;
  }

  /** For the terminal, where nothing would be gained by answering after a restart. Returns how it went. */
  answerNow(incoming: Incoming): Promise<string | undefined> {
    return this.parts.queue.runNow(jobOf(incoming.id, askedIn(incoming, incoming.place.channel)));
  }

  private async consider(incoming: Incoming, thread: string): Promise<void> {
    const { store, queue, links } = this.parts;
    const { id, place, person, setting, addressed } = incoming;
    if (addressed === "others") return;
    const isTopLevel = !place.thread || place.thread === id;
    const known = isTopLevel ? undefined : await store.conversations.thread(thread);
    const unasked = addressed === "nobody" && isTopLevel;
    if (addressed === "nobody" && !(await (unasked ? this.invites(incoming) : this.followsUp(incoming, known)))) return;

    const job = jobOf(id, { ...askedIn(incoming, known?.conversation ?? thread), unasked });
    const refusal = links.serves(place.workspace) ? (await this.isFull(place.workspace)) && QUEUE_FULL : NOT_SERVED;
    if (refusal) {
      if ((await queue.dismiss(job)) && !unasked) this.refuse(incoming, refusal);
      return;
    }
    if (setting === "channel" && isTopLevel && !unasked) {
      await store.conversations.addThread({
        id: thread,
        workspace: place.workspace,
        conversation: thread,
        asker: person,
      });
    }
    const ticket = await queue.addIf(job, () => this.isWithinRateLimit(incoming, unasked));
    if (ticket && (!isTopLevel || setting !== "channel")) this.showIfWaiting(incoming, ticket);
  }

  /** Checked before the job starts, so that a refused question gets no thread, typing sign or reaction. */
  private async isWithinRateLimit(incoming: Incoming, unasked: boolean): Promise<boolean> {
    const { place, person, sentAt } = incoming;
    // Missed messages are read channel by channel, not in order of time, so each counts in the minute it was sent.
    const counted = sentAt ? `${person} at ${Math.floor(sentAt / MINUTE)}` : person;
    const wait = await this.parts.budgets.throttle(place.workspace, counted);
    if (wait && !unasked) this.refuse(incoming, notice(wait));
    return !wait;
  }

  private async invites({ place, text }: Incoming): Promise<boolean> {
    if (!looksLikeQuestion(text) || isTooLong(text)) return false;
    return (await this.parts.store.channels.withAutoanswer(place.workspace)).includes(place.channel);
  }

  /** In Dove's thread, two people need no mention: the one who started it, and the one whom Dove answered last. */
  private async followsUp({ person, text }: Incoming, thread: Thread | undefined): Promise<boolean> {
    if (!thread || isCourtesy(text)) return false;
    if (thread.asker === person) return true;
    const [last] = await this.parts.store.conversations.lastTurns(thread.conversation, 1);
    return last?.person === person;
  }

  private async isFull(workspace: string): Promise<boolean> {
    const { jobs } = this.parts.store;
    if ((await jobs.waiting("question")) < MOST_WAITING.inWorkspace) return false;
    const own = await jobs.waiting("question", workspace);
    // When the whole queue is full, a workspace with nothing in it still gets a place.
    return own >= MOST_WAITING.inWorkspace || (own > 0 && (await jobs.waiting("question")) >= MOST_WAITING.inAll);
  }

  // Neither of these is awaited, so that the platform never holds up an acknowledgement.

  private showIfWaiting({ place, id, mayBeOutsider }: Incoming, ticket: Ticket): void {
    const { queue, platforms, log } = this.parts;
    // An outsider's question ends in a private refusal, which would leave the sign standing.
    if (mayBeOutsider) return;
    queue
      .isBehind(ticket)
      .then((isBehind) => (isBehind ? platforms.of(place.workspace).showWaiting({ place, id }) : undefined))
      .catch((err) => log.debug({ err }, "a waiting question was not marked"));
  }

  private refuse({ place, person, id }: Incoming, reason: Reply): void {
    void refuse({ place, person, message: id }, reason, this.parts);
  }
}

/** Where there are no threads, each person has one running conversation. */
function conversationOf({ place, setting, person }: Pick<Incoming, "place" | "setting" | "person">, thread: string) {
  return setting === "channel" ? thread : hashOf(place.workspace, place.channel, person);
}

function whyDropped({ text, unreadable }: Incoming): Asked["dropped"] {
  if (isTooLong(text)) return "too long";
  if (holdsKey(text)) return "a key";
  return unreadable ? "unreadable" : undefined;
}

function askedIn(incoming: Incoming, thread: string): Asked {
  const { id, addressed, unreadable, ...kept } = incoming;
  const dropped = whyDropped(incoming);
  const text = dropped ? "" : printable(incoming.text).trim();
  return { ...kept, text, dropped, conversation: conversationOf(incoming, thread), from: { message: id } };
}

function jobOf(id: string, asked: Asked): NewJob<Asked> {
  const { workspace } = asked.place;
  return {
    id: questionId(asked.place, id),
    kind: "question",
    platform: platformOf(workspace),
    workspace,
    lane: asked.conversation,
    person: asked.person,
    payload: asked,
  };
}
