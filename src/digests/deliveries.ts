import { threadId } from "../chat/incoming.ts";
import { Outbox } from "../chat/outbox.ts";
import { Refused } from "../chat/platform.ts";
import { PlainError } from "../common/errors.ts";
import { DAY, SECOND } from "../common/time.ts";
import { type JobHandler, Postponed } from "../jobs/job.ts";
import type { Metrics } from "../metrics.ts";
import type { SourceDirectory } from "../sources/directory.ts";
import type { Sources } from "../sources/sources.ts";
import { SourcesFailed } from "../sources/troubles.ts";
import type { ChannelId } from "../store/channels.ts";
import type { Store } from "../store/store.ts";
import type { Subscriber } from "../store/subscriptions.ts";
import type { Roster } from "../workspaces/roster.ts";
import { type Delivery, type DeliveryJob, type DeliveryProgress, LEAD, OUTCOMES } from "./delivery-job.ts";
import { type PauseCause, Pauses, type PausesNeeds, stateAfter } from "./pauses.ts";
import { basisOf, lapseIn, type Plan, Planner, type PlannerNeeds } from "./plans.ts";
import { isGap, postRest } from "./posting.ts";

/** A plan that took less than this came from the cache, and its subscription is not read again. */
const AT_ONCE = SECOND / 10;

interface DeliveriesNeeds extends PlannerNeeds, PausesNeeds {
  store: Store;
  roster: Roster;
  directory: SourceDirectory;
  metrics: Metrics;
}

/** Posts one channel's digest, once. */
export class Deliveries implements JobHandler<Delivery, DeliveryProgress> {
  readonly tries = 10;
  /** By then the next weekly digest is near, and brings whatever this one could not. */
  readonly patience: number = 6 * DAY;
  private readonly planner: Planner;
  private readonly pauses: Pauses;

  constructor(private readonly needs: DeliveriesNeeds) {
    this.planner = new Planner(needs);
    this.pauses = new Pauses(needs);
  }

  async run(job: DeliveryJob): Promise<string | undefined> {
    const { store, roster, directory } = this.needs;
    const subscriber = await store.subscriptions.subscriber(job.payload);
    if (!subscriber || !roster.serves(subscriber.workspace)) return undefined;
    const pause = async (by: PauseCause, reason: string) => {
      this.count(job, "paused");
      await this.pauses.pause(job, subscriber, by, reason);
      return reason;
    };
    try {
      const outcome = await this.deliver(job, subscriber, await directory.of(subscriber)).catch((error) => {
        if (isGap(error)) return this.noteGap(job, error);
        throw error;
      });
      this.count(job, outcome === job.progress.plan?.lapse ? "paused" : outcome);
      return outcome;
    } catch (error) {
      if (error instanceof Refused) return pause("channel", error.message);
      if (!(error instanceof PlainError)) throw error;
      const reason = error instanceof SourcesFailed ? lapseIn(error.troubles) : error.message;
      if (reason) return pause("key", reason);
      throw error instanceof SourcesFailed && !error.isDeclined ? new Postponed("no source answered") : error;
    }
  }

  async giveUp(job: DeliveryJob): Promise<void> {
    // If nothing was posted, the record stays as it is, and the next digest brings these items.
    if (!job.progress.outbox?.[LEAD]) job.progress.plan = undefined;
    this.count(job, await this.noteGap(job));
  }

  private async deliver(job: DeliveryJob, subscriber: Subscriber, sources: Sources): Promise<string> {
    const { store, platforms } = this.needs;
    const { workspace, channel } = job.payload;
    const outbox = new Outbox(job, platforms.of(workspace));
    const gapIfShutOut = async (error: unknown): Promise<never> => {
      if (error instanceof Refused && !isGap(error)) await this.noteGap(job, error);
      throw error;
    };

    const posted = await outbox.posted(LEAD).catch(gapIfShutOut);
    const plan = (posted && job.progress.plan) || (await this.currentPlan(job, subscriber, sources));
    const { layout, context, lapse } = plan;
    if (lapse) await this.pauses.tellOfLapse(job, subscriber, lapse);
    if (!layout) {
      await store.subscriptions.update(job.payload, stateAfter(plan));
      return lapse ?? OUTCOMES.nothingNew;
    }

    const lead =
      posted ?? (await outbox.send(LEAD, { workspace, channel }, { text: layout.lead, title: layout.title }));
    await store.subscriptions.update(job.payload, { ...stateAfter(plan), gapAt: null });
    const id = threadId({ workspace, channel, thread: lead.id });
    await store.conversations.addThread({ id, workspace, conversation: id, context });
    const gap = await postRest(layout, lead, outbox, platforms.of(workspace)).catch(gapIfShutOut);
    await store.usage.count(workspace, { digests: 1 });
    return gap ? this.noteGap(job, gap) : OUTCOMES.posted;
  }

  /** The job's stored plan if it still holds, or else a new one. */
  private async currentPlan(job: DeliveryJob, subscriber: Subscriber, sources: Sources): Promise<Plan> {
    const basis = basisOf(subscriber, sources);
    if (job.progress.plan?.basis === basis) return job.progress.plan;
    const start = Date.now();
    const plan = await this.planner.plan(job, subscriber, sources, basis).catch(async (error) => {
      if (error instanceof SourcesFailed) await this.postponeIfChanged(job.payload, basis);
      throw error;
    });
    job.progress.plan = plan;
    if (plan.lapse || Date.now() - start > AT_ONCE) await this.postponeIfChanged(job.payload, basis);
    return plan;
  }

  /** The server and the model can take long enough for an admin to unsubscribe, or to unlink the key. */
  private async postponeIfChanged(channel: ChannelId, basis: string): Promise<void> {
    const subscriber = await this.needs.store.subscriptions.subscriber(channel);
    const sources = await this.needs.directory.of(channel);
    if (!subscriber || basisOf(subscriber, sources) !== basis) throw new Postponed("its subscription changed", 0);
  }

  /** The planned items count as delivered, since a missing message is better than a double post. */
  private async noteGap({ payload, progress: { plan }, log }: DeliveryJob, err?: unknown): Promise<string> {
    const { workspace, channel } = payload;
    log.warn({ err, workspace, channel }, "a part of a digest may be missing, and is not sent again");
    await this.needs.store.subscriptions.update(payload, { gapAt: Date.now(), ...(plan && stateAfter(plan)) });
    return OUTCOMES.gap;
  }

  private count({ platform }: DeliveryJob, outcome: string): void {
    this.needs.metrics.digests.inc({ platform, outcome });
  }
}
