// Reads sources into the library. One that fails is reported and keeps what it had; the rest go on.
import { setImmediate } from "node:timers/promises";
import { messageOf, PlainError } from "../../common/errors.ts";
import { NotAFeedError, readSource } from "../../readers/read.ts";
import type { Database } from "../database.ts";
import { ensureSamples } from "../samples.ts";
import { download, loadFile } from "./load.ts";
import { isAddress, publishedAt, segmentsOf, shortName } from "./locations.ts";
import { type Origin, Origins, originsOf } from "./origins.ts";
import { type Changes, type ReadSource, SourceStore, type StoredSource } from "./store.ts";
import { type Survey, survey } from "./survey.ts";
import { blanked, tokensIn, withoutQuery, withoutTokens } from "./tokens.ts";

export interface Observer {
  failure(location: string, cause: string): void;
  warning(location: string, warning: string): void;
  progress?(done: number, total: number): void;
}

export interface AddOptions {
  as?: "article" | "issue";
  baseUrl?: string;
}

/** A commit for each small file would take most of an import's time, so several files share one. */
const BATCH_LENGTH = 4_000_000;
const DOWNLOADS_AT_ONCE = 6;
const TOKEN_STORED =
  "Its token is kept in clear in library.db, to fetch it again. If that won't do, remove it and add a downloaded file.";
const FILE_CAUSES: Record<string, string> = {
  ENOENT: "There is no such file or folder. Check the path; a web address starts with https://.",
  EACCES: "Permission to read it was denied. Check its owner and mode.",
};

/** One run of `add`, `sync` or the hourly look at the feeds. */
export class Importer {
  readonly #db: Database;
  readonly #store: SourceStore;
  readonly #origins: Origins;
  readonly #observer: Observer;
  readonly #stop: AbortSignal | undefined;
  #batch: ReadSource[] = [];
  #batchLength = 0;

  constructor(db: Database, observer: Observer, stop?: AbortSignal) {
    this.#db = db;
    this.#store = new SourceStore(db);
    this.#origins = new Origins(db);
    this.#observer = observer;
    this.#stop = stop;
  }

  /** A flag that is left out keeps the value from the last time. */
  async add(locations: string[], { as, baseUrl }: AddOptions): Promise<Changes> {
    const origins = new Map(this.#origins.list().map((origin) => [origin.location, origin]));
    const asked = [...new Set(locations)].map((location) => ({
      location,
      readAs: as ?? origins.get(location)?.readAs ?? null,
      baseUrl: baseUrl ?? origins.get(location)?.baseUrl ?? null,
    }));
    for (const origin of asked) {
      origins.set(origin.location, origin);
      this.#origins.restore(origin.location);
    }
    const found = this.#survey(locations, "add");
    // A folder is remembered first, so that `sync` can finish an import that was cut off.
    for (const origin of asked) if (found.folders.has(origin.location)) this.#origins.remember(origin);
    const read = await this.#readAll(found, [...origins.values()], []);
    for (const origin of asked.filter(({ location }) => read.has(location))) {
      this.#origins.remember(origin);
      if (tokensIn(origin.location).length) this.#observer.warning(withoutQuery(origin.location), TOKEN_STORED);
    }
    return this.#finish();
  }

  async sync(): Promise<Changes> {
    const origins = this.#origins.list();
    const locations = origins.map(({ location }) => location);
    await this.#readAll(this.#survey(locations, "sync"), origins, this.#store.list());
    return this.#finish();
  }

  async refresh(feeds: StoredSource[]): Promise<Changes> {
    const named = new Set(feeds.map(({ location }) => location));
    await this.#readAll({ named, walked: new Set() }, this.#origins.list(), feeds);
    return this.#store.changes;
  }

  #survey(locations: string[], purpose: "add" | "sync"): Survey {
    const found = survey(locations, { purpose, stored: this.#store.list(), removed: this.#origins.removedLocations() });
    for (const { location, error } of found.failures) this.#fail(location, error);
    this.#store.removeSources([...found.gone]);
    return found;
  }

  async #finish(): Promise<Changes> {
    await ensureSamples(this.#db);
    return this.#store.changes;
  }

  /** Returns the locations that could be read. Those in `stored` are fetched only if they have changed. */
  async #readAll({ named, walked }: Pick<Survey, "named" | "walked">, origins: Origin[], stored: StoredSource[]) {
    const locations = [...new Set([...walked, ...named])];
    const known = new Map(stored.map((source) => [source.location, source]));
    const read = new Set<string>();
    let done = 0;
    const work = async (queue: Iterable<string>): Promise<void> => {
      for (const location of queue) {
        if (this.#stop?.aborted) return;
        let source: ReadSource | undefined;
        try {
          source = await this.#read(location, originsOf(location, origins), known.get(location));
          read.add(location);
        } catch (error) {
          // A folder's .json and .xml files are mostly not feeds, and nobody asked for those.
          const isBystander = error instanceof NotAFeedError && !named.has(location) && !known.has(location);
          if (!isBystander) this.#fail(location, error);
        }
        if (source) await this.#queue(source);
        this.#observer.progress?.(++done, locations.length);
      }
    };
    await work(locations.filter((location) => !isAddress(location)));
    this.#flush();
    const addresses = locations.filter(isAddress).values();
    await Promise.all(Array.from({ length: DOWNLOADS_AT_ONCE }, () => work(addresses)));
    this.#flush();
    return read;
  }

  async #read(location: string, origins: Origin[], known?: StoredSource): Promise<ReadSource | undefined> {
    const as = origins.find(({ readAs }) => readAs)?.readAs ?? undefined;
    if (!isAddress(location)) {
      const base = origins.find(({ baseUrl }) => baseUrl);
      const url = base?.baseUrl ? publishedAt(base.baseUrl, segmentsOf(base.location, location)) : undefined;
      const reading = await readSource(loadFile(location), { location, as, url });
      const path = segmentsOf(origins.at(-1)?.location ?? location, location).slice(-3);
      const keywords = reading.format === "document" ? path.join(" ").replace(/\.\w+$/, "") : "";
      return { location, name: shortName(location), keywords, reading };
    }
    const fetched = await download(location, known, this.#stop);
    if (!fetched) return undefined;
    const { bytes, url, contentType, etag, lastModified } = fetched;
    const tokens = [location, url].flatMap(tokensIn);
    const reading = withoutTokens(await readSource(bytes, { location, as, url, contentType }), tokens);
    // Such as a maintenance page, served with 200.
    if (reading.format !== "feed" && this.#store.feeds().some((feed) => feed.location === location)) {
      throw new PlainError("It no longer gives a feed, so its items are kept. Check the address.");
    }
    return { location, name: shortName(location), keywords: "", reading, etag, lastModified };
  }

  async #queue(source: ReadSource): Promise<void> {
    for (const warning of source.reading.warnings) this.#observer.warning(withoutQuery(source.location), warning);
    this.#batch.push(source);
    this.#batchLength += source.reading.entries.reduce((sum, { body }) => sum + body.length + 1000, 0);
    if (this.#batchLength < BATCH_LENGTH) return;
    this.#flush();
    await setImmediate();
  }

  #flush(): void {
    if (this.#batch.length && !this.#stop?.aborted) this.#store.save(this.#batch);
    [this.#batch, this.#batchLength] = [[], 0];
  }

  #fail(location: string, error: unknown): void {
    if (this.#stop?.aborted) return;
    const cause = FILE_CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    this.#observer.failure(withoutQuery(location), blanked(cause, tokensIn(location)));
  }
}
