// Keeps a running library fresh. The times of the last checks are stored, so several processes share the work.
import { dirname } from "node:path";
import { DAY, HOUR, MINUTE, repeat, SECOND, within } from "../../common/time.ts";
import type { LibraryDb } from "../database.ts";
import type { Reporter } from "../reporter.ts";
import { isInRepository } from "./locations.ts";
import { isCollection, type LibraryOrigin, Origins } from "./origins.ts";
import { refreshInThread } from "./refresh-thread.ts";
import { InputStore } from "./store.ts";

export interface LibraryWatch {
  /** Reads the feeds that are due, and waits a few seconds at most for them. */
  settled(): Promise<void>;
  stop(): Promise<void>;
}

const LONGEST_WAIT = 5 * SECOND;

/** If the last check is in the future, the clock was set back, so the distance counts in both directions. */
const isDue = (checkedAt: number | null, interval: number): boolean =>
  Math.abs(Date.now() - (checkedAt ?? 0)) >= interval;

/** Re-reads each feed every hour, and each repository and site every day. */
export function watchLibrary(db: LibraryDb, log: Reporter): LibraryWatch {
  const store = new InputStore(db);
  const origins = new Origins(db);
  const stopping = new AbortController();

  async function refreshFeeds(): Promise<void> {
    // A feed file in a repository is refreshed with its repository.
    const due = store.feeds().filter(({ location, checkedAt }) => !isInRepository(location) && isDue(checkedAt, HOUR));
    if (!due.length) return;
    // Marked first, so that a failing feed is not retried every minute.
    for (const { location } of due) store.markChecked(location);
    const { Importer } = await import("./importer.ts");
    const observer = {
      failure: (feed: string, cause: string) => log.warn({ feed, cause }, "A feed could not be read"),
      warning: (feed: string, warning: string) => log.info({ feed, warning }, "A feed was read with a warning"),
    };
    const { added, updated } = await new Importer(db, observer, stopping.signal).refreshFeeds(due);
    if (added || updated) log.info({ feeds: due.length, added, updated }, "Feeds were re-read");
  }

  const nextDue = (): LibraryOrigin | undefined =>
    origins.list().find((origin) => isCollection(origin) && isDue(origin.checkedAt, DAY));
  const claimNext = db.transaction((): LibraryOrigin | undefined => {
    const origin = nextDue();
    if (origin) origins.record(origin.location, { checkedAt: Date.now() });
    return origin;
  });

  async function refreshCollections(): Promise<void> {
    // `nextDue` comes first because it takes no write lock.
    while (!stopping.signal.aborted && nextDue()) {
      const origin = claimNext.immediate();
      if (!origin) return;
      await refreshInThread(dirname(db.name), origin, log, stopping.signal);
      // A run that a shutdown cut off is due again at the next start.
      if (stopping.signal.aborted) origins.record(origin.location, { checkedAt: origin.checkedAt });
    }
  }

  const feeds = repeat(MINUTE, refreshFeeds, (err) => log.error({ err }, "Feeds could not be re-read"));
  const collections = repeat(MINUTE, refreshCollections, (err) =>
    log.error({ err }, "A repository or site could not be refreshed"),
  );
  return {
    settled: () => within(LONGEST_WAIT, feeds.runNow()),
    async stop() {
      stopping.abort();
      await Promise.all([feeds(), collections()]);
    },
  };
}
