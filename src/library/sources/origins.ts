// What the operator asked for: which locations to follow, how to read them, and what to leave out.
import { and, eq } from "drizzle-orm";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import type { LibraryDb } from "../database.ts";
import { type LastRun, origins, removals } from "../schema.ts";
import { contains, isInRepository } from "./locations.ts";
import { SiteScope } from "./site/scope.ts";

export type LibraryOrigin = typeof origins.$inferSelect;

/** Repositories and sites: one address stands for many documents, which are refreshed together. */
export function isCollection({ location, maxPages }: LibraryOrigin): boolean {
  return maxPages !== null || isInRepository(location);
}

export class Origins {
  readonly #orm: BetterSQLite3Database;

  constructor(db: LibraryDb) {
    this.#orm = drizzle(db);
  }

  list(): LibraryOrigin[] {
    return this.#orm.select().from(origins).orderBy(origins.location).all();
  }

  has(location: string): boolean {
    return this.#orm.select().from(origins).where(eq(origins.location, location)).get() !== undefined;
  }

  /** Does nothing if the origin was removed in the meantime. */
  record(location: string, run: { checkedAt?: number | null; lastRun?: LastRun }): void {
    this.#orm.update(origins).set(run).where(eq(origins.location, location)).run();
  }

  /** Files, folders and pages that were removed from under an origin. */
  removedLocations(): string[] {
    const rows = this.#orm.select().from(removals).where(eq(removals.key, "")).all();
    return rows.map(({ location }) => location);
  }

  remember(origin: LibraryOrigin): void {
    this.#orm.insert(origins).values(origin).onConflictDoUpdate({ target: origins.location, set: origin }).run();
  }

  /** Adding a location again brings back all that was removed from it. */
  restore(origin: Pick<LibraryOrigin, "location" | "maxPages">): void {
    for (const removal of this.#orm.select().from(removals).all()) {
      if (!holds(origin, removal.location)) continue;
      const same = and(eq(removals.location, removal.location), eq(removals.key, removal.key));
      this.#orm.delete(removals).where(same).run();
    }
  }

  /** Stops following a location. Returns whether it, or anything under it, had been added. */
  forget(location: string): boolean {
    const all = this.list();
    const inside = all.filter((origin) => contains(location, origin.location));
    for (const origin of inside) this.#orm.delete(origins).where(eq(origins.location, origin.location)).run();
    for (const origin of [{ location, maxPages: null }, ...inside]) this.restore(origin);
    if (all.some((origin) => !inside.includes(origin) && holds(origin, location))) this.leaveOut(location, "");
    return inside.length > 0;
  }

  leaveOut(location: string, key: string): void {
    this.#orm.insert(removals).values({ location, key }).onConflictDoNothing().run();
  }
}

function holds({ location, maxPages }: Pick<LibraryOrigin, "location" | "maxPages">, inner: string): boolean {
  return maxPages === null ? contains(location, inner) : new SiteScope(location).has(inner);
}

/** The origins that hold a location, nearest first. Each flag comes from the nearest that has it. */
export function originsOf(location: string, all: LibraryOrigin[]): LibraryOrigin[] {
  return all
    .filter((origin) => contains(origin.location, location))
    .sort((a, b) => b.location.length - a.location.length);
}
