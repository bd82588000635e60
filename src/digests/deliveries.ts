import { LRUCache } from "lru-cache";
import { threadId } from "../chat/incoming.ts";
import { Outbox, type Sending } from "../chat/outbox.ts";
import { Refused } from "../chat/platform.ts";
import type { Platforms } from "../chat/platforms.ts";
import type { Posts } from "../chat/posts.ts";
import { notice } from "../chat/reply.ts";
import { PlainError } from "../common/errors.ts";
import { hashOf, printable } from "../common/text.ts";
import { DAY, dayOf, HOUR, MINUTE, SECOND } from "../common/time.ts";
import { type Job, type JobHandler, Postponed } from "../jobs/job.ts";
import { paragraph } from "../markdown/tree.ts";
import type { Metrics } from "../metrics.ts";
import type { SourceDirectory } from "../sources/directory.ts";
import type { Sources } from "../sources/sources.ts";
import { faultOf, SourcesFailed, type Trouble, troubleNote, whyRejected } from "../sources/troubles.ts";
import type { ChannelId } from "../store/channels.ts";
import type { Store } from "../store/store.ts";
import type { Subscription, SubscriptionSummary } from "../store/subscriptions.ts";
import type { Links } from "../workspaces/links.ts";
import type { Catalogs } from "./catalog.ts";
import { editionOf } from "./editions.ts";
import { type Layout, layOut, plainTextOf } from "./layout.ts";
import type { Openings } from "./openings.ts";
import { isGap, postRest } from "./posting.ts";
import type { ChannelRecord } from "./selection.ts";

export interface Delivery extends ChannelId {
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
  /** Why the part that comes from Dove Letter is paused, if it is. */
  lapse?: string;
}

interface DeliveryProgress extends Sending {
  plan: Plan;
}

type PauseCause = NonNullable<Subscription["pausedBy"]>;
type DeliveryJob = Job<Delivery, DeliveryProgress>;

/** How a delivery went. Any other outcome is the reason why it could not be made. */
export const OUTCOMES = { posted: "posted", nothingNew: "nothing new", gap: "gap" };

/** In a wave, most plans come from what is cached, and their subscriptions need no second reading. */
const AT_ONCE = SECOND / 10;
const LEAD = "lead";
const RESUMED = { pausedBy: null, pauseReason: null };

/** A plan for other sources, other topics or an earlier day is made anew, unless its first message is out. */
const basisOf = ({ topics }: SubscriptionSummary, sources: Sources): string =>
  hashOf(...idsOf(sources), ...topics, dayOf());

const idsOf = ({ all }: Sources): string[] => all.flatMap(({ kind, id }) => (kind === "saved" ? [] : id));

/** Only an admin or the operator can renew a Dove Letter key, so a retry can't help. */
function lapseIn(troubles: Trouble[]): string | undefined {
  const lapsed = troubles.find((trouble) => trouble.source.kind !== "server" && faultOf(trouble) === "rejected");
  return lapsed && whyRejected(lapsed.source);
}

const stateAfter = ({ lapse }: Plan) => (lapse ? { pausedBy: "key" as const, pauseReason: lapse } : RESUMED);

interface DeliveriesNeeds {
  store: Store;
  links: Links;
  directory: SourceDirectory;
  platforms: Platforms;
  posts: Posts;
  catalogs: Catalogs;
  openings: Openings;
  metrics: Metrics;
}

/** Takes one channel's digest from its sources to the channel, once. */
export class Deliveries implements JobHandler<Delivery, DeliveryProgress> {
  readonly tries = 10;
  /** By then the next digest is near, and brings whatever this one could not. */
  readonly patience: number = 6 * DAY;
  /** Most channels that are due together get the same text. */
  private readonly layouts = new LRUCache<string, Layout>({ max: 100, ttl: 10 * MINUTE });

  constructor(private readonly parts: DeliveriesNeeds) {}

  async run(job: DeliveryJob): Promise<string | undefined> {
    const { store, links, directory, metrics } = this.parts;
    const subscription = await store.subscriptions.get(job.payload);
    if (!subscription || !links.serves(subscription.workspace)) return undefined;
    try {
      const outcome = await this.deliver(job, subscription, await directory.of(subscription)).catch((error) => {
        if (isGap(error)) return this.noteGap(job, error);
        throw error;
      });
      metrics.digests.inc({
        platform: job.platform,
        outcome: outcome === job.progress.plan?.lapse ? "paused" : outcome,
      });
      return outcome;
    } catch (error) {
      if (error instanceof Refused) return this.pause(job, subscription, "channel", error.message);
      if (!(error instanceof PlainError)) throw error;
      const reason = error instanceof SourcesFailed ? lapseIn(error.troubles) : error.message;
      if (reason) return this.pause(job, subscription, "key", reason);
      throw error instanceof SourcesFailed && !error.isDeclined ? new Postponed("no source answered") : error;
    }
  }

  async giveUp(job: DeliveryJob): Promise<void> {
    // What surely never went out comes with the next digest.
    if (!job.progress.outbox?.[LEAD]) job.progress.plan = undefined;
    this.parts.metrics.digests.inc({ platform: job.platform, outcome: await this.noteGap(job) });
  }

