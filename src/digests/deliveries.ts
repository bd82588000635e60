import { LRUCache } from "lru-cache";
import { threadId } from "../chat/incoming.ts";
import { Outbox, type Sending } from "../chat/outbox.ts";
import { Refused } from "../chat/platform.ts";
import type { Platforms } from "../chat/platforms.ts";
import type { Posts } from "../chat/posts.ts";
import { notice } from "../chat/reply.ts";
import { explanationOf } from "../chat/wording.ts";
import { hashOf, printable } from "../common/text.ts";
import { DAY, dayOf, MINUTE, SECOND } from "../common/time.ts";
import { type Job, type JobHandler, Postponed } from "../jobs/job.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import type { Knowledge } from "../knowledge/knowledge.ts";
import { paragraph } from "../markdown/tree.ts";
import type { Metrics } from "../metrics.ts";
import type { Store } from "../store/store.ts";
import type { Channel, Subscription, SubscriptionSummary } from "../store/subscriptions.ts";
import type { Links } from "../workspaces/links.ts";
import type { Catalogs } from "./catalog.ts";
import { type Layout, layOut, plainTextOf } from "./layout.ts";
import type { Openings } from "./openings.ts";
import { isGap, postRest } from "./posting.ts";
import { type ChannelRecord, select } from "./selection.ts";

export interface Delivery extends Channel {
  dueAt: number;
  /** Until then an admin is waiting to see how it goes, and needs no message about it. */
  watchedUntil?: number;
}

/** Fixed before the first post, so that a later run posts the same parts. */
interface Plan {
  basis: string;
  record: ChannelRecord;
  /** Unset if nothing is new. */
  layout?: Layout;
  context: string;
}

interface Progress extends Sending {
  plan: Plan;
}

type DeliveryJob = Job<Delivery, Progress>;

/** How a delivery went. Any other outcome is the reason why it could not be made. */
export const OUTCOMES = { posted: "posted", nothingNew: "nothing new", gap: "gap" };

/** In a wave, most plans come from what is cached, and their subscriptions need no second reading. */
const AT_ONCE = SECOND / 10;
const LEAD = "lead";
const RESUMED = { pausedBy: null, pauseReason: null };

/** A plan for another key, other topics or an earlier day is made anew, unless its first message is out. */
const basisOf = ({ topics }: SubscriptionSummary, { origin }: Knowledge): string =>
  hashOf(origin.id, ...topics, dayOf());

interface Parts {
  store: Store;
  links: Links;
  platforms: Platforms;
  posts: Posts;
  catalogs: Catalogs;
  openings: Openings;
  metrics: Metrics;
}

/** Takes one channel's digest from the knowledge server to the channel, once. */
export class Deliveries implements JobHandler<Delivery, Progress> {
  readonly tries = 10;
  /** By then the next digest is near, and brings whatever this one could not. */
  readonly patience: number = 6 * DAY;
  /** Most channels that are due together get the same text. */
  private readonly layouts = new LRUCache<string, Layout>({ max: 100, ttl: 10 * MINUTE });

  constructor(private readonly parts: Parts) {}

  async run(job: DeliveryJob): Promise<string | undefined> {
    const { store, links, metrics } = this.parts;
    const subscription = await store.subscriptions.get(job.payload);
    if (!subscription || !links.serves(subscription.workspace)) return undefined;
    const knowledge = await links.knowledgeFor(subscription.workspace);
    try {
      const outcome = await this.deliver(job, subscription, knowledge).catch((error) => {
        if (isGap(error)) return this.noteGap(job, error);
        throw error;
      });
      metrics.digests.inc({ platform: job.platform, outcome });
      return outcome;
    } catch (error) {
      if (error instanceof Refused) return this.pause(job, subscription, "channel", error.message);
      if (!(error instanceof KnowledgeError)) throw error;
      if (error.fault === "rejected") {
        await this.postponeIfChanged(job.payload, basisOf(subscription, knowledge));
        return this.pause(job, subscription, "key", explanationOf(error, knowledge.origin));
      }
      if (error.fault === "unavailable") throw new Postponed(`the knowledge server failed: ${error.detail}`);
      throw error;
    }
  }

  async giveUp(job: DeliveryJob): Promise<void> {
    // What surely never went out comes with the next digest.
    if (!job.progress.outbox?.[LEAD]) job.progress.plan = undefined;
    this.parts.metrics.digests.inc({ platform: job.platform, outcome: await this.noteGap(job) });
  }

