import { eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { PlainError } from "../../common/errors.ts";
import type { Database } from "../database.ts";
import { ensureSamples } from "../samples.ts";
import { entries } from "../schema.ts";
import { contains, locationOf } from "./locations.ts";
import { Origins } from "./origins.ts";
import { SourceStore } from "./store.ts";
import { withoutQuery } from "./tokens.ts";

/**
 * Forgets an entry, a file, a folder or a feed, and returns how many entries went. It stays out of later syncs,
 * until it is added again.
 */
export async function remove(db: Database, slugOrSource: string): Promise<number> {
  if (!slugOrSource.trim()) throw new PlainError("Name a slug or a source. `dove library list` shows both.");
  const store = new SourceStore(db);
  const origins = new Origins(db);

  function forget(location: string): void {
    const held = store.list().filter((source) => contains(location, source.location));
    if (!origins.forget(location) && !held.length) {
      throw new PlainError(
        `Nothing that you added has the slug or source "${withoutQuery(slugOrSource)}". \`dove library list\` shows both.`,
      );
    }
    store.removeSources(held.map(({ id }) => id));
  }

  db.transaction(() => {
    const entry = drizzle(db).select().from(entries).where(eq(entries.slug, slugOrSource)).get();
    const source = store.list().find(({ id }) => id === entry?.sourceId);
    if (!entry || !source) return forget(locationMeant(slugOrSource, store));
    if (source.format === "document" || entry.kind === "issue") return forget(source.location);
    origins.leaveOut(source.location, entry.key);
    store.removeEntry(entry.id);
  }).immediate();
  await ensureSamples(db);
  return store.changes.removed;
}

/** `dove library list` shows an address without its query, and people paste what it shows. */
function locationMeant(typed: string, store: SourceStore): string {
  const alike = store.list().filter(({ location }) => withoutQuery(location) === typed);
  if (alike.length > 1) {
    throw new PlainError("Several sources have that address. `dove library list --json` shows each with its query.");
  }
  return alike[0]?.location ?? locationOf(typed);
}
