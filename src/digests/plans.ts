// Decides what a channel is sent, before anything is posted.
import { LRUCache } from "lru-cache";
import type { Platforms } from "../chat/platforms.ts";
import { hashOf, printable } from "../common/text.ts";
import { dayOf, HOUR, MINUTE } from "../common/time.ts";
import { type Job, Postponed } from "../jobs/job.ts";
import type { Sources } from "../sources/sources.ts";
import { faultOf, type Trouble, troubleNote, whyRejected } from "../sources/troubles.ts";
import type { Subscriber } from "../store/subscriptions.ts";
import type { Catalogs } from "./catalog.ts";
import { editionOf } from "./editions.ts";
import { type Layout, layOut, plainTextOf } from "./layout.ts";
import type { Openings } from "./openings.ts";
import type { ChannelRecord } from "./record.ts";
import { titleFor } from "./schedule.ts";

/** Stored with the job before the first post, so that a later run posts the same messages. */
export interface Plan {
  basis: string;
  /** The channel's record once it has had this digest. */
  record: ChannelRecord;
  /** Unset if nothing is new. */
  layout?: Layout;
  /** The digest as plain text, for questions in its thread. */
  context: string;
  /** Why the part that comes from Dove Letter is paused, if it is. */
  lapse?: string;
}

type DueJob = Pick<Job<{ dueAt: number }, object>, "payload" | "platform" | "createdAt" | "log">;

const idsOf = ({ all }: Sources): string[] => all.flatMap(({ kind, id }) => (kind === "saved" ? [] : id));

/** What a plan depends on. If this changes before the first message is out, the plan is made again. */
export function basisOf({ topics, stack, weekday }: Subscriber, sources: Sources): string {
  return hashOf(...idsOf(sources), JSON.stringify([topics, stack]), titleFor(weekday), dayOf());
}

/** Why Dove Letter refused its key, if it did. Only an admin or the operator can renew one, so a retry can't help. */
export function lapseIn(troubles: Trouble[]): string | undefined {
  const lapsed = troubles.find((trouble) => trouble.source.kind !== "server" && faultOf(trouble) === "rejected");
  return lapsed && whyRejected(lapsed.source);
}

export interface PlannerNeeds {
  platforms: Platforms;
  catalogs: Catalogs;
  openings: Openings;
}

export class Planner {
  /** Channels of a workspace that are due together, with the same choices and the same record, share one plan. */
  private readonly shared = new LRUCache<string, Promise<Plan>>({ max: 500, ttl: MINUTE, ttlAutopurge: true });

  constructor(private readonly needs: PlannerNeeds) {}

  plan(job: DueJob, subscriber: Subscriber, sources: Sources, basis: string): Promise<Plan> {
    const id = hashOf(subscriber.workspace, basis, job.payload.dueAt, JSON.stringify(subscriber.record));
    const known = this.shared.get(id);
    if (known) return known;
    const plan = this.make(job, subscriber, sources, basis);
    this.shared.set(id, plan);
    // A source that failed may answer for the next channel.
    const forget = () => this.shared.delete(id);
    plan.then(() => sources.troubles.length && forget(), forget);
    return plan;
  }

  private async make(job: DueJob, subscriber: Subscriber, sources: Sources, basis: string): Promise<Plan> {
    const { catalogs, openings, platforms } = this.needs;
    const { workspace, weekday } = subscriber;
    const order = { ...subscriber, title: titleFor(weekday), notBefore: () => job.payload.dueAt };
    const { digest, record } = await editionOf(sources, catalogs, order, job.log);
    const { troubles } = sources;
    const lapse = lapseIn(troubles);
    if (!digest.sections.length) {
      // With nothing to post yet, it is worth waiting an hour for a source that is down.
      const isDown = troubles.some((trouble) => /unavailable|skipped/.test(faultOf(trouble)));
      if (isDown && !lapse && Date.now() - job.createdAt < HOUR) throw new Postponed("a source did not answer");
      return { basis, record, context: "", lapse };
    }
    const context = printable(plainTextOf(digest));
    const opening = await openings.of(context, idsOf(sources), workspace, job.log);
    const layout = layOut(digest, opening, platforms.of(workspace).dialect, troubleNote(troubles));
    return { basis, record, layout, context, lapse };
  }
}
