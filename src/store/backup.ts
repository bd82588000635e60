import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { messageOf, PlainError } from "../common/errors.ts";

/** SQLite restarts a backup whenever another process writes between two steps, so all pages are copied in one step. */
const ALL_PAGES = 0x7fff_ffff;

async function copyDatabase(from: string, to: string): Promise<void> {
  const source = new Sqlite(from, { readonly: true });
  await source.backup(to, { progress: () => ALL_PAGES }).finally(() => source.close());
}

/** Copies those of the named files that exist, each database as one consistent snapshot, and returns their names. */
export async function copyDataDir(from: string, to: string, names: string[]): Promise<string[]> {
  const present = names.filter((name) => existsSync(join(from, name)));
  if (!present.length) throw new PlainError(`${from} holds no data to copy. Check DOVE_DATA_DIR.`);
  const begun: string[] = [];
  try {
    mkdirSync(to, { recursive: true, mode: 0o700 });
    if (readdirSync(to).length)
      throw new PlainError(`${to} is not empty, and nothing is overwritten. Name a new folder.`);
    for (const name of present) {
      const [source, target] = [join(from, name), join(to, name)];
      begun.push(target);
      if (name.endsWith(".db")) await copyDatabase(source, target);
      else copyFileSync(source, target);
      chmodSync(target, 0o600);
    }
    return present;
  } catch (error) {
    // An incomplete backup is deleted, because it would look like a complete one.
    for (const target of begun) rmSync(target, { force: true });
    if (error instanceof PlainError) throw error;
    if (error instanceof Sqlite.SqliteError && /NOTADB|CORRUPT/.test(error.code)) {
      throw new PlainError(`A database in ${from} is damaged (${error.message}). Restore an earlier backup.`);
    }
    throw new PlainError(
      `The copy to ${to} failed (${messageOf(error)}). Name a folder that you can write, with enough free space.`,
    );
  }
}
