// `dove search` loads this file, and drizzle takes longer to load than Node does to start. So the migrations that
// drizzle-kit wrote are applied here, and counted in SQLite's own `user_version`.
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type Sqlite from "better-sqlite3";
import { messageOf, PlainError } from "../common/errors.ts";
import { packagePath } from "../package.ts";

export type LibraryDb = Sqlite.Database;

/** Its name in the data folder. */
export const LIBRARY_FILE = "library.db";

const BUSY_TIMEOUT_MS = 30_000;
const ADVICE: Record<string, string> = {
  SQLITE_BUSY: "Another process is writing to it. Try again when that has finished.",
  SQLITE_FULL: "Free some disk space and try again; what was stored before is intact.",
  SQLITE_IOERR: "Check the disk and its free space.",
  SQLITE_READONLY: "Check the owner and mode of the file and its folder.",
  SQLITE_CORRUPT: "Restore a backup, or delete the file and add your sources again.",
};

export function databasePath(dataDir: string): string {
  return join(dataDir, LIBRARY_FILE);
}

/** A bare connection, with no migrations applied. */
export function connect(path: string, options: Sqlite.Options): LibraryDb {
  // `require` is faster here than `import`, which makes Node scan a CommonJS package for its exports.
  const Connection: typeof Sqlite = createRequire(import.meta.url)("better-sqlite3");
  return new Connection(path, options);
}

export function openDatabase(dataDir: string): LibraryDb {
  const path = databasePath(dataDir);
  let db: LibraryDb | undefined;
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    db = connect(path, { timeout: BUSY_TIMEOUT_MS });
    prepare(db);
    return db;
  } catch (error) {
    db?.close();
    if (error instanceof PlainError) throw error;
    throw new PlainError(
      `The library at ${path} can't be opened (${messageOf(error)}). Check DOVE_DATA_DIR and its permissions, or restore a backup.`,
    );
  }
}

/** Adds advice to an error that the operator can fix. Any other error is returned unchanged. */
export function explainedDatabaseError(error: unknown, path: string): unknown {
  const code = /^SQLITE_[A-Z]+/.exec(String((error as { code?: unknown }).code))?.[0];
  const advice = code && ADVICE[code];
  return advice ? new PlainError(`The library at ${path} can't be used (${messageOf(error)}). ${advice}`) : error;
}

function prepare(db: LibraryDb): void {
  const folder = packagePath("migrations/library");
  const migrations = readdirSync(folder)
    .filter((name) => name.endsWith(".sql"))
    .sort();
  const applied = (): number => Number(db.pragma("user_version", { simple: true }));
  if (applied() > migrations.length) {
    throw new PlainError(`${db.name} was written by a newer Dove, and is left as it is. Upgrade Dove to open it.`);
  }
  switchToWal(db);
  db.pragma("synchronous = NORMAL");
  db.pragma("foreign_keys = ON");
  if (applied() === migrations.length) return;
  db.transaction(() => {
    // Counted again under the lock: another process may have come first.
    for (const name of migrations.slice(applied())) db.exec(readFileSync(join(folder, name), "utf8"));
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}

/** When two processes switch a new file at once, SQLite fails one of them without waiting. */
function switchToWal(db: LibraryDb, triesLeft = 50): void {
  try {
    db.pragma("journal_mode = WAL");
  } catch (error) {
    if (!triesLeft || (error as { code?: string }).code !== "SQLITE_BUSY") throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    switchToWal(db, triesLeft - 1);
  }
}
