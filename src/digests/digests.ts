import { setImmediate as breathe } from "node:timers/promises";
import { hashOf } from "../common/text.ts";
import { MINUTE, type Repetition, repeat, SECOND } from "../common/time.ts";
import type { JobQueue } from "../jobs/queue.ts";
import type { Log } from "../log.ts";
import type { Source } from "../sources/source.ts";
import type { Sources } from "../sources/sources.ts";
import type { ChannelId } from "../store/channels.ts";
import type { Store } from "../store/store.ts";
import { platformOf } from "../workspaces/ids.ts";
import type { Catalogs } from "./catalog.ts";
import type { Delivery } from "./delivery-job.ts";
import { editionOf } from "./editions.ts";
import { nextDelivery, type Schedule, titleFor } from "./schedule.ts";
import type { Digest } from "./section.ts";

const TICK = 5 * SECOND;
/** A timer may fire a little before its time on the clock. */
const TIMER_SLACK = 5;
const DUE_AT_ONCE = 50;
/** How long an admin is kept waiting to hear how the first digest went. */
const WATCH = 8 * SECOND;

export interface Wish extends ChannelId, Schedule {
  admin: string;
  topics: string[];
}

export interface Subscribed {
  nextAt: number;
  /** One of `OUTCOMES`, why nothing could be posted, or nothing if no digest was due or it is still on its way. */
  outcome?: string;
  /** Only the schedule or the topics changed. */
  rescheduled: boolean;
}

interface DigestsNeeds {
  store: Store;
  queue: JobQueue;
  catalogs: Catalogs;
  log: Log;
}

/** Stores subscriptions, and adds a delivery job for each one that falls due. */
export class Digests {
  private ticking?: Repetition;
  private onTheMinute?: NodeJS.Timeout;

  constructor(private readonly needs: DigestsNeeds) {}

  async subscribe(wish: Wish): Promise<Subscribed> {
    const { store, queue } = this.needs;
    const before = await store.subscriptions.get(wish);
    const nextAt = nextDelivery(wish);
    await store.subscriptions.save({ ...wish, platform: platformOf(wish.workspace), nextAt });
    if (before?.record && !before.pausedBy) return { nextAt, rescheduled: true };
    const id = await this.enqueue(wish, Date.now(), Date.now() + WATCH);
    return { nextAt, rescheduled: false, outcome: await queue.outcome(id, WATCH + SECOND) };
  }

  /** After a change of key or sources, the channels that were paused for their key get their digest now. */
  async resume(workspace: string, channel?: string): Promise<void> {
    for (const subscription of await this.needs.store.subscriptions.inWorkspace(workspace)) {
      if (subscription.pausedBy === "key" && (!channel || subscription.channel === channel))
        await this.enqueue(subscription, Date.now());
    }
  }

  /** What a channel would get if it subscribed now. No record changes. */
  async latest(channel: ChannelId, sources: Sources): Promise<Digest> {
    const { store, catalogs, log } = this.needs;
    const [{ stack }, subscription] = await Promise.all([
      store.channels.get(channel),
      store.subscriptions.summary(channel),
    ]);
    const notBefore = ({ kind }: Source) => Date.now() - (kind === "library" ? 0 : MINUTE);
    const order = { record: null, topics: [], stack, title: titleFor(subscription?.weekday), notBefore };
    return (await editionOf(sources, catalogs, order, log)).digest;
  }

  start(platforms: string[]): void {
    const onError = (err: unknown) => this.needs.log.warn({ err }, "the digest clock missed a tick");
    const tick = () => {
      // Every schedule names a whole minute, so one more look at that moment starts its digests on time.
      const toMinute = MINUTE - (Date.now() % MINUTE);
      if (toMinute <= TICK) this.onTheMinute = setTimeout(() => this.ticking?.runNow(), toMinute + TIMER_SLACK).unref();
      return this.enqueueDue(platforms);
    };
    this.ticking = repeat(TICK, tick, onError);
  }

  async stop(): Promise<void> {
    clearTimeout(this.onTheMinute);
    await this.ticking?.();
  }

  /** The next time is counted from now, so that weeks of downtime give only one digest. */
  private async enqueueDue(platforms: string[]): Promise<void> {
    const { subscriptions } = this.needs.store;
    const nextTimes = new Map<string, number>();
    for (let more = true; more; await breathe()) {
      const due = await subscriptions.due(platforms, DUE_AT_ONCE);
      for (const subscription of due) {
        const schedule = `${subscription.weekday} ${subscription.time} ${subscription.zone}`;
        const known = nextTimes.get(schedule) ?? 0;
        const nextAt = known > Date.now() ? known : nextDelivery(subscription);
        nextTimes.set(schedule, nextAt);
        await this.enqueue(subscription, subscription.nextAt);
        await subscriptions.advance(subscription, nextAt);
      }
      more = due.length === DUE_AT_ONCE;
    }
  }

  private async enqueue({ workspace, channel }: ChannelId, dueAt: number, watchedUntil?: number): Promise<string> {
    const lane = hashOf("digest", workspace, channel);
    const id = hashOf(lane, dueAt);
    const payload: Delivery = { workspace, channel, dueAt, watchedUntil };
    await this.needs.queue.add({ id, kind: "digest", platform: platformOf(workspace), workspace, lane, payload });
    return id;
  }
}
