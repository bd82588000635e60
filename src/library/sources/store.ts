// Writes what was read. An input is one file or address, and it is replaced in one transaction.
import { type Column, eq, notInArray, type SQL, sql } from "drizzle-orm";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import { version } from "../../package.ts";
import type { Reading } from "../../readers/entry.ts";
import type { LibraryDb } from "../database.ts";
import { hasOwnEntries } from "../own-entries.ts";
import { entries, facts, sources, words } from "../schema.ts";
import type { Validators } from "./download.ts";
import { type Changes, EntryWriter } from "./entry-writer.ts";
import { placeholders } from "./placeholders.ts";

export interface ReadInput extends Partial<Validators> {
  location: string;
  name: string;
  /** Words that describe all of its entries, such as the names of its folders. */
  keywords: string;
  reading: Reading;
  /** For a page of a site. */
  site?: string;
  checksum?: string;
}

export type StoredInput = typeof sources.$inferSelect;

/** Whether a stored input may be fetched conditionally. After an upgrade it may not, so that the new readers see it. */
export function validatorsOf(stored: StoredInput | undefined): Validators | undefined {
  return stored?.readBy === version ? stored : undefined;
}

/** After a write has failed, make a new store. The old one's indexer remembers words that were never saved. */
export class InputStore {
  readonly changes: Changes = { added: 0, updated: 0, unchanged: 0, removed: 0 };
  readonly #db: LibraryDb;
  readonly #orm: BetterSQLite3Database;
  readonly #writer: EntryWriter;
  readonly #upsert: ReturnType<typeof upsertOn>;

  constructor(db: LibraryDb) {
    this.#db = db;
    this.#orm = drizzle(db);
    this.#writer = new EntryWriter(db, this.changes);
    this.#upsert = upsertOn(this.#orm);
  }

  list(): StoredInput[] {
    return this.#orm.select().from(sources).where(eq(sources.sample, false)).all();
  }

  feeds(): StoredInput[] {
    return this.#orm.select().from(sources).where(eq(sources.format, "feed")).all();
  }

  save(batch: ReadInput[]): void {
    this.#write(() => {
      if (batch.some(({ reading }) => reading.entries.length)) this.#dropSamples();
      for (const input of batch) this.#saveInput(input, false);
    });
  }

  saveSamples(samples: ReadInput[], edition: string): void {
    this.#write(() => {
      // Another process may have added something while the samples were being read.
      if (hasOwnEntries(this.#db)) return;
      this.#dropSamples();
      for (const sample of samples) this.#saveInput(sample, true);
      this.#orm.insert(facts).values({ name: "samples", value: edition }).run();
    });
  }

  markChecked(location: string): void {
    this.#orm.update(sources).set({ checkedAt: Date.now() }).where(eq(sources.location, location)).run();
  }

  removeInputs(ids: number[]): void {
    if (!ids.length) return;
    this.#write(() => {
      for (const id of ids) {
        this.changes.removed += this.#orm.delete(entries).where(eq(entries.sourceId, id)).run().changes;
        this.#orm.delete(sources).where(eq(sources.id, id)).run();
      }
      this.#dropUnusedWords();
    });
  }

  removeEntry(id: number): void {
    this.#writer.remove(id);
  }

  #write(work: () => void): void {
    this.#db
      .transaction(() => {
        work();
        this.#writer.finish();
      })
      .immediate();
  }

  #dropSamples(): void {
    this.#orm.delete(facts).where(eq(facts.name, "samples")).run();
    if (this.#orm.delete(sources).where(eq(sources.sample, true)).run().changes) this.#dropUnusedWords();
  }

  #dropUnusedWords(): void {
    this.#orm.delete(words).where(notInArray(words.term, sql`(SELECT term FROM search_terms)`)).run();
  }

  #saveInput({ reading, keywords, ...input }: ReadInput, sample: boolean): void {
    const { id } = this.#upsert.get({
      ...input,
      format: reading.format,
      sample,
      etag: input.etag ?? null,
      lastModified: input.lastModified ?? null,
      site: input.site ?? null,
      checksum: input.checksum ?? null,
      checkedAt: Date.now(),
    });
    this.#writer.write({ id, location: input.location, keywords }, reading);
  }
}

/** Prepared once, since it runs for every file. */
function upsertOn(orm: BetterSQLite3Database) {
  const values = placeholders(
    "location",
    "name",
    "format",
    "sample",
    "etag",
    "lastModified",
    "site",
    "checksum",
    "checkedAt",
  );
  const given = (column: Column): SQL => sql`excluded.${sql.identifier(column.name)}`;
  return orm
    .insert(sources)
    .values({ ...values, readBy: version })
    .onConflictDoUpdate({
      target: sources.location,
      set: {
        name: given(sources.name),
        format: given(sources.format),
        sample: given(sources.sample),
        etag: given(sources.etag),
        lastModified: given(sources.lastModified),
        checkedAt: given(sources.checkedAt),
        readBy: version,
        // A page that is read by itself stays a part of its site.
        site: sql`coalesce(${given(sources.site)}, ${sources.site})`,
        checksum: sql`coalesce(${given(sources.checksum)}, ${sources.checksum})`,
      },
    })
    .returning({ id: sources.id })
    .prepare();
}
