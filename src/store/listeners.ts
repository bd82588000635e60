import { and, eq, isNotNull, like, lt, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import type { Tables } from "./schema.ts";

/** The time of the last message that a connection received. A mark with a workspace is for one of its channels. */
export type ListenerMark = Tables["listeners"]["$inferInsert"];

/** Keeps a statement well under both databases' limits on parameters. */
const MOST_IN_A_STATEMENT = 1000;

/** Stores how far Dove has read, which is where catching up starts after downtime. */
export class ListenerStore {
  constructor(private readonly database: Database) {}

  async get(id: string): Promise<number | undefined> {
    const { db, tables } = this.database;
    const [row] = await db.select().from(tables.listeners).where(eq(tables.listeners.id, id));
    return row?.heardUntil;
  }

  /** The times by id, for the ids that begin with `prefix`. */
  async startingWith(prefix: string): Promise<Map<string, number>> {
    const { db, tables } = this.database;
    const rows = await db
      .select()
      .from(tables.listeners)
      .where(like(tables.listeners.id, `${prefix}%`));
    return new Map(rows.map(({ id, heardUntil }) => [id, heardUntil]));
  }

  async mark(marks: ListenerMark[]): Promise<void> {
    const { db, tables } = this.database;
    for (let start = 0; start < marks.length; start += MOST_IN_A_STATEMENT) {
      await db
        .insert(tables.listeners)
        .values(marks.slice(start, start + MOST_IN_A_STATEMENT))
        .onConflictDoUpdate({ target: tables.listeners.id, set: { heardUntil: sql`excluded.heard_until` } });
    }
  }

  /** Drops the marks of single channels that are older than `time`. */
  async dropChannels(prefix: string, time: number): Promise<void> {
    const { db, tables } = this.database;
    const { id, workspace, heardUntil } = tables.listeners;
    await db.delete(tables.listeners).where(and(like(id, `${prefix}%`), isNotNull(workspace), lt(heardUntil, time)));
  }
}
