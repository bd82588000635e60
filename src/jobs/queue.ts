import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE, repeat, SECOND } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { JobRow, Ticket } from "../store/jobs.ts";
import type { Store } from "../store/store.ts";
import { type Engine, type Job, type JobHandler, type JobKind, Postponed, Superseded } from "./job.ts";
import { Pacer } from "./pacer.ts";

export interface NewJob<Payload> {
  /** The same event must always give the same id. That is what drops a repeat. */
  id: string;
  kind: JobKind;
  platform: string;
  workspace: string;
  /** Jobs of one lane run one after another, in the order they were added. */
  lane: string;
  /** Whose text the payload holds. */
  person?: string;
  payload: Payload;
}

/** Telling someone that a job was given up can fail too. */
const TRIES_TO_GIVE_UP = 3;

/** The durable queue. Its rules are the same whichever engine runs the jobs. */
export class JobQueue {
  private readonly handlers = new Map<string, JobHandler<unknown, unknown>>();
  private readonly pacers = new Map<string, Pacer>();
  private lastPosition = 0;
  private stopSweeping?: () => Promise<void>;

  constructor(
    private readonly store: Store,
    private readonly engine: Engine,
    private readonly log: Log,
  ) {}

  handle<Payload, Progress>(kind: JobKind, handler: JobHandler<Payload, Progress>): void {
    this.handlers.set(kind, handler as JobHandler<unknown, unknown>);
    this.pacers.set(kind, new Pacer());
  }

  /** Resolves once the job is safe in the store, with false if it was there already. */
  async add<Payload>(job: NewJob<Payload>): Promise<boolean> {
    const row = this.rowOf(job);
    if (!(await this.store.jobs.add(row))) return false;
    const { id, kind, platform, workspace, lane, position, runAt } = row;
    await this.engine
      .submit({ id, kind, platform, workspace, lane, position, runAt })
      .catch((err) => this.log.warn({ err, job: id }, "a stored job could not be submitted; the sweep will do it"));
    return true;
  }

  /** Notes an event that gets no job, so that its repeats are dropped too. False if this is one of them. */
  dismiss(job: NewJob<unknown>): Promise<boolean> {
    return this.store.jobs.add({ ...this.rowOf(job), payload: null, person: null, finishedAt: Date.now() });
  }

  /** Runs a job once, here, without storing it. */
  runNow({ id, kind, platform, payload }: NewJob<unknown>): Promise<string | undefined> {
    const unstored = { createdAt: Date.now(), progress: {}, forgotten: false, save: async () => {} };
    return this.handlerOf(kind).run({ id, platform, payload, log: this.log.child({ job: id }), ...unstored });
  }

  /** Whether an earlier job of its lane keeps this one waiting. */
  async isBehind(id: string): Promise<boolean> {
    const job = await this.store.jobs.get(id);
    return Boolean(job && (await this.store.jobs.firstBefore(job)));
  }

  /** How the job went, or nothing if it is still going after `ms`. */
  async outcome(id: string, ms: number): Promise<string | undefined> {
    for (const end = Date.now() + ms; Date.now() < end; await sleep(100)) {
      const job = await this.store.jobs.get(id);
      if (job?.finishedAt) return job.outcome ?? undefined;
    }
    return undefined;
  }

  /** Takes up what an earlier process left unfinished on these platforms. */
  async start(platforms: string[]): Promise<void> {
    const resume = async (dueBefore?: number) => {
      for (const ticket of await this.store.jobs.unfinished(platforms, dueBefore)) await this.engine.submit(ticket);
    };
    await resume();
    await this.engine.start((ticket) => this.work(ticket));
    // Another process may have died between storing a job and submitting it.
    const sweep = () => resume(Date.now() - 30 * SECOND);
    this.stopSweeping = repeat(30 * SECOND, sweep, (err) => this.log.warn({ err }, "the sweep for left jobs failed"));
  }

