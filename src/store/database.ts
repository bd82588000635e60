import type { SQL } from "drizzle-orm";
import { readMigrationFiles } from "drizzle-orm/migrator";
import type { BaseSQLiteDatabase } from "drizzle-orm/sqlite-core";
import { PlainError } from "../common/errors.ts";
import type { Tables } from "./schema.ts";

/** Build a query and await it. Don't use `run`, `get` or `all`, which exist only on SQLite. */
export type Queries = Pick<BaseSQLiteDatabase<"async", unknown>, "select" | "insert" | "update" | "delete">;

export type Statement = PromiseLike<unknown> & { run(): unknown };

export interface Database {
  db: Queries;
  tables: Tables;
  /** All of the statements take effect, or none. Returns how many rows they changed. */
  atomically(build: (db: Queries) => Statement[]): Promise<number>;
  /**
   * A condition that matches the rows that `from` selects. `from` is the part of a query from its table to its limit.
   */
  rowsFound(from: SQL): SQL;
  /**
   * Removes deleted text from the database's files too, as far as the database allows. PostgreSQL does it in the
   * background, within a minute, and not at all if told that no rows were deleted.
   */
  scrub(deletedRows?: number): Promise<void>;
  close(): Promise<void>;
}

export function refuseNewer(name: string, lastApplied: number, migrationsFolder: string): void {
  if (readMigrationFiles({ migrationsFolder }).some(({ folderMillis }) => folderMillis >= lastApplied)) return;
  throw new PlainError(
    `${name} was written by a newer Dove, and is left untouched. Upgrade Dove, or restore a backup.`,
  );
}
