import { setTimeout as sleep } from "node:timers/promises";
import { hashOf } from "../common/text.ts";
import { SECOND } from "../common/time.ts";
import type { Job } from "../jobs/job.ts";
import { type Message, type Outgoing, type Place, type Platform, Refused, Unreachable } from "./platform.ts";

/** How long to wait before looking for a post whose outcome is unclear, because it may still arrive. */
const SETTLING = 1.5 * SECOND;

interface PostIntent {
  place: Place;
  since: number;
  lastAt: number;
  fingerprints: string[];
  message?: Message;
  /** A hash of the finished content that the message holds. */
  final?: string;
}

export interface Sending {
  outbox: Record<string, PostIntent>;
}

export const fingerprintOf = (text: string): string => hashOf(text.replace(/\s+/g, ""));

/**
 * Posts each of a job's messages once, however often the job runs. The intent is stored before the post,
 * and after an unclear outcome the message is looked for before it is sent again.
 */
export class Outbox {
  private readonly intents: Record<string, PostIntent>;

  constructor(
    private readonly job: Job<unknown, Sending>,
    private readonly platform: Platform,
  ) {
    job.progress.outbox ??= {};
    this.intents = job.progress.outbox;
  }

  attempted(name: string): boolean {
    return name in this.intents;
  }

  /** The message of that name, if it was posted. */
  async posted(name: string): Promise<Message | undefined> {
    const intent = this.intents[name];
    if (!intent || intent.message) return intent?.message;
    const { place, since, lastAt, fingerprints } = intent;
    await sleep(Math.max(0, Math.min(SETTLING, lastAt + SETTLING - Date.now())));
    intent.message = await this.platform.find(place, { tag: this.tagOf(name), since, fingerprints });
    // Saved now, because after an edit the message can't be found by its text any more.
    if (intent.message) await this.job.save();
    return intent.message;
  }

  async post(name: string, place: Place, outgoing: Omit<Outgoing, "tag">): Promise<Message> {
    return (await this.posted(name)) ?? this.send(name, place, outgoing);
  }

  /** Only for a message that `posted` did not find. */
  async send(name: string, place: Place, outgoing: Omit<Outgoing, "tag">): Promise<Message> {
    const earlier = this.intents[name];
    const fingerprints = [...new Set([...(earlier?.fingerprints ?? []), fingerprintOf(outgoing.text)])];
    const intent: PostIntent = { place, since: earlier?.since ?? Date.now(), lastAt: Date.now(), fingerprints };
    this.intents[name] = intent;
    await this.job.save();
    try {
      intent.message = await this.platform.post(place, { ...outgoing, tag: this.tagOf(name) });
    } catch (error) {
      const surelyNot = error instanceof Refused || (error instanceof Unreachable && !error.mayHaveHappened);
      if (surelyNot && !earlier) delete this.intents[name];
      throw error;
    }
    await this.job.save();
    return intent.message;
  }

  async edit(name: string, outgoing: Omit<Outgoing, "tag">, shown?: string): Promise<void> {
    const intent = this.intents[name];
    if (!intent?.message) return;
    intent.message = await this.platform.edit(intent.message, { ...outgoing, tag: this.tagOf(name) }, shown);
  }

  /** Whether an earlier run left this finished content in the message. */
  holdsFinal(name: string, content: object): boolean {
    return this.intents[name]?.final === hashOf(JSON.stringify(content));
  }

  /** Records that a message is finished. After the next save, an interrupted reply resumes after this message. */
  noteFinal(name: string, content: object): void {
    const intent = this.intents[name];
    if (intent) intent.final = hashOf(JSON.stringify(content));
  }

  async remove(name: string): Promise<void> {
    const message = await this.posted(name);
    if (message) await this.platform.remove(message);
  }

  private tagOf(name: string): string {
    return hashOf(this.job.id, name);
  }
}
