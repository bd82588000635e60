import { clip, hashOf } from "../common/text.ts";
import { HOUR, SECOND, within } from "../common/time.ts";
import { type Job, type JobHandler, Postponed, Superseded } from "../jobs/job.ts";
import { literal } from "../markdown/parse.ts";
import type { Metrics } from "../metrics.ts";
import type { Store } from "../store/store.ts";
import { isPersonal } from "../workspaces/ids.ts";
import type { Asked } from "./incoming.ts";
import type { LiveReply } from "./live-reply.ts";
import { type Platform, Refused, Unconfirmed } from "./platform.ts";
import type { Platforms } from "./platforms.ts";
import type { Posts } from "./posts.ts";
import { refuse } from "./refusals.ts";
import { notice, type Reply } from "./reply.ts";
import type { Charges, QuestionResult, Responder } from "./responder.ts";
import { Stage, type StageProgress } from "./stage.ts";
import { OUTSIDER } from "./wording.ts";

interface QuestionProgress extends StageProgress, Charges {
  /** Saved the moment it is whole, so that a crash or a failed post never costs a second model call. */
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

/** Takes each stored question to exactly one reply. */
export class Questions implements JobHandler<Asked, QuestionProgress> {
  readonly tries = 3;
  readonly patience: number = 24 * HOUR;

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
    return this.onStage(job, async (live) => {
      if (!job.progress.response) {
        job.progress.response = await this.parts.responder.respond(job, (draft) => live.update(draft));
        // The save comes before anything that waits for the platform.
        await job.save();
      }
      const { outcome, reply, turn } = job.progress.response;
      if (turn) await this.remember(job, turn);
      await this.deliver(job, live, reply);
      return this.ended(job, outcome);
    });
  }

  /** A saved answer is still delivered. Only if that fails too is the asker told to ask again. */
  async giveUp(job: QuestionJob): Promise<void> {
    const { response } = job.progress;
    const apology = job.payload.unasked ? { blocks: [] } : GAVE_UP;
    await this.onStage(job, async (live) => {
      try {
        if (response?.turn) await this.remember(job, response.turn);
        await this.deliver(job, live, response?.reply ?? apology);
        this.ended(job, response?.outcome ?? "failed");
      } catch (err) {
        if (!response || err instanceof Postponed || err instanceof Superseded) throw err;
        job.log.error({ err }, "a saved answer can't be shown");
        await this.deliver(job, live, apology);
        this.ended(job, "failed");
      }
    });
  }

  /** Shows the working sign during `work`. Removing it also removes one that a crashed run left. */
  private async onStage<Result>(job: QuestionJob, work: (live: LiveReply) => Promise<Result>): Promise<Result> {
    const stage = new Stage(job, this.parts.platforms.of(job.payload.place.workspace), this.parts);
    const stopWorking = stage.showWorking();
    const result = await work(stage.live).catch(async (error) => {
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

  private ended({ platform, createdAt, payload, log }: QuestionJob, outcome: QuestionResult["outcome"]): string {
    this.parts.metrics.questions.inc({ platform, outcome });
    log.info({ workspace: payload.place.workspace, outcome, ms: Date.now() - createdAt }, "a question ended");
    return outcome;
  }
}