  private async deliver(job: DeliveryJob, subscription: Subscription, knowledge: Knowledge) {
    const { store, platforms } = this.parts;
    const { workspace, channel } = job.payload;
    const outbox = new Outbox(job, platforms.of(workspace));
    const gapIfShutOut = async (error: unknown): Promise<never> => {
      if (error instanceof Refused && !isGap(error)) await this.noteGap(job, error);
      throw error;
    };

    const posted = await outbox.posted(LEAD).catch(gapIfShutOut);
    const basis = basisOf(subscription, knowledge);
    let { plan } = job.progress;
    if (!plan || (!posted && plan.basis !== basis)) {
      const start = Date.now();
      plan = job.progress.plan = { basis, ...(await this.plan(job, subscription, knowledge)) };
      if (Date.now() - start > AT_ONCE) await this.postponeIfChanged(job.payload, basis);
    }
    const { layout, record, context } = plan;
    if (!layout) {
      await store.subscriptions.update(job.payload, { record, ...RESUMED });
      return OUTCOMES.nothingNew;
    }

    const lead =
      posted ?? (await outbox.send(LEAD, { workspace, channel }, { text: layout.lead, title: layout.title }));
    await store.subscriptions.update(job.payload, { record, gapAt: null, ...RESUMED });
    const id = threadId({ workspace, channel, thread: lead.id });
    await store.conversations.addThread({ id, workspace, conversation: id, context });
    const gap = await postRest(layout, lead, outbox, platforms.of(workspace)).catch(gapIfShutOut);
    await store.usage.count(workspace, { digests: 1 });
    return gap ? this.noteGap(job, gap) : OUTCOMES.posted;
  }

  private async plan(job: DeliveryJob, subscription: Subscription, knowledge: Knowledge): Promise<Omit<Plan, "basis">> {
    const { catalogs, openings, platforms } = this.parts;
    const { workspace } = subscription;
    const { origin } = knowledge;
    const catalog = await catalogs.of(knowledge, job.payload.dueAt);
    const lists = catalog.shelves.flatMap(({ id, entries }) => (entries ? [] : id));
    if (lists.length) job.log.warn({ workspace, lists }, "some lists could not be read, and wait for the next digest");
    const { sections, record } = await select(catalog, { ...subscription, origin });
    if (!sections.length) return { record, context: "" };
    const context = printable(plainTextOf(sections));
    const opening = await openings.of(context, origin, workspace, job.log);
    const id = hashOf(origin.id, job.platform, opening, JSON.stringify(sections));
    const layout = this.layouts.get(id) ?? layOut(sections, opening, platforms.of(workspace).dialect);
    this.layouts.set(id, layout);
    return { record, layout, context };
  }

  /** The server and the model can take long enough for an admin to unsubscribe, or to unlink the key. */
  private async postponeIfChanged(channel: Channel, basis: string): Promise<void> {
    const subscription = await this.parts.store.subscriptions.summary(channel);
    const knowledge = await this.parts.links.knowledgeFor(channel.workspace);
    if (!subscription || basisOf(subscription, knowledge) !== basis) throw new Postponed("its subscription changed", 0);
  }

  /** The planned items count as had, since a gap is better than a double post. */
  private async noteGap({ payload, progress: { plan }, log }: DeliveryJob, err?: unknown): Promise<string> {
    const { workspace, channel } = payload;
    log.warn({ err, workspace, channel }, "a part of a digest may be missing, and is not sent again");
    const had = plan && { record: plan.record, ...RESUMED };
    await this.parts.store.subscriptions.update(payload, { gapAt: Date.now(), ...had });
    return OUTCOMES.gap;
  }

  private async pause(job: DeliveryJob, subscription: Subscription, by: "channel" | "key", reason: string) {
    const { store, posts, metrics } = this.parts;
    const { workspace, channel, admin } = subscription;
    job.log.warn({ workspace, channel, reason }, "a subscription is paused");
    metrics.digests.inc({ platform: job.platform, outcome: "paused" });
    if (subscription.pausedBy !== by && Date.now() > (job.payload.watchedUntil ?? 0)) {
      const next = by === "channel" ? "Then run `/dove subscribe` there again." : "It then resumes by itself.";
      const what = paragraph("The weekly digest in ", { text: channel, channel: true }, " is paused.");
      const reply = { blocks: [what, ...notice(`${reason} ${next}`).blocks] };
      await posts.add(hashOf(job.id, "paused"), { to: { workspace, person: admin }, reply });
    }
    const neverWorked =
      by === "channel" && !subscription.record && job.payload.watchedUntil && !job.progress.outbox?.[LEAD];
    if (neverWorked) await store.subscriptions.remove(subscription);
    else await store.subscriptions.update(subscription, { pausedBy: by, pauseReason: reason });
    return reason;
  }
}
