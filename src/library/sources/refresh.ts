import { HOUR, MINUTE, repeat, SECOND, within } from "../../common/time.ts";
import type { Database } from "../database.ts";
import type { Reporter } from "../reporter.ts";
import { SourceStore } from "./store.ts";

export interface FeedWatch {
  /** Reads the feeds that are due, and waits a few seconds at most for them. */
  settled(): Promise<void>;
  stop(): Promise<void>;
}

const LONGEST_WAIT = 5 * SECOND;

/** Re-reads each feed once its last check is an hour old. The times are stored, so processes share the work. */
export function watchFeeds(db: Database, log: Reporter): FeedWatch {
  const store = new SourceStore(db);
  const stopping = new AbortController();

  async function refreshDue(): Promise<void> {
    // A check that lies in the future means that the clock was set back.
    const due = store.feeds().filter(({ checkedAt }) => Math.abs(Date.now() - checkedAt) >= HOUR);
    if (!due.length) return;
    // Marked first, so that a feed that fails is not asked again every minute.
    for (const { location } of due) store.markChecked(location);
    const { Importer } = await import("./importer.ts");
    const observer = {
      failure: (feed: string, cause: string) => log.warn({ feed, cause }, "A feed could not be read"),
      warning: (feed: string, warning: string) => log.info({ feed, warning }, "A feed was read with a warning"),
    };
    const { added, updated } = await new Importer(db, observer, stopping.signal).refresh(due);
    if (added || updated) log.info({ feeds: due.length, added, updated }, "Feeds were re-read");
  }

  const stopRepeating = repeat(MINUTE, refreshDue, (err) => log.error({ err }, "Feeds could not be re-read"));
  return {
    settled: () => within(LONGEST_WAIT, stopRepeating.runNow()),
    stop() {
      stopping.abort();
      return stopRepeating();
    },
  };
}
