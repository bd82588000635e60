import type { Log } from "../log.ts";
import type { Ticket } from "../store/jobs.ts";

/** One run of a stored job. */
export interface Job<Payload, Progress> {
  id: string;
  platform: string;
  createdAt: number;
  payload: Payload;
  /** What this and earlier runs have done. It is kept once `save` returns. */
  progress: Partial<Progress>;
  /** The asker has used `/dove forget` since asking. `save` updates this. */
  forgotten: boolean;
  /** Throws `Superseded` if this run no longer owns the job, so save before any step that must not happen twice. */
  save(): Promise<void>;
  log: Log;
}

export interface JobHandler<Payload, Progress> {
  /** How many runs may throw. Crashes are counted separately, in suspects.ts. */
  tries: number;
  /** How long the job may keep postponing itself. */
  patience: number;
  /**
   * True once the job only has to post saved text. A crash is then not counted against it, until `patience` runs out.
   */
  onlyPosts?(progress: Partial<Progress>): boolean;
  /** May return the outcome, for whoever waits on the job. */
  run(job: Job<Payload, Progress>): Promise<string | undefined>;
  giveUp(job: Job<Payload, Progress>): Promise<void>;
}

/** Thrown when a service is at fault, and not the job. The job is retried, and this does not count as a try. */
export class Postponed extends Error {
  override name = "Postponed";

  constructor(
    message: string,
    /** How long the service asked Dove to wait, if it did. */
    readonly wait?: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export class Superseded extends Error {
  override name = "Superseded";
}

/** Runs a job and returns when to run it again, or undefined once it has finished. It never throws. */
export type Work = (ticket: Ticket) => Promise<number | undefined>;

/** Decides when and where a job runs, and never runs one job twice at once. */
export interface Engine {
  start(work: Work): Promise<void>;
  /** Submitting a job that is already waiting or running changes nothing. */
  submit(ticket: Ticket): Promise<void>;
  /** Starts no new jobs, and resolves when the running ones have ended. */
  stop(): Promise<void>;
}

/** Each kind has its own slots, so a wave of digests never keeps a question waiting. */
export const SLOTS = { question: 400, post: 50, digest: 50, history: 10 };

/** No workspace gets more than this share of a kind's slots. */
export const WORKSPACE_SHARE: number = 1 / 4;

export type JobKind = keyof typeof SLOTS;
