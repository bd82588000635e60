// Tells whether the library holds anything that the operator added, or only the samples.
import { statSync } from "node:fs";
import { connect, databasePath, type LibraryDb } from "./database.ts";

export const SAMPLES_NOTICE =
  "The library is empty, so it serves model-written samples, which are not Dove Letter's content. Add your own documents with `dove library add`.";

const ANY_OWN_ENTRY = "SELECT 1 FROM sources CROSS JOIN entries ON source_id = sources.id WHERE NOT sample LIMIT 1";

export function hasOwnEntries(db: LibraryDb): boolean {
  return db.prepare(ANY_OWN_ENTRY).get() !== undefined;
}

/** Runs `hasOwnEntries` on its own connection. It never creates the file, never writes, and never waits for a lock. */
export class OwnEntriesProbe {
  readonly #path: string;
  #open: { db: LibraryDb; inode: number; query?: { get(): unknown } } | undefined;
  #lastAnswer = false;

  constructor(dataDir: string) {
    this.#path = databasePath(dataDir);
  }

  check(): boolean {
    try {
      this.#lastAnswer = this.#ask();
    } catch (error) {
      this.close();
      // Another process is creating the tables or recovering the file. Both take a moment only.
      const isTemporary = /^SQLITE_(?:BUSY|ERROR)/.test(String((error as { code?: unknown }).code));
      // A damaged library counts as not empty, so that the caller tries to use it and reports the failure.
      if (!isTemporary) return true;
    }
    return this.#lastAnswer;
  }

  close(): void {
    this.#open?.db.close();
    this.#open = undefined;
  }

  #ask(): boolean {
    const inode = statSync(this.#path, { throwIfNoEntry: false })?.ino;
    // The file may have been deleted, or replaced by a backup.
    if (inode !== this.#open?.inode) this.close();
    if (inode === undefined) return false;
    this.#open ??= { db: connect(this.#path, { fileMustExist: true, timeout: 0 }), inode };
    this.#open.query ??= this.#open.db.prepare(ANY_OWN_ENTRY);
    return this.#open.query.get() !== undefined;
  }
}
