import { clip, hashOf } from "../common/text.ts";
import { HOUR, SECOND, within } from "../common/time.ts";
import { type Job, type JobHandler, Postponed, Superseded } from "../jobs/job.ts";
import { literal } from "../markdown/parse.ts";
import type { Metrics } from "../metrics.ts";
import type { Store } from "../store/store.ts";
import { isPersonal } from "../workspaces/ids.ts";
import { type Asked, messageIdOf } from "./incoming.ts";
import { type Platform, Refused, Unconfirmed } from "./platform.ts";
import type { Platforms } from "./platforms.ts";
import type { Posts } from "./posts.ts";
import { outcomeWith } from "./question-jobs.ts";
import { refuse } from "./refusals.ts";
import { notice, type Reply } from "./reply.ts";
import type { Charges, QuestionResult, Responder } from "./responder.ts";
import { Stage, type StageProgress } from "./stage.ts";
import { OUTSIDER } from "./wording.ts";

interface QuestionProgress extends StageProgress, Charges {
  /** Saved as soon as it is complete, so that a crash or a failed post never costs a second model call. */
  response: QuestionResult;
}

type QuestionJob = Job<Asked, QuestionProgress>;

interface QuestionServices {
  store: Store;
  platforms: Platforms;
  responder: Responder;
  posts: Posts;
  metrics: Metrics;
}

const GAVE_UP = notice("I tried several times, and something went wrong each time. Please ask again, in other words.");
const MEMBERS_ONLY = notice(
  "I answer direct messages only from members of the servers that I serve, and I couldn't confirm that you are one. Please ask in your server.",
);

/** Runs question jobs, so that each question gets exactly one reply. */
export class Questions implements JobHandler<Asked, QuestionProgress> {
  readonly tries = 3;
  readonly patience: number = 24 * HOUR;
  private readonly startedAt = Date.now();

  constructor(private readonly parts: QuestionServices) {}

  onlyPosts({ response }: Partial<QuestionProgress>): boolean {
    return Boolean(response);
  }

  async run(job: QuestionJob): Promise<string> {
    const { place, person, unasked, mayBeOutsider } = job.payload;
    const platform = this.parts.platforms.of(place.workspace);
    const isDirectMessage = isPersonal(place.workspace);
    if ((mayBeOutsider || isDirectMessage) && (await platform.isOutsider(place.workspace, person))) {
      const reason = isDirectMessage ? MEMBERS_ONLY : OUTSIDER;
      if (!unasked) await refuse({ place, person }, reason, { ...this.parts, log: job.log });
      return this.ended(job, "refused");
    }
    if (await this.wasDeleted(job, platform)) return this.ended(job, "silent");
    return this.onStage(job, async (stage) => {
      if (!job.progress.response) {
        const refusal = await stage.postQuestion();
        if (refusal) return this.sendDirectly(job, refusal, { blocks: [] }).then(() => this.ended(job, "refused"));
        job.progress.response = await this.parts.responder.respond(job, (draft) => stage.live.update(draft));
        // Save before any request to the platform, so that a crash during that request does not lose the answer.
        await job.save();
      }
      const { outcome, reply, turn } = job.progress.response;
      if (turn) await this.remember(job, turn);
      await this.deliver(job, stage, reply);
      return this.ended(job, outcome);
    });
  }

  /** A saved answer is still delivered. Only if that fails too is the asker told to ask again. */
  async giveUp(job: QuestionJob): Promise<void> {
    const { response } = job.progress;
    const apology = job.payload.unasked ? { blocks: [] } : GAVE_UP;
    await this.onStage(job, async (stage) => {
      try {
        if (response?.turn) await this.remember(job, response.turn);
        await this.deliver(job, stage, response?.reply ?? apology);
        this.ended(job, response?.outcome ?? "failed");
      } catch (err) {
        if (!response || err instanceof Postponed || err instanceof Superseded) throw err;
        job.log.error({ err }, "a saved answer can't be shown");
        await this.deliver(job, stage, apology);
        this.ended(job, "failed");
      }
    });
  }