  private async deliver(job: DeliveryJob, subscription: Subscription, sources: Sources) {
    const { store, platforms } = this.parts;
    const { workspace, channel } = job.payload;
    const outbox = new Outbox(job, platforms.of(workspace));
    const gapIfShutOut = async (error: unknown): Promise<never> => {
      if (error instanceof Refused && !isGap(error)) await this.noteGap(job, error);
      throw error;
    };

    const posted = await outbox.posted(LEAD).catch(gapIfShutOut);
    const basis = basisOf(subscription, sources);
    let { plan } = job.progress;
    if (!plan || (!posted && plan.basis !== basis)) {
      const start = Date.now();
      const planned = await this.plan(job, subscription, sources).catch(async (error) => {
        if (error instanceof SourcesFailed) await this.postponeIfChanged(job.payload, basis);
        throw error;
      });
      plan = job.progress.plan = { basis, ...planned };
      if (plan.lapse || Date.now() - start > AT_ONCE) await this.postponeIfChanged(job.payload, basis);
    }
    const { layout, record, context, lapse } = plan;
    if (lapse) await this.tellAdmin(job, subscription, "key", lapse, "The Dove Letter part of the digest in ");
    if (!layout) {
      await store.subscriptions.update(job.payload, { record, ...stateAfter(plan) });
      return lapse ?? OUTCOMES.nothingNew;
    }

    const lead =
      posted ?? (await outbox.send(LEAD, { workspace, channel }, { text: layout.lead, title: layout.title }));
    await store.subscriptions.update(job.payload, { record, gapAt: null, ...stateAfter(plan) });
    const id = threadId({ workspace, channel, thread: lead.id });
    await store.conversations.addThread({ id, workspace, conversation: id, context });
    const gap = await postRest(layout, lead, outbox, platforms.of(workspace)).catch(gapIfShutOut);
    await store.usage.count(workspace, { digests: 1 });
    return gap ? this.noteGap(job, gap) : OUTCOMES.posted;
  }

  private async plan(job: DeliveryJob, subscription: Subscription, sources: Sources): Promise<Omit<Plan, "basis">> {
    const { catalogs, openings, platforms } = this.parts;
    const { workspace } = subscription;
    const order = { ...subscription, notBefore: () => job.payload.dueAt };
    const { sections, record } = await editionOf(sources, catalogs, order, job.log);
    const { troubles } = sources;
    const lapse = lapseIn(troubles);
    if (!sections.length) {
      // With nothing to post yet, a source that is down can still make this digest.
      const isWorthWaiting =
        !lapse &&
        Date.now() - job.createdAt < HOUR &&
        troubles.some((trouble) => /unavailable|skipped/.test(faultOf(trouble)));
      if (isWorthWaiting) throw new Postponed("a source did not answer");
      return { record, context: "", lapse };
    }
    const context = printable(plainTextOf(sections));
    const opening = await openings.of(context, idsOf(sources), workspace, job.log);
    const footer = troubleNote(troubles);
    const id = hashOf(...idsOf(sources), job.platform, opening, JSON.stringify([sections, footer]));
    const layout = this.layouts.get(id) ?? layOut(sections, opening, platforms.of(workspace).dialect, footer);
    this.layouts.set(id, layout);
    return { record, layout, context, lapse };
  }

  /** The server and the model can take long enough for an admin to unsubscribe, or to unlink the key. */
  private async postponeIfChanged(channel: ChannelId, basis: string): Promise<void> {
    const subscription = await this.parts.store.subscriptions.summary(channel);
    const sources = await this.parts.directory.of(channel);
    if (!subscription || basisOf(subscription, sources) !== basis) throw new Postponed("its subscription changed", 0);
  }

  /** The planned items count as had, since a gap is better than a double post. */
  private async noteGap({ payload, progress: { plan }, log }: DeliveryJob, err?: unknown): Promise<string> {
    const { workspace, channel } = payload;
    log.warn({ err, workspace, channel }, "a part of a digest may be missing, and is not sent again");
    const had = plan && { record: plan.record, ...stateAfter(plan) };
    await this.parts.store.subscriptions.update(payload, { gapAt: Date.now(), ...had });
    return OUTCOMES.gap;
  }

  /** Once for each pause, and not while the admin is waiting for the reply of `/dove subscribe`. */
  private async tellAdmin(job: DeliveryJob, subscription: Subscription, by: PauseCause, reason: string, what: string) {
    const { workspace, channel, admin, pausedBy } = subscription;
    job.log.warn({ workspace, channel, reason }, "a subscription is paused");
    if (pausedBy === by || Date.now() <= (job.payload.watchedUntil ?? 0)) return;
    const next = by === "channel" ? "Then run `/dove subscribe` there again." : "It then resumes by itself.";
    const blocks = [
      paragraph(what, { text: channel, channel: true }, " is paused."),
      ...notice(`${reason} ${next}`).blocks,
    ];
    await this.parts.posts.add(hashOf(job.id, "paused"), { to: { workspace, person: admin }, reply: { blocks } });
  }

  private async pause(job: DeliveryJob, subscription: Subscription, by: PauseCause, reason: string) {
    const { store, metrics } = this.parts;
    metrics.digests.inc({ platform: job.platform, outcome: "paused" });
    await this.tellAdmin(job, subscription, by, reason, "The digest in ");
    const neverWorked =
      by === "channel" && !subscription.record && job.payload.watchedUntil && !job.progress.outbox?.[LEAD];
    if (neverWorked) await store.subscriptions.remove(subscription);
    else await store.subscriptions.update(subscription, { pausedBy: by, pauseReason: reason });
    return reason;
  }
}
