import { clip, hashOf } from "../common/text.ts";
import { HOUR, SECOND, within } from "../common/time.ts";
import type { Job, JobHandler } from "../jobs/job.ts";
import { literal } from "../markdown/parse.ts";
import { type Block, bold, paragraph } from "../markdown/tree.ts";
import type { Metrics } from "../metrics.ts";
import type { Turn } from "../store/conversations.ts";
import type { Store } from "../store/store.ts";
import { type Asked, threadId } from "./incoming.ts";
import { LiveReply } from "./live-reply.ts";
import { Outbox, type Sending } from "./outbox.ts";
import { type Message, type Place, type Platform, Refused, Unconfirmed } from "./platform.ts";
import type { Platforms } from "./platforms.ts";
import type { Posts } from "./posts.ts";
import { notice, partsOf, type Reply } from "./reply.ts";
import type { Charges, Responder, Response } from "./responder.ts";
import { OUTSIDER } from "./wording.ts";

interface Progress extends Sending, Charges {
  place: Place;
  /** Kept before it is shown, so that a failed post never costs a second model call. */
  response: Response;
}

type QuestionJob = Job<Asked, Progress>;

/** What one run needs to show its reply. */
interface Stage {
  live: LiveReply;
  answerPlace(): Promise<Place>;
  /** Shows that Dove is working, until the returned function is called. */
  startWorking(): () => Promise<void>;
}

interface Parts {
  store: Store;
  platforms: Platforms;
  responder: Responder;
  posts: Posts;
  metrics: Metrics;
}

const GAVE_UP = notice("I tried three times, and something went wrong each time. Please ask again, in other words.");

/** Takes each stored question to exactly one reply. */
export class Questions implements JobHandler<Asked, Progress> {
  readonly tries = 3;
  readonly patience: number = 24 * HOUR;

  constructor(private readonly parts: Parts) {}

  async run(job: QuestionJob): Promise<string> {
    const { place, person, from, unasked, mayBeOutsider } = job.payload;
    const platform = this.parts.platforms.of(place.workspace);
    if (mayBeOutsider && (await platform.isOutsider(place.workspace, person))) {
      if (!unasked) await this.whisper(job, OUTSIDER);
      return this.ended(job, "refused");
    }
    const { live, answerPlace, startWorking } = this.stage(job, platform);
    const stopWorking = startWorking();
    // The question goes up while the search runs. If that fails, it fails again where it can be handled.
    if ("name" in from) answerPlace().catch(() => {});
    const isDirect = this.isDirect(job, platform);
    try {
      job.progress.response ??= await this.parts.responder.respond(job, (draft) => live.update(draft));
      const { outcome, reply, turn } = job.progress.response;
      await live.stop();
      await job.save();
      if (turn && !job.forgotten) await this.remember(job, { ...turn, direct: await isDirect });
      await this.deliver(job, live, reply);
      return this.ended(job, outcome);
    } finally {
      await live.stop();
      await stopWorking();
    }
  }

  async giveUp(job: QuestionJob): Promise<void> {
    const { live, startWorking } = this.stage(job, this.parts.platforms.of(job.payload.place.workspace));
    // Ending it clears the sign that a crashed run left.
    const stopWorking = startWorking();
    await this.deliver(job, live, job.payload.unasked ? { blocks: [] } : GAVE_UP).finally(stopWorking);
    this.ended(job, "failed");
  }

  private stage(job: QuestionJob, platform: Platform): Stage {
    const { place, person, from, setting, unasked } = job.payload;
    const outbox = new Outbox(job, platform);
    let opening: Promise<Place> | undefined;
    const answerPlace = () => {
      opening ??= this.openPlace(job, platform, outbox).catch((error) => {
        opening = undefined;
        throw error;
      });
      return opening;
    };
    const replyTo = "message" in from && setting !== "direct" ? from.message : undefined;
    const onFirstWords = () =>
      this.parts.metrics.firstWord.observe({ platform: job.platform }, (Date.now() - job.createdAt) / SECOND);
    const live = new LiveReply(outbox, platform, { place: answerPlace, person, replyTo, onFirstWords }, job.log);
    const startWorking = () =>
      "message" in from && !unasked ? platform.showWorking({ place, id: from.message }, answerPlace) : async () => {};
    return { live, answerPlace, startWorking };
  }

