import { eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { PlainError } from "../../common/errors.ts";
import type { LibraryDb } from "../database.ts";
import { ensureSamples } from "../samples.ts";
import { entries } from "../schema.ts";
import { isGitAddress, parseGitAddress, withoutLogin } from "./git/address.ts";
import { deleteCopyIfUnused } from "./git/copy.ts";
import { contains, isInRepository, locationOf } from "./locations.ts";
import { markOldVersions } from "./old-versions.ts";
import { Origins } from "./origins.ts";
import { contentKeyOf } from "./pairing.ts";
import { InputStore } from "./store.ts";
import { withoutQuery } from "./tokens.ts";

/**
 * Forgets an entry, a file, a folder, a feed, a repository or a site, and returns the number of entries removed.
 * It stays out of later syncs, until it is added again.
 */
export async function remove(db: LibraryDb, slugOrLocation: string): Promise<number> {
  if (!slugOrLocation.trim()) throw new PlainError("Name a slug or a source. `dove library list` shows both.");
  const store = new InputStore(db);
  const origins = new Origins(db);
  const repositories = origins.list().filter(({ location }) => isInRepository(location));

  /** Returns whether the library had anything there. */
  function forget(location: string): boolean {
    const wasAdded = origins.forget(location);
    const addedAlone = new Set(origins.list().map((origin) => origin.location));
    const held = store
      .list()
      .filter(
        (input) => contains(location, input.location) || (input.site === location && !addedAlone.has(input.location)),
      );
    store.removeInputs(held.map(({ id }) => id));
    return wasAdded || held.length > 0;
  }

  function forgetTyped(): void {
    if (locationsMeant(slugOrLocation, store, origins).filter(forget).length) return;
    const shown = withoutQuery(isGitAddress(slugOrLocation) ? withoutLogin(slugOrLocation) : slugOrLocation);
    throw new PlainError(`Nothing that you added has the slug or source "${shown}". \`dove library list\` shows both.`);
  }

  db.transaction(() => {
    const entry = drizzle(db).select().from(entries).where(eq(entries.slug, slugOrLocation)).get();
    const input = store.list().find(({ id }) => id === entry?.sourceId);
    if (!entry || !input) return forgetTyped();
    if (input.format !== "document" && entry.kind !== "issue") {
      for (const key of [entry.key, contentKeyOf(entry)]) origins.leaveOut(input.location, key);
      return store.removeEntry(entry.id);
    }
    if (input.site !== input.location) return void forget(input.location);
    // A site's first page has the same address as the site, but its slug means only the page.
    origins.leaveOut(input.location, "");
    store.removeInputs([input.id]);
  }).immediate();
  for (const { location } of repositories) deleteCopyIfUnused(db, parseGitAddress(location));
  markOldVersions(db);
  await ensureSamples(db);
  return store.changes.removed;
}

function locationsMeant(typed: string, store: InputStore, origins: Origins): string[] {
  const known = [...new Set([...store.list(), ...origins.list()].map(({ location }) => location))];
  // `dove library list` shows an address without its query, and people paste what it shows.
  const alike = known.filter((location) => withoutQuery(location) === typed);
  if (alike.length > 1) {
    throw new PlainError("Several sources have that address. `dove library list --json` shows each with its query.");
  }
  if (alike.length) return alike;
  if (!isGitAddress(typed))
    return [known.includes(`${locationOf(typed)}/`) ? `${locationOf(typed)}/` : locationOf(typed)];
  const { location, remote } = parseGitAddress(typed);
  if (typed.includes("#")) return [location];
  // An address without a ref means every branch that was added.
  const added = origins
    .list()
    .flatMap((origin) => (isInRepository(origin.location) ? parseGitAddress(origin.location) : []));
  return added.filter((each) => each.remote === remote).map(({ root }) => root);
}
