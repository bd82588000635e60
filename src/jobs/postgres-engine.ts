import { EventEmitter } from "node:events";
import { Logger, makeWorkerUtils, type Runner, run, type WorkerEvents, type WorkerUtils } from "graphile-worker";
import { repeat, SECOND } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Ticket } from "../store/jobs.ts";
import type { Store } from "../store/store.ts";
import { type Engine, SLOTS, WORKSPACE_SHARE, type Work } from "./job.ts";

const HEARTBEAT = 5 * SECOND;
const PRESUMED_DEAD = 30 * SECOND;

/**
 * Runs jobs on graphile-worker. By itself, that frees a dead process's jobs only after four hours. So each worker pool
 * writes a heartbeat, and any process unlocks the jobs of a pool whose heartbeat has stopped. Named queues are not
 * used: graphile-worker expects few of them, and Dove would need one for every chat thread.
 */
export class PostgresEngine implements Engine {
  /** The worker pools, by the id that each uses to lock its jobs. */
  private readonly pools = new Map<string, Runner>();
  private readonly retiring = new Map<string, Promise<void>>();
  private readonly questionsOf = new Map<string, number>();
  private utils?: Promise<WorkerUtils>;
  private stopBeating?: () => Promise<void>;
  private inTouchSince = Date.now();
  private shaken = false;

  constructor(
    private readonly store: Store,
    private readonly platforms: string[],
    private readonly log: Log,
  ) {}

  async start(work: Work): Promise<void> {
    await this.connected();
    await this.startPools(work);
    const tend = async () => {
      await this.beat();
      if (this.shaken) await this.replacePools(work);
      await this.freeDeadPools();
    };
    this.stopBeating = repeat(HEARTBEAT, tend, (err) => {
      this.inTouchSince = Date.now();
      this.shaken = true;
      this.log.warn({ err }, "PostgreSQL can't be reached");
    });
  }

  submit(ticket: Ticket): Promise<void> {
    return this.addJob(ticket, "unsafe_dedupe");
  }

  async stop(): Promise<void> {
    await this.stopBeating?.();
    this.retirePools();
    const stopBeating = repeat(
      HEARTBEAT,
      () => this.beat(),
      (err) => this.log.warn({ err }, "a heartbeat failed"),
    );
    await Promise.all(this.retiring.values());
    await stopBeating();
    await (await this.utils)?.release();
  }

  private async startPools(work: Work): Promise<void> {
    const task = async (payload: unknown) => {
      const runAt = await this.withinShare(payload as Ticket, work);
      if (runAt !== undefined) await this.addJob({ ...(payload as Ticket), runAt }, "replace");
    };
    for (const [kind, slots] of Object.entries(SLOTS)) {
      let id = "";
      const events: WorkerEvents = new EventEmitter();
      events.on("pool:create", ({ workerPool }) => {
        id = workerPool.id;
      });
      const runner = await run({
        ...this.shared(),
        events,
        taskList: Object.fromEntries(this.platforms.map((platform) => [`${kind}:${platform}`, task])),
        concurrency: slots,
        pollInterval: 500,
        parsedCronItems: [],
        noHandleSignals: true,
        // With a local queue, one query polls for all slots.
        // Without batching, a failure to mark a job as complete would be an unhandled rejection.
        preset: { worker: { localQueue: { size: slots }, completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
      });
      runner.promise.catch((err) => this.log.warn({ err }, "a worker pool ended with an error"));
      this.pools.set(id, runner);
      await this.store.workers.beat(id);
    }
  }

  /**
   * graphile-worker runs jobs in order of time, so a question is delayed by a second if its workspace has
   * used its share of the slots.
   */
  private async withinShare(ticket: Ticket, work: Work): Promise<number | undefined> {
    if (ticket.kind !== "question") return work(ticket);
    const { questionsOf } = this;
    const running = () => questionsOf.get(ticket.workspace) ?? 0;
    if (running() >= SLOTS.question * WORKSPACE_SHARE) return Date.now() + SECOND;
    questionsOf.set(ticket.workspace, running() + 1);
    const again = await work(ticket);
    if (running() > 1) questionsOf.set(ticket.workspace, running() - 1);
    else questionsOf.delete(ticket.workspace);
    return again;
  }

  /** After a lost connection, a pool may hold locks that it does not know of. Replacing the pool frees them. */
  private async replacePools(work: Work): Promise<void> {
    this.shaken = false;
    this.retirePools();
    await this.startPools(work);
  }

  private retirePools(): void {
    for (const [id, runner] of this.pools) {
      const retired = runner
        .stop()
        .catch(() => runner.promise.catch(() => {}))
        .then(() => this.free([id]))
        .catch((err) => this.log.warn({ err }, "a worker pool's jobs stay locked until its heartbeat is missed"));
      this.retiring.set(
        id,
        retired.finally(() => this.retiring.delete(id)),
      );
    }
    this.pools.clear();
  }

  private async beat(): Promise<void> {
    for (const id of [...this.pools.keys(), ...this.retiring.keys()]) await this.store.workers.beat(id);
  }

  private async freeDeadPools(): Promise<void> {
    // After a database outage, every process looks dead until it has written its next heartbeat.
    if (Date.now() - this.inTouchSince < 2 * HEARTBEAT) return;
    const dead = await this.store.workers.silentSince(Date.now() - PRESUMED_DEAD);
    if (dead.length) await this.free(dead);
  }

  private async free(pools: string[]): Promise<void> {
    await (await this.connected()).forceUnlockWorkers(pools);
    await this.store.workers.remove(pools);
  }

  private async addJob(ticket: Ticket, jobKeyMode: "replace" | "unsafe_dedupe"): Promise<void> {
    const options = { runAt: new Date(ticket.runAt), jobKey: ticket.id, jobKeyMode };
    await (await this.connected()).addJob(`${ticket.kind}:${ticket.platform}`, ticket, options);
  }

  private connected(): Promise<WorkerUtils> {
    this.utils ??= makeWorkerUtils(this.shared());
    return this.utils;
  }

  private shared() {
    const logger = new Logger(() => (level, message) => {
      if (level !== "error") return;
      if (!this.shaken) this.log.warn({ engine: message.split("\n")[0] }, "the job engine reported an error");
      this.shaken = true;
    });
    return { pgPool: this.store.pool, logger, useNodeTime: true };
  }
}
