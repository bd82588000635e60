// Lists and look-ups: everything that is read without a search.
import { and, asc, count, desc, eq, isNotNull, ne, notInArray, or, type SQL, sql } from "drizzle-orm";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import { DAY, dayOf } from "../common/time.ts";
import { RELEASE_KEY_MARK } from "../readers/entry.ts";
import type { LibraryDb } from "./database.ts";
import { entries, oldVersions, origins, sources, texts } from "./schema.ts";
import type { Listing } from "./search/search.ts";

/**
 * Dove 0.1.0 stored a day's list of releases as one entry, and digests announced that entry. If it is still stored, the
 * list of feed items shows it instead of its single releases, so that they are not announced again.
 */
const NOT_LISTED_BEFORE = sql`(instr(${entries.key}, ${RELEASE_KEY_MARK}) = 0 OR NOT EXISTS (
  SELECT 1 FROM ${entries} AS whole WHERE whole.source_id = ${entries.sourceId}
    AND whole.key = substr(${entries.key}, 1, instr(${entries.key}, ${RELEASE_KEY_MARK}) - 1)))`;

export interface Range {
  limit: number;
  offset: number;
}

export interface Document extends Listing {
  body: string;
}

interface ListColumns {
  /** What to sort by, in place of the date. */
  day?: SQL;
  section?: typeof sources.name;
}

const { slug, kind, title, date, category, url, section, summary } = entries;
const listing = { slug, title, url, kind, category, section, date, summary };
const lastAddedFirst = [desc(entries.firstSeenAt), desc(entries.sourceId), asc(entries.position)];
const arrivalDay = sql`date(${entries.firstSeenAt} / 1000, 'unixepoch')`;
const isCurrent = sql`${entries.id} NOT IN (SELECT ${oldVersions.entryId} FROM ${oldVersions})`;
/** A feed item that is dated in the future is listed after this many of the newest items. */
const NEWEST_FIRST = 20;

export class LibraryCatalog {
  readonly #orm: BetterSQLite3Database;

  constructor(db: LibraryDb) {
    this.#orm = drizzle(db);
  }

  /** Everything that the operator added. It names local paths, so only the operator may see it. */
  inventory(): (Omit<Listing, "section" | "summary"> & { source: string })[] {
    return this.#orm
      .select({ slug, kind, title, date, category, url, source: sources.location })
      .from(entries)
      .innerJoin(sources, eq(sources.id, entries.sourceId))
      .where(eq(sources.sample, false))
      .orderBy(sources.location, entries.position)
      .all();
  }

  document(wanted: string): Document | undefined {
    return this.#orm
      .select({ ...listing, body: texts.body })
      .from(entries)
      .innerJoin(texts, eq(texts.entryId, entries.id))
      .where(eq(slug, wanted))
      .get();
  }

  ofKind(wanted: Listing["kind"], range: Range): Listing[] {
    return this.#newest(eq(kind, wanted), range);
  }

  inCategory(name: string, range: Range): Listing[] {
    return this.#newest(and(eq(category, name), ne(kind, "issue")), range);
  }

  /** Every entry except issues, newest first. */
  all(): Listing[] {
    return this.#newest(ne(kind, "issue"), { limit: Number.MAX_SAFE_INTEGER, offset: 0 });
  }

  /** Like `all`, but unordered. `path` is set for a document, and must not be shown in a tool's result. */
  allWithPaths(): { entry: Listing; path: string | null }[] {
    return this.#orm
      .select({
        entry: { ...listing, date: sql<string | null>`iif(${isPostdated()}, NULL, ${date})` },
        path: sql<string | null>`iif(${sources.format} = 'document', ${sources.location}, NULL)`,
      })
      .from(entries)
      .innerJoin(sources, eq(sources.id, entries.sourceId))
      .where(and(ne(kind, "issue"), isCurrent))
      .all();
  }

  /** The folders, repositories and addresses that the operator added. These must not be shown either. */
  addedLocations(): string[] {
    return this.#orm
      .select({ location: origins.location })
      .from(origins)
      .all()
      .map(({ location }) => location);
  }

  categories(): { name: string; count: number }[] {
    return this.#orm
      .select({ name: category, count: count() })
      .from(entries)
      .where(and(isNotNull(category), ne(kind, "issue"), isCurrent))
      .groupBy(category)
      .orderBy(desc(count()), category)
      .all()
      .flatMap(({ name, count }) => (name ? [{ name, count }] : []));
  }

  /** The issue with this slug or date. With an empty string, the latest issue. */
  issue(slugOrDate: string): Listing | undefined {
    const named = slugOrDate ? or(eq(slug, slugOrDate), eq(date, slugOrDate)) : undefined;
    return this.#newest(and(eq(kind, "issue"), named), { limit: 1, offset: 0 })[0];
  }

  itemsOfIssue(issueSlug: string, { limit, offset }: Range): Listing[] {
    const issue = this.#orm.select().from(entries).where(eq(slug, issueSlug)).get();
    if (!issue) return [];
    // A feed holds many issues, and each item's key starts with its own issue's.
    const isOwn = issue.key ? sql`instr(${entries.key}, ${`${issue.key} `}) = 1` : undefined;
    return this.#orm
      .select(listing)
      .from(entries)
      .where(and(eq(entries.sourceId, issue.sourceId), ne(kind, "issue"), isOwn))
      .orderBy(entries.position)
      .limit(limit)
      .offset(offset)
      .all();
  }

  /** An item without a date counts from the day when it arrived. A feed of issues is listed with the issues instead. */
  feedItems(range: Range): Listing[] {
    const withIssues = this.#orm.select({ id: entries.sourceId }).from(entries).where(eq(kind, "issue"));
    const where = and(eq(sources.format, "feed"), notInArray(sources.id, withIssues), NOT_LISTED_BEFORE);
    return this.#newest(where, range, { day: sql`coalesce(${date}, ${arrivalDay})`, section: sources.name });
  }

  /**
   * Lists entries newest first. A feed item may be dated in the future (an event, or a mistyped year), and would then
   * stay on top for years. So it is listed with no date, right after the newest items. There a digest still finds it,
   * and it pushes no new item out.
   */
  #newest(where: SQL | undefined, { limit, offset }: Range, columns: ListColumns = {}): Listing[] {
    const day = columns.day ?? sql`${date}`;
    const postdated = isPostdated();
    const newestDays = this.#orm
      .select({ day: sql`${day}`.as("day") })
      .from(entries)
      .innerJoin(sources, eq(sources.id, entries.sourceId))
      .where(and(where, sql`NOT ${postdated}`))
      .orderBy(desc(day))
      .limit(NEWEST_FIRST);
    const place = sql`min(${arrivalDay}, coalesce((SELECT min(day) FROM ${newestDays}), ${arrivalDay}))`;
    return (
      this.#orm
        .select({
          ...listing,
          section: columns.section ?? section,
          date: sql<string | null>`iif(${postdated}, NULL, ${date})`,
        })
        .from(entries)
        .innerJoin(sources, eq(sources.id, entries.sourceId))
        .where(and(where, isCurrent))
        // SQLite puts a missing date last.
        .orderBy(desc(sql`iif(${postdated}, ${place}, ${day})`), postdated, ...lastAddedFirst)
        .limit(limit)
        .offset(offset)
        .all()
    );
  }
}

/**
 * Whether a feed item is dated in the future. Tomorrow does not count, because it has already begun in some time zones.
 */
function isPostdated(): SQL {
  return sql`(${sources.format} = 'feed' AND coalesce(${date}, '') > ${dayOf(Date.now() + DAY)})`;
}
