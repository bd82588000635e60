// Writes the entries of one input. An entry that is read again keeps its slug and the time when it was first seen.
import { createHash } from "node:crypto";
import { eq, sql } from "drizzle-orm";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import type { Entry, Reading } from "../../readers/entry.ts";
import type { LibraryDb } from "../database.ts";
import { entries, removals, texts } from "../schema.ts";
import { Indexer } from "../search/indexer.ts";
import { slugOf } from "../slug.ts";
import { contentKeyOf, pairEntries } from "./pairing.ts";
import { placeholders } from "./placeholders.ts";

/** Counts of entries. */
export interface Changes {
  added: number;
  updated: number;
  unchanged: number;
  removed: number;
}

type EntryRow = Omit<typeof entries.$inferInsert, "slug" | "firstSeenAt">;

/** Use it inside a transaction, and call `finish` before the commit. */
export class EntryWriter {
  readonly #orm: BetterSQLite3Database;
  readonly #indexer: Indexer;
  readonly #statements: ReturnType<typeof statementsOn>;
  readonly #changes: Changes;

  constructor(db: LibraryDb, changes: Changes) {
    this.#orm = drizzle(db);
    this.#indexer = new Indexer(db);
    this.#statements = statementsOn(this.#orm);
    this.#changes = changes;
  }

  write(input: { id: number; location: string; keywords: string }, reading: Reading): void {
    const { id: sourceId, location, keywords } = input;
    const now = Date.now();
    const { pairs, obsolete } = pairEntries(this.#statements.entries.all({ sourceId }), reading);
    // Obsolete entries are deleted first, to free their slugs.
    for (const { id } of obsolete) this.remove(id);
    const removed = new Set(this.#statements.removals.all({ location }).map(({ key }) => key));
    const written = new Set<string>();
    for (const [position, read] of reading.entries.entries()) {
      const { body, ...entry } = read;
      const old = pairs.get(read);
      const wasRemoved = removed.has(entry.key) || (!old && removed.size > 0 && removed.has(contentKeyOf(entry)));
      if (wasRemoved || written.has(entry.key)) continue;
      written.add(entry.key);
      // The fingerprint is also computed with the old key, so that an item is not indexed again if only its id changed.
      const fingerprintWith = (key: string): string => hash(JSON.stringify([{ ...entry, key }, keywords]) + body);
      const fingerprint = fingerprintWith(entry.key);
      if (old?.fingerprint === fingerprint && old.position === position) {
        this.#changes.unchanged++;
      } else if (old && old.fingerprint === fingerprintWith(old.key)) {
        this.#orm.update(entries).set({ position, fingerprint, key: entry.key }).where(eq(entries.id, old.id)).run();
        this.#changes.unchanged++;
      } else {
        const row = { ...entry, sourceId, position, fingerprint };
        const id = old ? this.#update(old.id, row) : this.#insert(row, location, now);
        this.#indexer.add(id, { title: entry.title, keywords: `${keywords} ${describe(read, reading.format)}`, body });
      }
    }
  }

  remove(id: number): void {
    this.#changes.removed += this.#orm.delete(entries).where(eq(entries.id, id)).run().changes;
  }

  finish(): void {
    this.#indexer.finish();
  }

  #insert(row: EntryRow, location: string, firstSeenAt: number): number {
    const plain = slugOf(row.title) || row.kind;
    const suffix = hash(`${location}\n${row.key}`);
    const choices = [plain, `${plain}-${suffix.slice(0, 6)}`, `${plain}-${suffix}`];
    // The last fallback is for a feed that changed an item's id, and then gave the old id to another item.
    const slug =
      choices.find((slug) => !this.#statements.slug.get({ slug })) ?? `${plain}-${hash(suffix + firstSeenAt)}`;
    this.#changes.added++;
    const { lastInsertRowid } = this.#statements.insert.run({ ...row, slug, firstSeenAt });
    return Number(lastInsertRowid);
  }

  #update(id: number, row: EntryRow): number {
    this.#orm.update(entries).set(row).where(eq(entries.id, id)).run();
    this.#orm.delete(texts).where(eq(texts.entryId, id)).run();
    this.#changes.updated++;
    return id;
  }
}

/** Prepared once, since they run for every file. */
function statementsOn(orm: BetterSQLite3Database) {
  const place = placeholders("sourceId", "key", "slug", "position", "firstSeenAt", "fingerprint");
  const contents = placeholders("kind", "title", "url", "date", "category", "section", "summary");
  return {
    insert: orm
      .insert(entries)
      .values({ ...place, ...contents })
      .prepare(),
    entries: orm
      .select()
      .from(entries)
      .where(eq(entries.sourceId, sql.placeholder("sourceId")))
      .prepare(),
    slug: orm
      .select({ id: entries.id })
      .from(entries)
      .where(eq(entries.slug, sql.placeholder("slug")))
      .prepare(),
    removals: orm
      .select()
      .from(removals)
      .where(eq(removals.location, sql.placeholder("location")))
      .prepare(),
  };
}

function hash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 24);
}

/** The keywords that an entry can be found by, besides its title and its text. */
function describe({ summary, body, section, url }: Entry, format: Reading["format"]): string {
  // A release feed's items are called "v1.2.0", and only their links name the project.
  const place = format === "feed" && url ? url.split(/[/?#]/).slice(2, 5).join(" ") : "";
  const repeatsText = body.includes(summary.slice(0, 30));
  return `${section ?? ""} ${place} ${repeatsText ? "" : summary}`;
}
