import { InTurn } from "../common/in-turn.ts";
import { MINUTE, SECOND } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { JobRow } from "../store/jobs.ts";
import type { Store } from "../store/store.ts";
import { type Job, type JobHandler, Postponed, Superseded } from "./job.ts";
import { MOST_CRASHES, Suspects } from "./suspects.ts";

type AnyHandler = JobHandler<unknown, unknown>;

/** Telling someone that a job was given up can fail too. */
const TRIES_TO_GIVE_UP = 3;

/** Runs a stored job once, and decides whether it is finished, retried or given up. */
export class JobRunner {
  private readonly suspects = new Suspects();
  /** Two saves of one job could overtake each other on PostgreSQL, and the older progress would win. */
  private readonly saves = new InTurn();

  constructor(private readonly store: Store) {}

  /** Returns when to run the job again, or undefined once it has finished. */
  async run(id: string, handler: AnyHandler, log: Log): Promise<number | undefined> {
    const row = await this.store.jobs.begin(id);
    if (!row) return undefined;
    const ahead = await this.store.jobs.firstBefore(row);
    if (ahead) return this.runAgain(row, {}, Math.max(ahead.runAt - Date.now(), 0) + 250);
    const crashes = row.crashes - 1;
    if (row.failures >= handler.tries + TRIES_TO_GIVE_UP || crashes >= MOST_CRASHES + TRIES_TO_GIVE_UP) {
      log.error({ kind: row.kind }, "a job was dropped, and nobody could be told");
      return this.finish(row);
    }
    const givesUp = row.failures >= handler.tries || crashes >= MOST_CRASHES;
    const onlyPosts = givesUp || handler.onlyPosts?.(row.progress ?? {});
    // Posting finished text is too simple to cause a crash, so a crash during it is not counted.
    if (onlyPosts && Date.now() - row.createdAt < handler.patience) await this.store.jobs.update(row, { crashes });
    else if (!this.suspects.enter(id, crashes)) return this.runAgain(row, {}, SECOND);
    return this.attempt(row, handler, givesUp, log).finally(() => this.suspects.leave(id));
  }

  private async attempt(row: JobRow, handler: AnyHandler, givesUp: boolean, log: Log): Promise<number | undefined> {
    const job = this.jobOf(row, log);
    const age = Date.now() - row.createdAt;
    try {
      if (!givesUp) return await this.finish(row, await handler.run(job));
      log.error({ kind: row.kind }, "a job keeps failing and is given up");
      await handler.giveUp(job);
      return await this.finish(row);
    } catch (err) {
      if (err instanceof Superseded) return undefined;
      const { progress } = job;
      const asked = err instanceof Postponed ? err.wait : undefined;
      if (err instanceof Postponed && age < handler.patience) {
        log.warn({ reason: err.message }, "a job is postponed");
        return this.runAgain(row, { progress }, asked ?? backoff(age));
      }
      log.error({ err }, "a job failed");
      const failures = row.failures + 1;
      return this.runAgain(row, { progress, failures }, asked || failures * SECOND);
    }
  }

  private jobOf(row: JobRow, log: Log): Job<unknown, unknown> {
    const { id, platform, createdAt, payload, forgotten } = row;
    const write = async () => {
      const saved = await this.store.jobs.update(row, { progress: job.progress }).catch((cause) => {
        throw new Postponed("the store can't be written", undefined, { cause });
      });
      if (!saved) throw new Superseded();
      job.forgotten = saved.forgotten;
    };
    const save = () => this.saves.run(id, write);
    const job = { id, platform, createdAt, payload, forgotten, progress: row.progress ?? {}, save, log };
    return job;
  }

  /** `begin` counts a crash in advance. This run ended without one, so that count is undone. */
  private async runAgain(row: JobRow, changes: Partial<JobRow>, wait: number): Promise<number | undefined> {
    const runAt = Date.now() + Math.ceil(wait);
    return (await this.store.jobs.update(row, { ...changes, crashes: row.crashes - 1, runAt })) && runAt;
  }

  private async finish(row: JobRow, outcome?: string): Promise<undefined> {
    if ((await this.store.jobs.finish(row, outcome))?.forgotten) await this.store.erase.scrub();
    return undefined;
  }
}

/** The longer a job has waited, the less often it retries. The time for which Dove was down does not count. */
function backoff(age: number): number {
  return Math.min(SECOND + Math.min(age, process.uptime() * SECOND) / 4, 5 * MINUTE);
}
