// Imports what the operator added. If an input fails, it is reported and keeps its entries, and the import continues.
import { PlainError } from "../../common/errors.ts";
import type { LibraryDb } from "../database.ts";
import { ensureSamples } from "../samples.ts";
import type { Changes } from "./entry-writer.ts";
import { type GitLogin, isGitAddress, parseGitAddress, withoutLogin } from "./git/address.ts";
import { readInputs } from "./inputs.ts";
import { isInRepository, locationOf } from "./locations.ts";
import { markOldVersions } from "./old-versions.ts";
import { isCollection, type LibraryOrigin } from "./origins.ts";
import { type ImportPurpose, ImportRun, type Observer } from "./run.ts";
import type { StoredInput } from "./store.ts";
import { type Survey, survey } from "./survey.ts";
import { tokensIn } from "./tokens.ts";

export interface AddOptions {
  as?: "article" | "issue";
  baseUrl?: string;
  /** The folder to read in a repository. */
  path?: string;
  site?: boolean;
  maxPages?: number;
}

const USUAL_MAX_PAGES = 2000;
const TOKEN_STORED =
  "Its token is kept in clear in library.db, to fetch it again. If that won't do, remove it and add a downloaded file.";

/** One run of `add`, `sync` or a scheduled refresh. */
export class Importer {
  readonly #run: ImportRun;
  /** User names and passwords from repositories' addresses. They are never stored. */
  readonly #logins = new Map<string, GitLogin | undefined>();

  constructor(db: LibraryDb, observer: Observer, stop?: AbortSignal) {
    this.#run = new ImportRun(db, observer, stop);
  }

  /** A flag that is left out keeps the value from the last time. */
  async add(typed: string[], options: AddOptions): Promise<Changes> {
    const listed = await this.#add(typed, options);
    // Adds the feeds that OPML files list. An OPML file that is listed in another is not followed.
    for (const [location] of await this.#add([...listed.values()].flat(), { as: options.as }, true)) {
      this.#run.fail(location, new PlainError("It is another OPML file. Add it by its own address."));
    }
    return this.#finish();
  }

  async sync(): Promise<Changes> {
    const origins = this.#run.origins.list();
    await readInputs(this.#run, this.#survey(origins, "sync"), origins, "sync");
    for (const origin of origins.filter(isCollection)) await this.#readCollection(origin, "sync");
    return this.#finish();
  }

  async refreshFeeds(feeds: StoredInput[]): Promise<Changes> {
    const named = new Set(feeds.map(({ location }) => location));
    await readInputs(this.#run, { named, walked: new Set() }, this.#run.origins.list(), "refresh");
    return this.#run.store.changes;
  }

  async refreshCollection(origin: LibraryOrigin): Promise<Changes> {
    await this.#readCollection(origin, "refresh");
    return this.#finish();
  }

  /** Returns the feeds that each OPML file among them lists. */
  async #add(typed: string[], options: AddOptions, onlyWeb = false): Promise<Map<string, string[]>> {
    const { origins } = this.#run;
    const all = new Map(origins.list().map((origin) => [origin.location, origin]));
    const locations = typed.flatMap((each) => (onlyWeb ? locationOf(each) : this.#locate(each, options)));
    const asked = [...new Set(locations)].map((location) => withFlags(location, options, all.get(location)));
    for (const origin of asked) {
      all.set(origin.location, origin);
      origins.restore(origin);
    }
    const found = this.#survey(asked, "add");
    // A folder is remembered first, so that `sync` can finish an import that was cut off.
    for (const origin of asked) if (found.folders.has(origin.location)) origins.remember(origin);
    const { read, listed } = await readInputs(this.#run, found, [...all.values()], "add");
    for (const origin of asked) {
      if (isCollection(origin)) await this.#readCollection(origin, "add");
      else if (read.has(origin.location)) origins.remember(origin);
      const hasStoredToken = tokensIn(origin.location).length && origins.has(origin.location);
      if (hasStoredToken) this.#run.warn(origin.location, TOKEN_STORED);
    }
    return listed;
  }

  #locate(typed: string, { path, site }: AddOptions): string[] {
    if (site || !isGitAddress(typed)) return [locationOf(typed)];
    try {
      const { location, login } = parseGitAddress(typed, path);
      this.#logins.set(location, login);
      return [location];
    } catch (error) {
      this.#run.fail(withoutLogin(typed), error);
      return [];
    }
  }

  #survey(origins: LibraryOrigin[], purpose: "add" | "sync"): Survey {
    const run = this.#run;
    const locations = origins.filter((origin) => !isCollection(origin)).map(({ location }) => location);
    const found = survey(locations, { purpose, stored: run.store.list(), removed: run.origins.removedLocations() });
    for (const { location, error } of found.failures) run.fail(location, error);
    for (const path of found.unreadable) if (!found.named.has(path)) run.skip(path);
    run.store.removeInputs([...found.gone]);
    return found;
  }

  /** The git and site modules load on first use, so that adding a folder does not wait for them. */
  async #readCollection(origin: LibraryOrigin, purpose: ImportPurpose): Promise<void> {
    if (isInRepository(origin.location)) {
      const { importRepository } = await import("./git/repository.ts");
      return importRepository(this.#run, origin, purpose, this.#logins.get(origin.location));
    }
    const { importSite } = await import("./site/import.ts");
    return importSite(this.#run, origin, purpose);
  }

  async #finish(): Promise<Changes> {
    markOldVersions(this.#run.db);
    await ensureSamples(this.#run.db);
    return this.#run.store.changes;
  }
}

function withFlags(
  location: string,
  { as, baseUrl, site, maxPages }: AddOptions,
  before?: LibraryOrigin,
): LibraryOrigin {
  return {
    location,
    readAs: as ?? before?.readAs ?? null,
    baseUrl: baseUrl ?? before?.baseUrl ?? null,
    maxPages: maxPages ?? before?.maxPages ?? (site ? USUAL_MAX_PAGES : null),
    // So that a running bot does not start to refresh it while it is being added.
    checkedAt: Date.now(),
    lastRun: before?.lastRun ?? null,
  };
}
