import { count, getTableName, sql } from "drizzle-orm";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";
import { PlainError } from "../common/errors.ts";
import type { Database, Queries } from "./database.ts";
import type { Tables } from "./schema.ts";

// PostgreSQL takes 65,535 values in one statement.
const ROWS_AT_ONCE = 500;

async function rowsIn(db: Queries, table: SQLiteTable): Promise<number> {
  const [row] = await db.select({ rows: count() }).from(table);
  return row?.rows ?? 0;
}

/** Copies an SQLite store into an empty one, in one transaction, and returns the rows of each table. */
export async function copyStore(source: Database, target: Database): Promise<Record<string, number>> {
  const names = (Object.keys(source.tables) as (keyof Tables)[]).filter((name) => name !== "workers");
  const batches: { into: SQLiteTable; rows: Record<string, unknown>[] }[] = [];
  for (const name of names) {
    const into: SQLiteTable = target.tables[name];
    if (await rowsIn(target.db, into)) {
      throw new PlainError(`The database at DATABASE_URL already holds ${getTableName(into)}. Use an empty database.`);
    }
    const rows = await source.db
      .select()
      .from(source.tables[name] as SQLiteTable)
      .orderBy(sql`rowid`);
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      batches.push({ into, rows: rows.slice(start, start + ROWS_AT_ONCE) });
    }
  }
  await target.atomically((db) => batches.map(({ into, rows }) => db.insert(into).values(rows)));

  const counts: Record<string, number> = {};
  for (const name of names) {
    const table = getTableName(target.tables[name]);
    const [had, has] = [await rowsIn(source.db, source.tables[name]), await rowsIn(target.db, target.tables[name])];
    if (had !== has) {
      throw new PlainError(
        `${table} has ${had} rows in SQLite but ${has} in PostgreSQL. Stop every Dove, empty the database and run this again.`,
      );
    }
    counts[table] = has;
  }
  return counts;
}
