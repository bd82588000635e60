import { and, eq, inArray, isNull, lt } from "drizzle-orm";
import { DAY, dayOf } from "../common/time.ts";
import type { Database } from "./database.ts";

// A finished job is only an id. Slack redelivers an event for up to a day.
const KEEP_FINISHED_JOBS = 7 * DAY;
const KEEP_USAGE = 90 * DAY;

/** Every way in which data leaves the store. Each also clears the database's files of it. */
export class Erasure {
  constructor(private readonly database: Database) {}

  /** A question that is being answered is marked instead, and leaves nothing behind when it ends. */
  async person(workspaces: string[], person: string): Promise<void> {
    const { turns, votes, lookups, threads, jobs } = this.database.tables;
    const theirs = (table: typeof turns | typeof votes | typeof lookups | typeof jobs) =>
      and(inArray(table.workspace, workspaces), eq(table.person, person));
    await this.database.atomically((db) => [
      ...[turns, votes, lookups].map((table) => db.delete(table).where(theirs(table))),
      db.delete(threads).where(and(inArray(threads.workspace, workspaces), eq(threads.asker, person))),
      db
        .update(jobs)
        .set({ forgotten: true })
        .where(and(theirs(jobs), isNull(jobs.finishedAt))),
    ]);
    await this.scrub();
  }

  async workspace(id: string): Promise<void> {
    const { tables } = this.database;
    const owned = Object.values(tables).filter((table) => "workspace" in table);
    await this.database.atomically((db) => [
      ...owned.map((table) => db.delete(table).where(eq(table.workspace, id))),
      db.delete(tables.workspaces).where(eq(tables.workspaces.id, id)),
    ]);
    await this.scrub();
  }

  async expired(retentionDays: number): Promise<void> {
    const { turns, votes, lookups, threads, openings, jobs, allowances, usage } = this.database.tables;
    const now = Date.now();
    await this.database.atomically((db) => [
      ...[turns, votes, lookups, threads, openings].map((table) =>
        db.delete(table).where(lt(table.createdAt, now - retentionDays * DAY)),
      ),
      db.delete(jobs).where(lt(jobs.finishedAt, now - KEEP_FINISHED_JOBS)),
      db.delete(allowances).where(lt(allowances.resetsAt, now)),
      db.delete(usage).where(lt(usage.day, dayOf(now - KEEP_USAGE))),
    ]);
    await this.scrub();
  }

  scrub(): Promise<void> {
    return this.database.scrub();
  }
}
