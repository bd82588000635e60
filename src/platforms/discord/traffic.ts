import { setTimeout as sleep } from "node:timers/promises";
import { type REST, RESTEvents } from "discord.js";
import { SECOND } from "../../common/time.ts";

// Discord allows a bot 50 requests a second. As the count for a second rises, the less important requests stop first.
const DRAFTS_STOP_AT = 25;
const CATCH_UP_STOPS_AT = 30;
const NEW_JOBS_STOP_AT = 40;
/** Dove assumes that a backlog lasts this long after the limit was last reached. */
const BACKLOG = 2 * SECOND;

/** Reads the SDK's global limiter, which every request made with the bot's token passes through. */
export class Traffic {
  /** Until then, requests wait behind the limit. */
  private limitedUntil = 0;
  private refusedJobAt = 0;
  private started = { since: 0, jobs: 0 };

  constructor(private readonly rest: REST) {
    rest.on(RESTEvents.RateLimited, ({ global, timeToReset }) => {
      if (global) this.limitedUntil = Date.now() + timeToReset;
    });
  }

  /** Whether typing signs and drafts should be left out. */
  get isBusy(): boolean {
    return this.used >= DRAFTS_STOP_AT || Date.now() < Math.max(this.limitedUntil, this.refusedJobAt) + BACKLOG;
  }

  /** A new job has made no request yet, so the jobs that started in this second are counted too. */
  takeRoom(): boolean {
    const now = Date.now();
    if (Math.abs(now - this.started.since) >= SECOND) this.started = { since: now, jobs: 0 };
    const hasRoom = Math.max(this.used, this.started.jobs) < NEW_JOBS_STOP_AT;
    if (hasRoom) this.started.jobs += 1;
    else this.refusedJobAt = now;
    return hasRoom;
  }

  /** Lets answers go first, but for a second at most, so that a long backlog does not stop the catching up. */
  async yieldToAnswers(): Promise<void> {
    const end = performance.now() + SECOND;
    while (this.used >= CATCH_UP_STOPS_AT && performance.now() < end) await sleep(25);
  }

  /** How many of the current second's requests have been used. */
  private get used(): number {
    const { globalReset, globalRemaining, options } = this.rest;
    if (Date.now() <= this.limitedUntil) return options.globalRequestsPerSecond;
    return Date.now() < globalReset ? options.globalRequestsPerSecond - globalRemaining : 0;
  }
}
