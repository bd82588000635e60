import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, inArray, isNull, ne, or, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { DAY, dayOf } from "../common/time.ts";
import type { Database } from "./database.ts";

// A finished job's id is kept to recognise a repeated event. Slack redelivers an event for up to a day.
const KEEP_FINISHED_JOBS = 7 * DAY;
const KEEP_USAGE = 90 * DAY;
/** SQLite deletes on the thread that also acknowledges messages, so one statement must be short. */
const BATCH = 250;
/** The day's count of answers. It is kept after an uninstall, or installing again would give a new budget. */
const DAYS_COUNT = "answers";

/** Erases a person's data, a workspace's data, or what has expired. Each also scrubs it from the database's files. */
export class Erasure {
  private isStopping = false;

  constructor(private readonly database: Database) {}

  /** Erases a person's data. A job that is still running is only marked, and stores nothing when it ends. */
  async person(workspaces: string[], person: string): Promise<void> {
    const { turns, votes, lookups, threads, jobs } = this.database.tables;
    const theirs = (table: typeof turns | typeof votes | typeof lookups | typeof jobs) =>
      and(inArray(table.workspace, workspaces), eq(table.person, person));
    const deleted = await this.database.atomically((db) => [
      ...[turns, votes, lookups].map((table) => db.delete(table).where(theirs(table))),
      db.delete(threads).where(and(inArray(threads.workspace, workspaces), eq(threads.asker, person))),
      db
        .update(jobs)
        .set({ forgotten: true })
        .where(and(theirs(jobs), isNull(jobs.finishedAt))),
    ]);
    await this.database.scrub(deleted);
  }

  /** Erases from every table that has a `workspace` column, so a new table needs no change here. */
  async workspace(id: string): Promise<void> {
    const { workspaces, allowances, openings, ...others } = this.database.tables;
    const owned = Object.values(others).filter((table) => "workspace" in table);
    const deleted = await this.database.atomically((db) => [
      ...owned.map((table) => db.delete(table).where(eq(table.workspace, id))),
      db.delete(allowances).where(and(eq(allowances.workspace, id), ne(allowances.name, DAYS_COUNT))),
      // An opening that version 0.1.0 stored names no workspace, so it may be this one's.
      db.delete(openings).where(or(eq(openings.workspace, id), isNull(openings.workspace))),
      db.delete(workspaces).where(eq(workspaces.id, id)),
    ]);
    await this.database.scrub(deleted);
  }

  async expired(retentionDays: number): Promise<void> {
    const { turns, votes, lookups, threads, openings, listeners, jobs, allowances, usage } = this.database.tables;
    const now = Date.now();
    const oldest = now - retentionDays * DAY;
    for (const table of [turns, votes, lookups, threads, openings]) await this.deleteBefore(table.createdAt, oldest);
    await this.deleteBefore(listeners.heardUntil, oldest, sql`${listeners.workspace} is not null`);
    await this.deleteBefore(jobs.finishedAt, now - KEEP_FINISHED_JOBS);
    await this.deleteBefore(allowances.resetsAt, now);
    await this.deleteBefore(usage.day, dayOf(now - KEEP_USAGE));
    // Scrub even if nothing expired: finished jobs' text was deleted too, and a crash may have
    // prevented an earlier scrub.
    await this.scrub();
  }

  /** Ends a run of `expired` after its current batch. The next start goes on from there. */
  stopExpiring(): void {
    this.isStopping = true;
  }

  scrub(): Promise<void> {
    return this.database.scrub();
  }

  /** Each batch is followed by a pause of the same length, which leaves half of the time to questions. */
  private async deleteBefore(time: SQLiteColumn, before: number | string, only = sql`true`): Promise<void> {
    const { table } = time;
    const oldest = sql`${table} where ${time} < ${before} and ${only} order by ${time} limit ${BATCH}`;
    while (!this.isStopping) {
      const began = performance.now();
      const deleted = await this.database.atomically((db) => [db.delete(table).where(this.database.rowsFound(oldest))]);
      if (deleted < BATCH) return;
      await sleep(performance.now() - began);
    }
  }
}
