import { InTurn } from "../common/in-turn.ts";
import { MINUTE, SECOND } from "../common/time.ts";
import type { JobQueue } from "../jobs/queue.ts";
import type { Log } from "../log.ts";
import type { Ticket } from "../store/jobs.ts";
import type { Store } from "../store/store.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import { platformOf } from "../workspaces/ids.ts";
import type { Roster } from "../workspaces/roster.ts";
import { askedIn, cleaned, conversationOf, isTooLong, jobOf } from "./asked.ts";
import type { Caller } from "./command.ts";
import { type Incoming, isInThread, questionId, threadId } from "./incoming.ts";
import { holdsKey } from "./intent.ts";
import { followsUp, invitesAnswer, noteReply } from "./listening.ts";
import type { ChatMessage, Message } from "./platform.ts";
import type { Platforms } from "./platforms.ts";
import { openedThread, unusedJobId, withdraw } from "./question-jobs.ts";
import { refuse } from "./refusals.ts";
import { notice, type Reply } from "./reply.ts";
import { KEY_IN_MESSAGE, NOT_SERVED, QUEUE_FULL, TOO_LONG } from "./wording.ts";

const MOST_WAITING = { inWorkspace: 500, inAll: 10_000 };

const ASKED_BEFORE = notice("I have answered that message already, or am about to. Look in its thread.");

