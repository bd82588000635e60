// The thread that refresh-thread.ts starts. It has its own connection, and SQLite lets others read while it writes.
import { parentPort, workerData } from "node:worker_threads";
import { useProxy } from "../../http/proxy.ts";
import { explainedDatabaseError, openDatabase } from "../database.ts";
import { reporterTo } from "../reporter.ts";
import { Importer } from "./importer.ts";
import type { RefreshSettings } from "./refresh-thread.ts";
import { withoutQuery } from "./tokens.ts";

const { dataDir, origin }: RefreshSettings = workerData;
const log = reporterTo(parentPort);
const stopping = new AbortController();
parentPort?.once("message", () => stopping.abort());

const observer = {
  failure: (location: string, cause: string) => log.warn({ location, cause }, "A document could not be refreshed"),
  warning: (location: string, warning: string) => log.info({ location, warning }, "A document was read with a warning"),
};
await useProxy();
const db = openDatabase(dataDir);
try {
  const changes = await new Importer(db, observer, stopping.signal).refreshCollection(origin);
  log.info({ location: withoutQuery(origin.location), ...changes }, "The daily refresh ended");
} catch (error) {
  throw explainedDatabaseError(error, db.name);
} finally {
  db.close();
}
// In a worker, this ends only the thread.
process.exit(0);
