// Pauses a subscription, and tells its admin once.
import type { Posts } from "../chat/posts.ts";
import { notice } from "../chat/reply.ts";
import { hashOf } from "../common/text.ts";
import { paragraph } from "../markdown/tree.ts";
import type { Store } from "../store/store.ts";
import type { Subscription } from "../store/subscriptions.ts";
import { type DeliveryJob, LEAD } from "./delivery-job.ts";
import type { Plan } from "./plans.ts";

export type PauseCause = NonNullable<Subscription["pausedBy"]>;

/** The changes to a subscription after this plan's digest was posted. They end any earlier pause. */
export function stateAfter({ record, lapse }: Plan): Pick<Subscription, "record" | "pausedBy" | "pauseReason"> {
  return { record, pausedBy: lapse ? "key" : null, pauseReason: lapse ?? null };
}

export interface PausesNeeds {
  store: Pick<Store, "subscriptions">;
  posts: Posts;
}

export class Pauses {
  constructor(private readonly needs: PausesNeeds) {}

  /** Pauses the whole subscription. A new one whose first post the channel refuses is removed instead. */
  async pause(job: DeliveryJob, subscription: Subscription, by: PauseCause, reason: string): Promise<void> {
    const { subscriptions } = this.needs.store;
    await this.tellAdmin(job, subscription, by, reason, "The digest in ");
    const neverWorked =
      by === "channel" && !subscription.record && job.payload.watchedUntil && !job.progress.outbox?.[LEAD];
    if (neverWorked) await subscriptions.remove(subscription);
    else await subscriptions.update(subscription, { pausedBy: by, pauseReason: reason });
  }

  /** Tells the admin that the key no longer works. Other sources still deliver. `stateAfter` stores this pause. */
  async tellOfLapse(job: DeliveryJob, subscription: Subscription, reason: string): Promise<void> {
    await this.tellAdmin(job, subscription, "key", reason, "The Dove Letter part of the digest in ");
  }

  private async tellAdmin(job: DeliveryJob, subscription: Subscription, by: PauseCause, reason: string, what: string) {
    const { workspace, channel, admin, pausedBy } = subscription;
    job.log.warn({ workspace, channel, reason }, "a subscription is paused");
    if (pausedBy === by || Date.now() <= (job.payload.watchedUntil ?? 0)) return;
    const next = by === "channel" ? "Then run `/dove subscribe` there again." : "It then resumes by itself.";
    const blocks = [
      paragraph(what, { text: channel, channel: true }, " is paused."),
      ...notice(`${reason} ${next}`).blocks,
    ];
    await this.needs.posts.add(hashOf(job.id, "paused"), { to: { workspace, person: admin }, reply: { blocks } });
  }
}