  async stop(): Promise<void> {
    await Promise.all([this.stopSweeping?.(), this.engine.stop()]);
  }

  private handlerOf(kind: string): JobHandler<unknown, unknown> {
    const handler = this.handlers.get(kind);
    if (!handler) throw new Error(`No handler for ${kind} jobs`);
    return handler;
  }

  private rowOf<Payload>(job: NewJob<Payload>) {
    const now = Date.now();
    this.lastPosition = Math.max(this.lastPosition + 1, now * 1000);
    return { ...job, position: this.lastPosition, createdAt: now, runAt: now };
  }

  private async work({ id, kind }: Ticket): Promise<number | undefined> {
    await this.pacers.get(kind)?.room();
    const log = this.log.child({ job: id });
    try {
      const row = await this.store.jobs.begin(id);
      return row && (await this.attempt(row, log));
    } catch (err) {
      log.error({ err }, "the store failed; the job will run again");
      return Date.now() + 5 * SECOND;
    }
  }

  private async attempt(row: JobRow, log: Log): Promise<number | undefined> {
    const handler = this.handlerOf(row.kind);
    const job = this.jobOf(row, log);
    const age = Date.now() - row.createdAt;
    const blameless = row.failures - 1;
    const ahead = await this.store.jobs.firstBefore(row);
    if (ahead) return this.runAgain(row, { failures: blameless }, Math.max(ahead.runAt - Date.now(), 0) + 250);
    if (row.failures > handler.tries + TRIES_TO_GIVE_UP) {
      log.error({ kind: row.kind }, "a job was dropped, and nobody could be told");
      return this.finish(row);
    }
    try {
      if (row.failures <= handler.tries) return await this.finish(row, await handler.run(job));
      log.error({ kind: row.kind }, "a job keeps failing and is given up");
      // Telling someone is too plain a step to be the cause of a crash, so one that hits it is not counted.
      if (age < handler.patience) await this.store.jobs.update(row, { failures: blameless });
      await handler.giveUp(job);
      return await this.finish(row);
    } catch (err) {
      if (err instanceof Superseded) return undefined;
      const { progress } = job;
      if (err instanceof Postponed && age < handler.patience) {
        log.warn({ reason: err.message }, "a job is postponed");
        return this.runAgain(row, { progress, failures: blameless }, err.wait ?? backoff(age));
      }
      log.error({ err }, "a job failed");
      return this.runAgain(
        row,
        { progress, failures: row.failures },
        (err instanceof Postponed && err.wait) || row.failures * SECOND,
      );
    }
  }

  private jobOf(row: JobRow, log: Log): Job<unknown, unknown> {
    const { id, platform, createdAt, payload, forgotten } = row;
    const save = async () => {
      const saved = await this.store.jobs.update(row, { progress: job.progress }).catch((cause) => {
        throw new Postponed("the store can't be written", undefined, { cause });
      });
      if (!saved) throw new Superseded();
      job.forgotten = saved.forgotten;
    };
    const job = { id, platform, createdAt, payload, forgotten, progress: row.progress ?? {}, save, log };
    return job;
  }

  private async runAgain(row: JobRow, changes: Partial<JobRow>, wait: number): Promise<number | undefined> {
    const runAt = Date.now() + Math.ceil(wait);
    return (await this.store.jobs.update(row, { ...changes, runAt })) && runAt;
  }

  private async finish(row: JobRow, outcome?: string): Promise<undefined> {
    const cleared = { payload: null, progress: null, person: null };
    const finished = await this.store.jobs.update(row, { ...cleared, outcome, finishedAt: Date.now() });
    if (finished?.forgotten) await this.store.erase.scrub();
    return undefined;
  }
}

/** The longer a job has waited, the less often it asks again. The time for which Dove was down does not count. */
function backoff(age: number): number {
  return Math.min(SECOND + Math.min(age, process.uptime() * SECOND) / 4, 5 * MINUTE);
}
