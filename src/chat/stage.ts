import { SECOND } from "../common/time.ts";
import type { Job } from "../jobs/job.ts";
import { type Block, bold, paragraph } from "../markdown/tree.ts";
import type { Metrics } from "../metrics.ts";
import type { Store } from "../store/store.ts";
import { type Asked, threadId } from "./incoming.ts";
import { LiveReply } from "./live-reply.ts";
import { Outbox, type Sending } from "./outbox.ts";
import { type Message, type Place, type Platform, Refused, Unconfirmed } from "./platform.ts";
import { partsOf, type Reply } from "./reply.ts";

export interface StageProgress extends Sending {
  /** Where the reply goes, once its thread has been opened. */
  place: Place;
}

/** Manages what one run of a question shows in the chat: the thread, the working sign and the reply. */
export class Stage {
  readonly live: LiveReply;
  private readonly outbox: Outbox;
  private opening?: Promise<Place>;

  constructor(
    private readonly job: Job<Asked, StageProgress>,
    private readonly platform: Platform,
    private readonly services: { store: Store; metrics: Metrics },
  ) {
    const { place, person, from, setting } = job.payload;
    const audience = {
      workspace: place.workspace,
      place: () => this.answerPlace(),
      person,
      replyTo: "message" in from && setting !== "direct" ? from.message : undefined,
      notifies: setting === "direct",
      onFirstWords: () =>
        services.metrics.firstWord.observe({ platform: job.platform }, (Date.now() - job.createdAt) / SECOND),
    };
    this.outbox = new Outbox(job, platform);
    this.live = new LiveReply(this.outbox, platform, audience, job.log);
  }

  /** Shows the working sign. The returned function removes it, and returns the message if the removal failed. */
  showWorking(): () => Promise<Message | undefined> {
    const { place, from, unasked } = this.job.payload;
    if ("name" in from || unasked) return async () => undefined;
    const message = { place, id: from.message };
    const end = this.platform.showWorking(message, () => this.answerPlace());
    return () =>
      end().then(
        () => undefined,
        () => message,
      );
  }

  /**
   * Posts the question of `/dove ask` before an answer is paid for. Returns the platform's refusal, if there is one.
   */
  async postQuestion(): Promise<Refused | undefined> {
    const { from, setting } = this.job.payload;
    if (!("name" in from)) return undefined;
    try {
      await this.answerPlace();
      // `/dove ask` waits until the thread is saved, so that it can link to it.
      await this.job.save();
    } catch (error) {
      if (!(error instanceof Refused || error instanceof Unconfirmed)) throw error;
      // Dove can never post in other people's direct messages.
      // That is no failure: the answer goes to the asker directly.
      if (error instanceof Refused && setting !== "direct") return error;
    }
    return undefined;
  }

  /**
   * Moves the reply from the thread that Dove opened to its channel. False if no such thread exists, or it has posts.
   */
  leaveThread(): boolean {
    const { payload, progress } = this.job;
    if (payload.place.thread || !progress.place?.thread || this.live.hasPosted) return false;
    progress.place = payload.place;
    this.opening = undefined;
    return true;
  }

  private answerPlace(): Promise<Place> {
    this.opening ??= this.openPlace().catch((error) => {
      this.opening = undefined;
      throw error;
    });
    return this.opening;
  }

  private async openPlace(): Promise<Place> {
    const { job, platform, outbox } = this;
    if (job.progress.place) return job.progress.place;
    const { place, from, text, quoted, files, setting, conversation, person, unasked } = job.payload;
    let question: Message | undefined = "message" in from ? { place, id: from.message } : undefined;
    const inPlace = setting !== "channel" || place.thread;
    if ("name" in from) {
      const parts = partsOf(underName(from.name, text), platform.dialect);
      for (const [index, part] of parts.entries()) {
        const follower = index === parts.length - 1 && !inPlace ? person : undefined;
        question = await outbox.post(`question ${index}`, place, { ...part, follower });
      }
    }
    const title = text || quoted || files?.[0]?.name || "";
    const opened = question && !inPlace ? await platform.threadOf(question, title, { mustExist: true }) : place;
    // A message's writer joins its thread automatically. With `/dove ask` or Ask Dove, the asker must be added.
    if (opened.thread && !inPlace && ("name" in from || job.payload.picked))
      void platform.addToThread?.(opened, person);
    if (opened.thread === question?.id && (unasked || "name" in from) && !job.forgotten) {
      const thread = { id: threadId(opened), workspace: place.workspace, conversation, asker: person };
      await this.services.store.conversations.addThread(thread);
    }
    job.progress.place = opened;
    return opened;
  }
}

/** A person's words are shown as they typed them. Only text between fences is shown as code. */
function underName(name: string, text: string): Reply {
  const [first = "", ...rest] = text.split(/```(?:\w*\n)?(.+?)```/s);
  const more = rest.map((each, index): Block => (index % 2 ? paragraph(each) : { type: "code", text: each }));
  return { blocks: [paragraph(bold(`${name} asks:`), ` ${first}`), ...more] };
}