  /**
   * A running process gets an event for each deletion. For a question from before its start, it must ask the platform.
   */
  private async wasDeleted({ payload, progress, createdAt }: QuestionJob, platform: Platform): Promise<boolean> {
    const id = messageIdOf(payload);
    if (!id || createdAt >= this.startedAt || Object.keys(progress.outbox ?? {}).length) return false;
    return (await platform.isDeleted?.({ place: payload.place, id })) ?? false;
  }

  /** Shows the working sign during `work`. Removing it also removes one that a crashed run left. */
  private async onStage<Result>(job: QuestionJob, work: (stage: Stage) => Promise<Result>): Promise<Result> {
    const stage = new Stage(job, this.parts.platforms.of(job.payload.place.workspace), this.parts);
    const stopWorking = stage.showWorking();
    const result = await work(stage).catch(async (error) => {
      await stage.live.stop();
      await stopWorking();
      throw error;
    });
    const stillSigned = await stopWorking();
    if (stillSigned) await this.parts.posts.removeSign(hashOf(job.id, "sign"), stillSigned);
    return result;
  }

  /** Admins never see direct messages in stats. If we can't tell in time whether this is one, assume that it is. */
  private async isDirect({ payload: { place, setting } }: QuestionJob, platform: Platform): Promise<boolean> {
    if (setting === "direct" || !platform.isGroupMessage) return setting === "direct";
    return (await within(2 * SECOND, platform.isGroupMessage(place))) ?? true;
  }

  private async remember(job: QuestionJob, turn: NonNullable<QuestionResult["turn"]>): Promise<void> {
    const { place, conversation, person, text: question } = job.payload;
    const direct = await this.isDirect(job, this.parts.platforms.of(place.workspace));
    if (job.forgotten) return;
    const asked = { id: job.id, workspace: place.workspace, conversation, person, question, direct };
    await this.parts.store.conversations.addTurn({ ...asked, ...turn });
  }

  /** If the reply can't be posted where it was asked for, the asker gets it by direct message, or is told why not. */
  private async deliver(job: QuestionJob, stage: Stage, reply: Reply): Promise<void> {
    const { live } = stage;
    const { unasked, picked, setting, from } = job.payload;
    try {
      await live.finish(reply);
    } catch (err) {
      if (!(err instanceof Refused || err instanceof Unconfirmed)) throw err;
      if (err instanceof Refused && err.over === "access" && stage.leaveThread())
        return this.deliver(job, stage, reply);
      job.log.warn({ err }, "the reply could not be left in its place");
      if (unasked || (err instanceof Refused && err.over === "a deleted message")) return;
      if (err instanceof Unconfirmed) {
        return this.whisper(
          job,
          notice("I can't tell whether my answer arrived. If you don't see it, please ask again."),
        );
      }
      if (err.over === "content") await live.finish(notice(err.message)).catch(() => {});
      if (setting !== "direct" || "name" in from || picked) await this.sendDirectly(job, err, reply);
    }
  }

  private async sendDirectly({ id, payload }: QuestionJob, refusal: Refused, reply: Reply): Promise<void> {
    const { place, person, text } = payload;
    const what = text ? `"${literal(clip(text, 200))}"` : "your question";
    const preface = notice(`I couldn't answer ${what} where you asked. ${refusal.message}`);
    await this.parts.posts.add(hashOf(id, "direct"), {
      to: { workspace: place.workspace, person },
      reply: { blocks: [...preface.blocks, ...reply.blocks] },
      author: person,
    });
  }

  private async whisper({ payload: { place, person }, log }: QuestionJob, reply: Reply): Promise<void> {
    await this.parts.platforms
      .of(place.workspace)
      .whisper(place, person, reply)
      .catch((err) => log.warn({ err }, "the asker could not be told"));
  }

  private ended(
    { platform, createdAt, payload, progress, log }: QuestionJob,
    outcome: QuestionResult["outcome"],
  ): string {
    this.parts.metrics.questions.inc({ platform, outcome });
    log.info({ workspace: payload.place.workspace, outcome, ms: Date.now() - createdAt }, "a question ended");
    return "name" in payload.from ? outcomeWith(outcome, progress.place) : outcome;
  }
}
