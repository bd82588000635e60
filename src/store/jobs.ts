import { and, count, eq, inArray, isNull, lt, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import type { Tables } from "./schema.ts";

export type JobRow = Tables["jobs"]["$inferSelect"];
export type NewJobRow = Tables["jobs"]["$inferInsert"];

/** What an engine needs to know of a job. It holds nobody's text. */
export type Ticket = Pick<JobRow, "id" | "kind" | "platform" | "workspace" | "lane" | "position" | "runAt">;

export class JobStore {
  private readonly db: Database["db"];
  private readonly jobs: Tables["jobs"];

  constructor({ db, tables }: Database) {
    this.db = db;
    this.jobs = tables.jobs;
  }

  /** False if a job with that id was ever added. */
  async add(job: NewJobRow): Promise<boolean> {
    const added = await this.db.insert(this.jobs).values(job).onConflictDoNothing().returning({ id: this.jobs.id });
    return added.length > 0;
  }

  async get(id: string): Promise<JobRow | undefined> {
    const [job] = await this.db.select().from(this.jobs).where(eq(this.jobs.id, id));
    return job;
  }

  /** A crashed process can write nothing, so each run is counted as a crash in advance. */
  async begin(id: string): Promise<JobRow | undefined> {
    const { jobs } = this;
    const [job] = await this.db
      .update(jobs)
      .set({ runs: sql`${jobs.runs} + 1`, crashes: sql`${jobs.crashes} + 1` })
      .where(and(eq(jobs.id, id), isNull(jobs.finishedAt)))
      .returning();
    return job;
  }

  /** Returns nothing if the job was erased, or a later run has taken it over. */
  async update(
    job: Pick<JobRow, "id" | "runs">,
    changes: Partial<JobRow>,
  ): Promise<{ forgotten: boolean } | undefined> {
    const { jobs } = this;
    const [row] = await this.db
      .update(jobs)
      .set(changes)
      .where(and(eq(jobs.id, job.id), eq(jobs.runs, job.runs), isNull(jobs.finishedAt)))
      .returning({ forgotten: jobs.forgotten });
    return row;
  }

  /** A finished job keeps its id, so that a repeat of its event is dropped, and nobody's text. */
  finish(job: Pick<JobRow, "id" | "runs">, outcome?: string): Promise<{ forgotten: boolean } | undefined> {
    return this.update(job, { payload: null, progress: null, person: null, outcome, finishedAt: Date.now() });
  }

  /** The job that this one waits for, if any. */
  async firstBefore({ lane, position }: Ticket): Promise<Pick<JobRow, "runAt"> | undefined> {
    const { jobs } = this;
    const earlier = and(isNull(jobs.finishedAt), eq(jobs.lane, lane), lt(jobs.position, position));
    const [first] = await this.db
      .select({ runAt: jobs.runAt })
      .from(jobs)
      .where(earlier)
      .orderBy(jobs.position)
      .limit(1);
    return first;
  }

  async waiting(kind: string, workspace?: string): Promise<number> {
    const { jobs } = this;
    const wanted = and(
      isNull(jobs.finishedAt),
      eq(jobs.kind, kind),
      workspace ? eq(jobs.workspace, workspace) : undefined,
    );
    const [row] = await this.db.select({ waiting: count() }).from(jobs).where(wanted);
    return row?.waiting ?? 0;
  }

  async unfinished(platforms: string[], dueBefore = Number.MAX_SAFE_INTEGER): Promise<Ticket[]> {
    const { id, kind, platform, workspace, lane, runAt, position, finishedAt } = this.jobs;
    return this.db
      .select({ id, kind, platform, workspace, lane, position, runAt })
      .from(this.jobs)
      .where(and(isNull(finishedAt), inArray(platform, platforms), lt(runAt, dueBefore)))
      .orderBy(position);
  }
}
