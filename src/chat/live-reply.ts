import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../common/time.ts";
import { Postponed, Superseded } from "../jobs/job.ts";
import type { Log } from "../log.ts";
import type { Block } from "../markdown/tree.ts";
import type { Outbox } from "./outbox.ts";
import { type Outgoing, type Place, type Platform, Refused, Unconfirmed } from "./platform.ts";
import { type MessagePart, partsOf, type Reply } from "./reply.ts";

export interface Audience {
  workspace: string;
  /** Called only once there is something to post, because it may open a thread. */
  place(): Promise<Place>;
  person: string;
  /** The question, to be quoted where the reply has no thread. */
  replyTo?: string;
  /** The first post's text appears in a notification, so the post waits until it has enough words to make sense. */
  notifies?: boolean;
  onFirstWords(): void;
}

const SHORTEST_NOTIFICATION = 50;

const nameOf = (index: number): string => `part ${index}`;

/** A reply that is shown while it is written: the first words at once, the rest at the platform's pace. */
export class LiveReply {
  /**
   * The content that this run has put in each message. Drafts from an earlier run are not known, so they are redrawn.
   */
  private readonly shown: (Omit<Outgoing, "tag"> | undefined)[] = [];
  private readonly ending = new AbortController();
  private draft?: () => Block[];
  private updating?: Promise<void>;

  constructor(
    private readonly outbox: Outbox,
    private readonly platform: Platform,
    private readonly audience: Audience,
    private readonly log: Log,
  ) {}

  get hasPosted(): boolean {
    return this.outbox.attempted(nameOf(0));
  }

  update(draft: () => Block[]): void {
    this.draft = draft;
    this.updating ??= this.keepUpdating().finally(() => {
      this.updating = undefined;
    });
  }

  /** Makes the messages show exactly this reply, and removes any extra ones that this or an earlier run posted. */
  async finish(reply: Reply): Promise<void> {
    await this.stop();
    const parts = partsOf(reply, this.platform.dialect);
    for (const [index, part] of parts.entries()) {
      if (this.outbox.holdsFinal(nameOf(index), part)) continue;
      await this.show(index, part);
      this.outbox.noteFinal(nameOf(index), part);
    }
    for (let index = parts.length; this.outbox.attempted(nameOf(index)); index++) {
      await this.outbox.remove(nameOf(index));
    }
  }

  async stop(): Promise<void> {
    this.ending.abort("stopped");
    await this.updating;
  }

  private async keepUpdating(): Promise<void> {
    const { signal } = this.ending;
    // Text that came in the same packet goes into the same update.
    await new Promise(setImmediate);
    while (this.draft && !signal.aborted) {
      if (this.platform.isBusy?.(this.audience.workspace)) {
        await sleep(SECOND / 2, undefined, { signal }).catch(() => {});
        continue;
      }
      const { draft } = this;
      this.draft = undefined;
      const wait = await this.showDraft(draft).catch((error) => this.waitAfter(error));
      if (wait) await sleep(wait, undefined, { signal }).catch(() => {});
    }
  }

  private async showDraft(draft: () => Block[]): Promise<number> {
    const parts = partsOf({ blocks: draft() }, this.platform.dialect);
    if (this.audience.notifies && !this.shown.length && (parts[0]?.text.length ?? 0) < SHORTEST_NOTIFICATION) return 0;
    let changed: string | undefined;
    for (const [index, { text }] of parts.entries()) {
      const growing = index === parts.length - 1;
      // A retried answer often starts with the same words. Don't replace them with a shorter draft.
      if (growing && this.shown[index]?.text.startsWith(text)) break;
      const part = growing ? { text, growingFor: this.audience.person } : { text };
      if (await this.show(index, part)) changed = nameOf(index);
    }
    const message = changed && (await this.outbox.posted(changed));
    return message ? this.platform.pace(message) : 0;
  }

  /** A draft that fails is skipped. If the fault lasts, `finish` gets it too, and handles it. */
  private waitAfter(err: unknown): number {
    this.log.debug({ err }, "a draft was not shown");
    if (err instanceof Superseded || err instanceof Refused || err instanceof Unconfirmed) this.ending.abort();
    return (err instanceof Postponed && err.wait) || 2 * SECOND;
  }

  /** Posts or edits one message. Returns false if it needed no change. */
  private async show(index: number, part: MessagePart & Pick<Outgoing, "growingFor">): Promise<boolean> {
    const { outbox, audience } = this;
    const name = nameOf(index);
    const before = this.shown[index];
    if (before?.text === part.text && before.growingFor === part.growingFor && !part.buttons) return false;
    this.shown[index] = undefined;
    const isFirstAttempt = !outbox.attempted(name);
    if (!(await outbox.posted(name))) {
      const place = await audience.place();
      await outbox.send(name, place, { ...part, replyTo: index || place.thread ? undefined : audience.replyTo });
      if (index === 0) audience.onFirstWords();
    }
    // Discord answers a repeated post with the earlier message, which may hold earlier text.
    if (!isFirstAttempt) await outbox.edit(name, part, before?.text);
    this.shown[index] = part;
    return true;
  }
}
