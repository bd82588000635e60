// What all kinds of import share during one run: saving in batches, and reporting to the operator.
import { setImmediate } from "node:timers/promises";
import { messageOf } from "../../common/errors.ts";
import { unreadableKindOf } from "../../readers/format.ts";
import type { LibraryDb } from "../database.ts";
import { isInRepository } from "./locations.ts";
import { Origins } from "./origins.ts";
import { InputStore, type ReadInput } from "./store.ts";
import { blanked, tokensIn, withoutQuery } from "./tokens.ts";

/** `refresh` is the scheduled run of the bot or the server. */
export type ImportPurpose = "add" | "sync" | "refresh";

export interface Observer {
  failure(location: string, cause: string): void;
  warning(location: string, warning: string): void;
  /** A document in a format that Dove can't read was left out. `kind` is its extension, such as `xlsx`. */
  skipped?(kind: string): void;
  /** A step that may take a while has begun. */
  step?(description: string): void;
  /** For a site, `total` grows as pages are found. */
  progress?(done: number, total: number): void;
}

/** A commit for each small file would take most of an import's time, so several files share one. */
const BATCH_LENGTH = 4_000_000;
/** A scheduled run holds the write lock for less time, because the thread that searches may be waiting for it. */
const SCHEDULED_BATCH_LENGTH = 400_000;
const FILE_CAUSES: Record<string, string> = {
  ENOENT: "There is no such file or folder. Check the path; a web address starts with https://.",
  EACCES: "Permission to read it was denied. Check its owner and mode.",
};

export class ImportRun {
  readonly store: InputStore;
  readonly origins: Origins;
  readonly #observer: Observer;
  #batch: { input: ReadInput; collection?: string }[] = [];
  #batchLength = 0;

  constructor(
    readonly db: LibraryDb,
    observer: Observer,
    /** The shutdown signal. Only a scheduled run has one. */
    readonly stop?: AbortSignal,
  ) {
    this.store = new InputStore(db);
    this.origins = new Origins(db);
    this.#observer = observer;
  }

  /**
   * `collection` is the location of its repository or site. If the operator removes that meanwhile, nothing is saved.
   */
  async save(input: ReadInput, collection?: string): Promise<void> {
    for (const warning of input.reading.warnings) this.warn(input.location, warning);
    this.#batch.push({ input, collection });
    this.#batchLength += input.reading.entries.reduce((sum, { body }) => sum + body.length + 1000, 0);
    if (this.#batchLength < (this.stop ? SCHEDULED_BATCH_LENGTH : BATCH_LENGTH)) return;
    this.flush();
    await setImmediate();
  }

  flush(): void {
    const batch = this.#batch.splice(0);
    this.#batchLength = 0;
    if (!batch.length || this.stop?.aborted) return;
    this.db
      .transaction(() => {
        const collections = [...new Set(batch.map(({ collection }) => collection))];
        const wanted = collections.filter((location) => !location || this.origins.has(location));
        this.store.save(batch.flatMap(({ input, collection }) => (wanted.includes(collection) ? input : [])));
      })
      .immediate();
  }

  fail(location: string, error: unknown): void {
    if (this.stop?.aborted) return;
    const cause = FILE_CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    this.#observer.failure(shown(location), blanked(cause, tokensIn(location)));
  }

  warn(location: string, warning: string): void {
    this.#observer.warning(shown(location), blanked(warning, tokensIn(location)));
  }

  /** Counts a file that is not read, if it is a document. Code and images are skipped silently. */
  skip(path: string): void {
    const kind = unreadableKindOf(path) ?? (/\.opml$/i.test(path) ? "opml" : undefined);
    if (kind) this.#observer.skipped?.(kind);
  }

  step(description: string): void {
    this.#observer.step?.(description);
  }

  progress(done: number, total: number): void {
    this.#observer.progress?.(done, total);
  }
}

/** A whole repository is named as it was typed, without the `#HEAD:` of its stored form. */
function shown(location: string): string {
  return withoutQuery(isInRepository(location) ? location.replace(/(?:#HEAD)?:$/, "") : location);
}