interface InboxServices {
  store: Store;
  queue: JobQueue;
  roster: Roster;
  budgets: Budgets;
  platforms: Platforms;
  log: Log;
}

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

  /** A message was deleted. If it is a question that still waits, it gets no answer. */
  async deleted({ place, id }: Message): Promise<void> {
    const { store, queue, roster } = this.parts;
    const [{ workspace }, jobId] = [place, questionId(place, id)];
    if (!roster.serves(workspace)) return;
    // Slack's retries can bring the deletion before the message. The stored id then drops the message as a repeat.
    const record = { id: jobId, kind: "question", platform: platformOf(workspace), workspace, lane: jobId } as const;
    if (!(await queue.dismiss({ ...record, payload: null }))) await withdraw(store, jobId, "deleted");
  }

  /** Stores a question from `/dove ask` or from a form. Returns the refusal, if there is one. */
  async ask(caller: Caller, text: string): Promise<Reply | undefined> {
    const { id, place, setting, person, name } = caller;
    if (isTooLong(text)) return TOO_LONG;
    if (holdsKey(text)) return KEY_IN_MESSAGE;
    if (await this.isFull(place.workspace)) return QUEUE_FULL;
    const conversation = await this.conversationAt(caller, id);
    const asked = { place, setting, person, conversation, text: cleaned(text), from: { name } };
    await this.parts.queue.add(jobOf(questionId(place, id), asked));
    return undefined;
  }

  /** The link to the thread that `ask` opens for this caller, if it opens within 4 seconds. */
  async threadLink({ id, place }: Caller): Promise<string | undefined> {
    const { store, platforms } = this.parts;
    const thread = await openedThread(store, questionId(place, id), 4 * SECOND);
    return thread && platforms.of(place.workspace).linkTo({ place, id: thread }, "its thread");
  }

  /** Stores a question from Ask Dove in a message's menu. Returns the refusal, if there is one. */
  async askAbout(caller: Caller, { id, text, quoted, files, repliesTo }: ChatMessage): Promise<Reply | undefined> {
    const { store, queue } = this.parts;
    const { place, setting, person } = caller;
    const jobId = await unusedJobId(store, { place, id }, (outcome) => outcome !== "answer" && outcome !== "passages");
    if (!jobId) return ASKED_BEFORE;
    if (await this.isFull(place.workspace)) return QUEUE_FULL;
    const incoming: Incoming = { id, place, setting, person, text, quoted, files, repliesTo, addressed: "dove" };
    const asked = askedIn(incoming, await this.conversationAt(caller, id));
    if (asked.dropped) return asked.dropped === "too long" ? TOO_LONG : KEY_IN_MESSAGE;
    await this.adoptThread(incoming, true);
    return (await queue.add(jobOf(jobId, { ...asked, picked: true }))) ? undefined : ASKED_BEFORE;
  }

  /** Answers at once and returns the outcome. For the terminal, where an answer after a restart would be useless. */
  answerNow(incoming: Incoming, conversation: string): Promise<string | undefined> {
    return this.parts.queue.runNow(jobOf(questionId(incoming.place, incoming.id), askedIn(incoming, conversation)));
  }

  private async consider(incoming: Incoming, thread: string): Promise<void> {
    const { store, queue, roster } = this.parts;
    const { id, place, setting, addressed, isEdit } = incoming;
    const isReply = isInThread(place, id);
    const known = isReply && setting === "channel" ? await store.conversations.thread(thread) : undefined;
    const unasked = addressed === "nobody" && !isReply;
    const isForDove =
      addressed === "nobody"
        ? await (unasked ? invitesAnswer(store, incoming) : followsUp(store, incoming, known))
        : addressed === "dove";
    if (isReply && setting === "channel") await noteReply(store, incoming, known, isForDove);
    if (!isForDove) return;

    // Autoanswer may have left the message unanswered before the edit added a mention.
    const jobId = isEdit ? await unusedJobId(store, incoming, (ended) => ended === "silent") : questionId(place, id);
    if (!jobId) return;
    const job = jobOf(jobId, { ...askedIn(incoming, conversationOf(incoming, id, known?.conversation)), unasked });
    const refusal = roster.serves(place.workspace) ? (await this.isFull(place.workspace)) && QUEUE_FULL : NOT_SERVED;
    if (refusal) {
      if ((await queue.dismiss(job)) && !unasked) this.refuse(incoming, refusal);
      return;
    }
    if (!unasked) await this.adoptThread(incoming, isEdit);
    const ticket = await queue.addIf(job, () => this.isWithinRateLimit(incoming, unasked));
    if (ticket && (isReply || setting !== "channel")) this.showIfWaiting(incoming, ticket);
  }

  /** The thread of a top-level question becomes Dove's own. An older message may have replies that Dove never saw. */
  private async adoptThread({ id, place, setting, person }: Incoming, mayHaveReplies = false): Promise<void> {
    if (setting !== "channel" || isInThread(place, id)) return;
    const thread = threadId({ ...place, thread: id });
    await this.parts.store.conversations.addThread({
      id: thread,
      workspace: place.workspace,
      conversation: thread,
      asker: person,
      asideAt: mayHaveReplies ? Date.now() : undefined,
    });
  }

  private async conversationAt(caller: Caller, id: string): Promise<string> {
    const { place } = caller;
    const known = place.thread ? await this.parts.store.conversations.thread(threadId(place)) : undefined;
    return conversationOf(caller, id, known?.conversation);
  }

  /** Checked before the job starts, so that a refused question gets no thread, typing sign or reaction. */
  private async isWithinRateLimit(incoming: Incoming, unasked: boolean): Promise<boolean> {
    const { place, person, sentAt } = incoming;
    // Missed messages are read in a burst, channel by channel, so each counts towards the minute in which it was sent.
    const counted = sentAt ? `${person} at ${Math.floor(sentAt / MINUTE)}` : person;
    const wait = await this.parts.budgets.throttle(place.workspace, counted);
    if (wait && !unasked) this.refuse(incoming, notice(wait));
    return !wait;
  }

  private async isFull(workspace: string): Promise<boolean> {
    const { jobs } = this.parts.store;
    const own = await jobs.waiting("question", workspace);
    // Even when the whole queue is full, a workspace with no waiting question may add one.
    return own >= MOST_WAITING.inWorkspace || (own > 0 && (await jobs.waiting("question")) >= MOST_WAITING.inAll);
  }

  // This and `refuse` are not awaited, so that a slow platform never delays an acknowledgement.

  private showIfWaiting({ place, id, mayBeOutsider }: Incoming, ticket: Ticket): void {
    const { queue, platforms, log } = this.parts;
    // An outsider's question ends in a private refusal, which would not remove the waiting sign.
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
