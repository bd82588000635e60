import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { messageOf, PlainError } from "../common/errors.ts";

export const STORE_FILE = "dove.db";

export function ensureDataDir(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new PlainError(
      `DOVE_DATA_DIR can't be created (${messageOf(error)}). Set it to a folder that Dove can write.`,
    );
  }
}

/**
 * Locks the data folder, because two bots on one SQLite file would both run its waiting jobs.
 * It uses an SQLite lock, which the system releases however the process ends.
 */
export function lockDataDir(dataDir: string): () => void {
  ensureDataDir(dataDir);
  let lock: Sqlite.Database;
  try {
    lock = new Sqlite(join(dataDir, "running.lock"), { timeout: 2000 });
    lock.pragma("journal_mode = MEMORY");
    lock.exec("begin exclusive");
  } catch (error) {
    if (!(error instanceof Sqlite.SqliteError && error.code === "SQLITE_BUSY")) {
      throw new PlainError(
        `${dataDir} can't be written (${messageOf(error)}). Check DOVE_DATA_DIR and its permissions.`,
      );
    }
    throw new PlainError(
      `Another Dove is running on ${dataDir}. Stop it, give this one its own DOVE_DATA_DIR, or set DATABASE_URL to run several.`,
    );
  }
  return () => lock.close();
}

/** A quick check that does not load drizzle, which would double the time of `dove search`. */
export function hasLinkedKey(dataDir: string, workspace: string): boolean {
  const path = join(dataDir, STORE_FILE);
  if (!existsSync(path)) return false;
  const file = new Sqlite(path);
  try {
    return Boolean(file.prepare("select 1 from workspaces where id = ? and sealed_key is not null").get(workspace));
  } catch {
    // Returning true makes the caller open the store normally, which reports what is wrong with it.
    return true;
  } finally {
    file.close();
  }
}
