// Writes what was read. Every change to a source is part of one transaction.
import { createHash } from "node:crypto";
import { eq, notInArray, sql } from "drizzle-orm";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import type { Entry, Reading } from "../../readers/entry.ts";
import type { Database } from "../database.ts";
import { hasOwnEntries } from "../own-entries.ts";
import { entries, facts, removals, sources, texts, words } from "../schema.ts";
import { Indexer } from "../search/indexer.ts";
import { slugOf } from "../slug.ts";
import type { Validators } from "./load.ts";

export interface ReadSource extends Partial<Validators> {
  location: string;
  name: string;
  /** Words that describe all of its entries, such as the names of its folders. */
  keywords: string;
  reading: Reading;
}

export type StoredSource = typeof sources.$inferSelect;

/** Counts of entries. */
export interface Changes {
  added: number;
  updated: number;
  unchanged: number;
  removed: number;
}

/** After a write has failed, make a new one: its indexer remembers what it took to be stored. */
export class SourceStore {
  readonly changes: Changes = { added: 0, updated: 0, unchanged: 0, removed: 0 };
  readonly #db: Database;
  readonly #orm: BetterSQLite3Database;
  readonly #indexer: Indexer;
  readonly #read: ReturnType<typeof readsOn>;

  constructor(db: Database) {
    this.#db = db;
    this.#orm = drizzle(db);
    this.#indexer = new Indexer(db);
    this.#read = readsOn(this.#orm);
  }

  list(): StoredSource[] {
    return this.#orm.select().from(sources).where(eq(sources.sample, false)).all();
  }

  feeds(): StoredSource[] {
    return this.#orm.select().from(sources).where(eq(sources.format, "feed")).all();
  }

  save(batch: ReadSource[]): void {
    this.#write(() => {
      if (batch.some(({ reading }) => reading.entries.length)) this.#dropSamples();
      for (const source of batch) this.#saveSource(source, false);
    });
  }

  saveSamples(samples: ReadSource[], edition: string): void {
    this.#write(() => {
      // Another process may have added something while the samples were being read.
      if (hasOwnEntries(this.#db)) return;
      this.#dropSamples();
      for (const sample of samples) this.#saveSource(sample, true);
      this.#orm.insert(facts).values({ name: "samples", value: edition }).run();
    });
  }

  markChecked(location: string): void {
    this.#orm.update(sources).set({ checkedAt: Date.now() }).where(eq(sources.location, location)).run();
  }

  removeSources(ids: number[]): void {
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
    this.changes.removed += this.#orm.delete(entries).where(eq(entries.id, id)).run().changes;
  }

  #write(work: () => void): void {
    this.#db
      .transaction(() => {
        work();
        this.#indexer.finish();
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

  #saveSource({ reading, keywords, ...source }: ReadSource, sample: boolean): void {
    const now = Date.now();
    const values = { etag: null, lastModified: null, ...source, format: reading.format, sample, checkedAt: now };
    const { id: sourceId } = this.#orm
      .insert(sources)
      .values(values)
      .onConflictDoUpdate({ target: sources.location, set: values })
      .returning({ id: sources.id })
      .get();
    const stored = this.#read.entries.all({ sourceId });
    const before = new Map(stored.map((entry) => [entry.key, entry]));
    const removed = this.#read.removals.all({ location: source.location });
    const done = new Set(removed.map(({ key }) => key));

    // A feed shows only its latest items, so what it drops is kept. The rest goes first, to free its slugs.
    if (reading.format !== "feed") {
      const keys = new Set(reading.entries.map(({ key }) => key));
      for (const { id, key } of stored) if (!keys.has(key)) this.removeEntry(id);
    }
    for (const [position, { body, ...entry }] of reading.entries.entries()) {
      if (done.has(entry.key)) continue;
      done.add(entry.key);
      const fingerprint = hash(JSON.stringify([entry, keywords]) + body);
      const old = before.get(entry.key);
      if (old?.fingerprint === fingerprint) {
        if (old.position !== position) this.#orm.update(entries).set({ position }).where(eq(entries.id, old.id)).run();
        this.changes.unchanged++;
        continue;
      }
      const row = { ...entry, sourceId, position, fingerprint };
      const id = old ? this.#update(old.id, row) : this.#insert(row, source.location, now);
      this.#indexer.add(id, {
        title: entry.title,
        keywords: `${keywords} ${describe({ ...entry, body }, reading.format)}`,
        body,
      });
    }
  }

  #insert(row: EntryRow, location: string, firstSeenAt: number): number {
    const plain = slugOf(row.title) || row.kind;
    const suffix = hash(`${location}\n${row.key}`);
    const choices = [plain, `${plain}-${suffix.slice(0, 6)}`];
    const slug = choices.find((slug) => !this.#read.slug.get({ slug })) ?? `${plain}-${suffix}`;
    this.changes.added++;
    return Number(
      this.#orm
        .insert(entries)
        .values({ ...row, slug, firstSeenAt })
        .run().lastInsertRowid,
    );
  }

  #update(id: number, row: EntryRow): number {
    this.#orm.update(entries).set(row).where(eq(entries.id, id)).run();
    this.#orm.delete(texts).where(eq(texts.entryId, id)).run();
    this.changes.updated++;
    return id;
  }
}

/** Prepared once, since they run for every file. */
function readsOn(orm: BetterSQLite3Database) {
  const { id, key, fingerprint, position, sourceId, slug } = entries;
  return {
    entries: orm
      .select({ id, key, fingerprint, position })
      .from(entries)
      .where(eq(sourceId, sql.placeholder("sourceId")))
      .prepare(),
    slug: orm
      .select({ id })
      .from(entries)
      .where(eq(slug, sql.placeholder("slug")))
      .prepare(),
    removals: orm
      .select()
      .from(removals)
      .where(eq(removals.location, sql.placeholder("location")))
      .prepare(),
  };
}

type EntryRow = Omit<typeof entries.$inferInsert, "slug" | "firstSeenAt">;

function hash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 24);
}

/** What an entry can be found by, besides its title and its text. */
function describe({ summary, body, section, url }: Entry, format: Reading["format"]): string {
  // A release feed's items are called "v1.2.0", and only their links name the project.
  const place = format === "feed" && url ? url.split(/[/?#]/).slice(2, 5).join(" ") : "";
  const repeatsText = body.includes(summary.slice(0, 30));
  return `${section ?? ""} ${place} ${repeatsText ? "" : summary}`;
}
