import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { migrate } from "drizzle-orm/better-sqlite3/migrator";
import { messageOf, PlainError } from "../common/errors.ts";
import { packagePath } from "../package.ts";
import { type Database, type Queries, refuseNewer } from "./database.ts";
import { ensureDataDir, STORE_FILE } from "./files.ts";
import { tables } from "./sqlite-tables.ts";

const migrationsFolder = packagePath("migrations/sqlite");

export function openSqlite(dataDir: string): Database {
  ensureDataDir(dataDir);
  const file = openMigrated(join(dataDir, STORE_FILE));
  const db = drizzle(file) as unknown as Queries;
  return {
    db,
    tables,
    async atomically(build) {
      const results = file.transaction(() => build(db).map((each) => each.run() as Sqlite.RunResult)).immediate();
      return results.reduce((sum, { changes }) => sum + changes, 0);
    },
    rowsFound: (from) => sql`rowid in (select rowid from ${from})`,
    async scrub() {
      // The write-ahead log holds older copies of each page, and can't be emptied while a backup reads it.
      for (let tries = 0; tries < 10 && file.pragma("wal_checkpoint(TRUNCATE)", { simple: true }); tries++) {
        await sleep(1000);
      }
    },
    async close() {
      file.close();
    },
  };
}

function openMigrated(path: string): Sqlite.Database {
  let file: Sqlite.Database | undefined;
  try {
    file = new Sqlite(path);
    if (file.prepare("select 1 from sqlite_master where name = '__drizzle_migrations'").get()) {
      const lastApplied = file.prepare("select max(created_at) from __drizzle_migrations").pluck().get();
      refuseNewer(path, Number(lastApplied), migrationsFolder);
    }
    file.pragma("journal_mode = WAL");
    // NORMAL survives any crash of the process. With FULL, every acknowledgement would wait for the disk.
    file.pragma("synchronous = NORMAL");
    file.pragma("secure_delete = ON");
    migrate(drizzle(file), { migrationsFolder });
    // Waiting for a lock blocks the whole process, so a busy file must fail well inside Slack's 3 seconds.
    file.pragma("busy_timeout = 250");
    return file;
  } catch (error) {
    file?.close();
    if (error instanceof PlainError) throw error;
    throw new PlainError(`${path} can't be opened (${messageOf(error)}). Check DOVE_DATA_DIR, or restore a backup.`);
  }
}
