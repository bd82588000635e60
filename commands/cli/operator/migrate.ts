import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PlainError } from "../../../src/common/errors.ts";
import { type Config, loadConfig } from "../../../src/config.ts";
import { createLog } from "../../../src/log.ts";
import { copyDataDir } from "../../../src/store/backup.ts";
import { copyStore } from "../../../src/store/copy.ts";
import type { Database } from "../../../src/store/database.ts";
import { lockDataDir, STORE_FILE } from "../../../src/store/files.ts";
import { openPostgres } from "../../../src/store/postgres.ts";
import { openSqlite } from "../../../src/store/sqlite.ts";
import { storeOn } from "../../../src/store/store.ts";
import { openVault, SECRET_FILE } from "../../../src/workspaces/vault.ts";

export async function migrateToPostgres(): Promise<void> {
  const config = loadConfig();
  const { DATABASE_URL: url, DOVE_DATA_DIR: dataDir } = config;
  if (!url) throw new PlainError("Set DATABASE_URL to the empty PostgreSQL database that the data should go to.");
  // Opening a store may migrate it, so only a snapshot is opened.
  const snapshot = mkdtempSync(join(tmpdir(), "dove-"));
  const open: Database[] = [];
  const unlock = lockDataDir(dataDir);
  try {
    await copyDataDir(dataDir, snapshot, [STORE_FILE]);
    const source = openSqlite(snapshot);
    open.push(source);
    await checkSecret(config, source);
    const target = await openPostgres(url, createLog(config));
    open.push(target);
    const counts = await copyStore(source, target);
    for (const [table, rows] of Object.entries(counts)) console.log(`${table.padEnd(16)}${rows}`);
    console.log(`The counts match, and ${dataDir} is unchanged. Start Dove with DATABASE_URL and DOVE_SECRET set.`);
  } finally {
    await Promise.all(open.map((database) => database.close()));
    rmSync(snapshot, { recursive: true });
    unlock();
  }
}

async function checkSecret(config: Config, source: Database): Promise<void> {
  const file = join(config.DOVE_DATA_DIR, SECRET_FILE);
  await openVault(config, storeOn(source)).catch((error) => {
    if (!existsSync(file)) throw error;
    throw new PlainError(
      `PostgreSQL needs DOVE_SECRET, and it must open the stored keys. Set it to the contents of ${file}.`,
    );
  });
}
