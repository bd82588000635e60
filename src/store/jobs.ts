import { and, count, eq, inArray, isNull, lt, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
import type { Tables } from "./schema.ts";

export type JobRow = Tables["jobs"]["$inferSelect"];
export type NewJobRow = Tables["jobs"]["$inferInsert"];

type JobRun = Pick<JobRow, "id" | "runs">;

/** What an engine needs to know of a job. It holds nobody's text. */
export type Ticket = Pick<JobRow, "id" | "kind" | "platform" | "workspace" | "lane" | "position" | "runAt">;

export class JobStore {
  private readonly db: Database["db"];
  private readonly jobs: Tables["jobs"];

  constructor({ db, tables }: Database) {
    this.db = db;
    this.jobs = tables.jobs;
  }

  private readonly insert = prepared((job: NewJobRow) =>
    this.db.insert(this.jobs).values(job).onConflictDoNothing().returning({ id: this.jobs.id }),
  );

  /** False if a job with that id is already stored, even a finished one. */
  async add(job: NewJobRow): Promise<boolean> {
    return (await this.insert(job)).length > 0;
  }

  async get(id: string): Promise<JobRow | undefined> {
    const [job] = await this.db.select().from(this.jobs).where(eq(this.jobs.id, id));
    return job;
  }

  private readonly countRun = prepared(({ id }: { id: string }) => {
    const { jobs } = this;
    return this.db
      .update(jobs)
      .set({ runs: sql`${jobs.runs} + 1`, crashes: sql`${jobs.crashes} + 1` })
      .where(and(eq(jobs.id, id), isNull(jobs.finishedAt)))
      .returning();
  });

  /** A crashed process can write nothing, so each run is counted as a crash in advance. */
  async begin(id: string): Promise<JobRow | undefined> {
    const [job] = await this.countRun({ id });
    return job;
  }

  private readonly change = prepared(({ id, runs, ...changes }: Partial<JobRow> & JobRun) => {
    const { jobs } = this;
    return this.db
      .update(jobs)
      .set(changes)
      .where(and(eq(jobs.id, id), eq(jobs.runs, runs), isNull(jobs.finishedAt)))
      .returning({ forgotten: jobs.forgotten });
  });

  /** Returns undefined if the job was erased or finished, or a later run has taken it over. */
  async update({ id, runs }: JobRun, changes: Partial<JobRow>): Promise<{ forgotten: boolean } | undefined> {
    const [row] = await this.change({ ...changes, id, runs });
    return row;
  }

  /** A finished job keeps its id, so that a repeat of its event is dropped. All people's text is deleted from it. */
  finish(job: JobRun, outcome?: string): Promise<{ forgotten: boolean } | undefined> {
    return this.update(job, { payload: null, progress: null, person: null, outcome, finishedAt: Date.now() });
  }

  private readonly findEarlier = prepared(({ lane, position }: Pick<Ticket, "lane" | "position">) => {
    const { jobs } = this;
    const earlier = and(isNull(jobs.finishedAt), eq(jobs.lane, lane), lt(jobs.position, position));
    return this.db.select({ runAt: jobs.runAt }).from(jobs).where(earlier).orderBy(jobs.position).limit(1);
  });

  /** The job that this one waits for, if any. */
  async firstBefore({ lane, position }: Ticket): Promise<Pick<JobRow, "runAt"> | undefined> {
    const [first] = await this.findEarlier({ lane, position });
    return first;
  }

  private readonly countWaiting = prepared(({ kind, workspace }: { kind: string; workspace?: string }) => {
    const { jobs } = this;
    const wanted = and(
      isNull(jobs.finishedAt),
      eq(jobs.kind, kind),
      workspace ? eq(jobs.workspace, workspace) : undefined,
    );
    return this.db.select({ waiting: count() }).from(jobs).where(wanted);
  });

  async waiting(kind: string, workspace?: string): Promise<number> {
    const [row] = await this.countWaiting({ kind, workspace });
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
