// drizzle can't describe virtual tables, so the full-text index is defined in a migration of its own.
import { blob, index, integer, primaryKey, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";

export interface LastRun {
  /** The repository's commit that was read, and the release of Dove that read it. */
  revision?: string;
  /** How the site's pages were found. */
  foundBy?: "llms.txt" | "sitemap" | "links";
  /** The site's URLs that were linked but not stored. They are kept because an unchanged page is not parsed again. */
  unstored?: string[];
}

/** What the operator added: a file, a folder, an address, a repository or a site, with the flags given for it. */
export const origins = sqliteTable("origins", {
  location: text("location").primaryKey(),
  readAs: text("read_as", { enum: ["article", "issue"] }),
  baseUrl: text("base_url"),
  /** Set for a site, and only for a site. */
  maxPages: integer("max_pages"),
  /** For a repository or a site: when it was last refreshed, and what that run left for the next one. */
  checkedAt: integer("checked_at"),
  lastRun: text("last_run", { mode: "json" }).$type<LastRun>(),
});

/** What the operator removed although its origin still has it. An empty key means the whole location. */
export const removals = sqliteTable(
  "removals",
  { location: text("location").notNull(), key: text("key").notNull() },
  (table) => [primaryKey({ columns: [table.location, table.key] })],
);

/** One file or address that was read. */
export const sources = sqliteTable("sources", {
  id: integer("id").primaryKey(),
  location: text("location").notNull().unique(),
  format: text("format", { enum: ["document", "issue", "feed"] }).notNull(),
  /** A short name that is safe to show: never a local path or a whole address. */
  name: text("name").notNull(),
  sample: integer("sample", { mode: "boolean" }).notNull(),
  etag: text("etag"),
  lastModified: text("last_modified"),
  checkedAt: integer("checked_at").notNull(),
  /** The release of Dove that read it. Another release reads it again, even if it has not changed. */
  readBy: text("read_by"),
  /** For a site's page: the site's location, and a hash of the text, to notice the same page under a second address. */
  site: text("site"),
  checksum: text("checksum"),
});

export const entries = sqliteTable(
  "entries",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    sourceId: integer("source_id")
      .notNull()
      .references(() => sources.id, { onDelete: "cascade" }),
    key: text("key").notNull(),
    slug: text("slug").notNull().unique(),
    position: integer("position").notNull(),
    firstSeenAt: integer("first_seen_at").notNull(),
    /** A hash of all that was read, so that an unchanged entry is not indexed again. */
    fingerprint: text("fingerprint").notNull(),
    kind: text("kind", { enum: ["article", "issue", "resource"] }).notNull(),
    title: text("title").notNull(),
    url: text("url"),
    date: text("date"),
    category: text("category"),
    section: text("section"),
    summary: text("summary").notNull(),
  },
  (table) => [
    uniqueIndex("entries_source_key").on(table.sourceId, table.key),
    index("entries_category").on(table.category, table.date),
    index("entries_kind").on(table.kind, table.date),
  ],
);

/** The pages of versioned documentation that have a more current version. It is rebuilt after each import. */
export const oldVersions = sqliteTable(
  "old_versions",
  {
    entryId: integer("entry_id")
      .primaryKey()
      .references(() => entries.id, { onDelete: "cascade" }),
    currentId: integer("current_id")
      .notNull()
      .references(() => entries.id, { onDelete: "cascade" }),
    /** Such as `1.2` or `next`. */
    version: text("version").notNull(),
  },
  (table) => [index("old_versions_current").on(table.currentId), index("old_versions_version").on(table.version)],
);

/** An entry's text, kept apart so that lists never read it. search/layout.ts describes the two blobs. */
export const texts = sqliteTable("texts", {
  entryId: integer("entry_id")
    .primaryKey()
    .references(() => entries.id, { onDelete: "cascade" }),
  bounds: blob("bounds", { mode: "buffer" }).notNull(),
  terms: blob("terms", { mode: "buffer" }).notNull(),
  body: text("body").notNull(),
});

/** Words as they were written, to correct spelling against. */
export const words = sqliteTable("words", { word: text("word").primaryKey(), term: text("term").notNull() });

export const keys = sqliteTable("keys", {
  name: text("name").primaryKey(),
  hash: text("hash").notNull().unique(),
  perMinute: integer("per_minute").notNull(),
  createdAt: integer("created_at").notNull(),
});

export const facts = sqliteTable("facts", { name: text("name").primaryKey(), value: text("value").notNull() });
