import { setTimeout as sleep } from "node:timers/promises";
import { repeat, SECOND } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Ticket } from "../store/jobs.ts";
import type { Store } from "../store/store.ts";
import type { Engine, JobHandler, JobKind } from "./job.ts";
import { Pacer } from "./pacer.ts";
import { JobRunner } from "./runner.ts";

export interface NewJob<Payload> {
  /** The same event must always give the same id, because a repeated event is recognised by its id. */
  id: string;
  kind: JobKind;
  platform: string;
  workspace: string;
  /** Jobs of one lane run one after another, in the order they were added. */
  lane: string;
  /** The person whose text is in the payload. */
  person?: string;
  payload: Payload;
}

/** The durable queue. Its rules are the same whichever engine runs the jobs. */
export class JobQueue {
  private readonly handlers = new Map<string, JobHandler<unknown, unknown>>();
  /** One for each kind on each platform. */
  private readonly pacers = new Map<string, Pacer>();
  private readonly runner: JobRunner;
  private lastPosition = 0;
  private stopSweeping?: () => Promise<void>;

  constructor(
    private readonly store: Store,
    private readonly engine: Engine,
    private readonly log: Log,
    /** Asks a workspace's platform whether it can serve one more job now. */
    private readonly takeRoom: (workspace: string) => boolean = () => true,
  ) {
    this.runner = new JobRunner(store);
  }

  handle<Payload, Progress>(kind: JobKind, handler: JobHandler<Payload, Progress>): void {
    this.handlers.set(kind, handler as JobHandler<unknown, unknown>);
  }

  /** Resolves once the job is stored: with true if it is new, and false if it was there already. */
  async add<Payload>(job: NewJob<Payload>): Promise<boolean> {
    return Boolean(await this.addIf(job, async () => true));
  }

  /**
   * Stores the job, and runs it if `admits` returns true. The store drops a repeated event first, so `admits`
   * is called once for each event, however many processes receive it. Returns undefined for a repeat, or if
   * the job was not admitted.
   */
  async addIf<Payload>(job: NewJob<Payload>, admits: () => Promise<boolean>): Promise<Ticket | undefined> {
    const row = this.rowOf(job);
    if (!(await this.store.jobs.add(row))) return undefined;
    const { id, kind, platform, workspace, lane, position, runAt } = row;
    const ticket = { id, kind, platform, workspace, lane, position, runAt };
    try {
      if (!(await admits())) return void (await this.store.jobs.finish({ id, runs: 0 }));
      await this.engine.submit(ticket);
    } catch (err) {
      this.log.warn({ err, job: id }, "a stored job could not be submitted; the sweep will do it");
    }
    return ticket;
  }

  /** Records an event that gets no job, so that its repeats are dropped too. False if this is such a repeat. */
  dismiss(job: NewJob<unknown>): Promise<boolean> {
    return this.store.jobs.add({ ...this.rowOf(job), payload: null, person: null, finishedAt: Date.now() });
  }

  /** Runs a job once, here, without storing it. */
  runNow({ id, kind, platform, payload }: NewJob<unknown>): Promise<string | undefined> {
    const unstored = { createdAt: Date.now(), progress: {}, forgotten: false, save: async () => {} };
    return this.handlerOf(kind).run({ id, platform, payload, log: this.log.child({ job: id }), ...unstored });
  }

  /** Whether an earlier job of its lane keeps this one waiting. */
  async isBehind(ticket: Ticket): Promise<boolean> {
    return Boolean(await this.store.jobs.firstBefore(ticket));
  }

  /** The job's outcome, or undefined if it has not finished after `ms`. */
  async outcome(id: string, ms: number): Promise<string | undefined> {
    for (const end = Date.now() + ms; Date.now() < end; await sleep(100)) {
      const job = await this.store.jobs.get(id);
      if (job?.finishedAt) return job.outcome ?? undefined;
    }
    return undefined;
  }

  /** Starts running jobs, including those that an earlier process left unfinished on these platforms. */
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

  private async work({ id, kind, platform, workspace }: Ticket): Promise<number | undefined> {
    const pacer = this.pacers.get(`${kind} ${platform}`) ?? new Pacer(() => this.takeRoom(workspace));
    this.pacers.set(`${kind} ${platform}`, pacer);
    if (pacer.isCrowded) return Date.now() + 2 * SECOND;
    await pacer.room();
    const log = this.log.child({ job: id });
    try {
      return await this.runner.run(id, this.handlerOf(kind), log);
    } catch (err) {
      log.error({ err }, "the store failed; the job will run again");
      return Date.now() + 5 * SECOND;
    }
  }
}