  private async openPlace(job: QuestionJob, platform: Platform, outbox: Outbox): Promise<Place> {
    if (job.progress.place) return job.progress.place;
    const { place, from, text, setting, conversation, person, unasked } = job.payload;
    let question: Message | undefined = "message" in from ? { place, id: from.message } : undefined;
    if ("name" in from) {
      for (const [index, part] of partsOf(quoted(from.name, text), platform.dialect).entries()) {
        question = await outbox.post(`question ${index}`, place, part);
      }
    }
    const inPlace = setting !== "channel" || place.thread;
    const opened = question && !inPlace ? await platform.threadOf(question, text) : place;
    if (opened.thread === question?.id && (unasked || "name" in from) && !job.forgotten) {
      const thread = { id: threadId(opened), workspace: place.workspace, conversation, asker: person };
      await this.parts.store.conversations.addThread(thread);
    }
    job.progress.place = opened;
    return opened;
  }

  /** What is direct is never quoted to an admin, so in doubt it is. */
  private async isDirect({ payload: { place, setting } }: QuestionJob, platform: Platform): Promise<boolean> {
    if (setting === "direct" || !platform.isGroupMessage) return setting === "direct";
    return (await within(2 * SECOND, platform.isGroupMessage(place))) ?? true;
  }

  private remember(
    { id, payload }: QuestionJob,
    turn: Pick<Turn, "answer" | "links" | "sourced" | "direct">,
  ): Promise<void> {
    const {
      place: { workspace },
      conversation,
      person,
      text: question,
    } = payload;
    return this.parts.store.conversations.addTurn({ id, workspace, conversation, person, question, ...turn });
  }

  /** Where the reply can't stand, the asker gets it another way, or hears why not. */
  private async deliver(job: QuestionJob, live: LiveReply, reply: Reply): Promise<void> {
    const { place, person, text, unasked, setting, from } = job.payload;
    try {
      await live.finish(reply);
    } catch (err) {
      if (!(err instanceof Refused || err instanceof Unconfirmed)) throw err;
      job.log.warn({ err }, "the reply could not be left in its place");
      if (unasked || (err instanceof Refused && err.over === "a deleted message")) return;
      if (err instanceof Unconfirmed) {
        return this.whisper(
          job,
          notice("I can't tell whether my answer arrived. If you don't see it, please ask again."),
        );
      }
      if (err.over === "content") await live.finish(notice(err.message)).catch(() => {});
      if (setting === "direct" && "message" in from) return;
      const preface = notice(`I couldn't answer "${literal(clip(text, 200))}" where you asked. ${err.message}`);
      await this.parts.posts.add(hashOf(job.id, "direct"), {
        to: { workspace: place.workspace, person },
        reply: { blocks: [...preface.blocks, ...reply.blocks] },
        author: person,
      });
    }
  }

  private async whisper({ payload: { place, person }, log }: QuestionJob, reply: Reply): Promise<void> {
    await this.parts.platforms
      .of(place.workspace)
      .whisper(place, person, reply)
      .catch((err) => log.warn({ err }, "the asker could not be told"));
  }

  private ended({ platform, createdAt, payload, log }: QuestionJob, outcome: Response["outcome"]): string {
    this.parts.metrics.questions.inc({ platform, outcome });
    log.info({ workspace: payload.place.workspace, outcome, ms: Date.now() - createdAt }, "a question ended");
    return outcome;
  }
}

/** A person's words stay as they typed them, and only a fence makes code. */
function quoted(name: string, text: string): Reply {
  const [first = "", ...rest] = text.split(/```(?:\w*\n)?(.+?)```/s);
  const more = rest.map((each, index): Block => (index % 2 ? paragraph(each) : { type: "code", text: each }));
  return { blocks: [paragraph(bold(`${name} asks:`), ` ${first}`), ...more] };
}
