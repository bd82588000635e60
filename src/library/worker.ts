// The thread that thread.ts starts. Each port that it is sent gets a server of its own.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { useProxy } from "../http/proxy.ts";
import { openLibrary } from "./library.ts";
import { PortTransport } from "./port-transport.ts";
import { reporterTo } from "./reporter.ts";
import { createServer } from "./server.ts";
import { watchLibrary } from "./sources/refresh.ts";

export interface WorkerSettings {
  dataDir: string;
  refreshFeeds: boolean;
}

const log = reporterTo(parentPort);
const { dataDir, refreshFeeds }: WorkerSettings = workerData;
await useProxy();
const library = await openLibrary(dataDir);
const watch = refreshFeeds ? watchLibrary(library.db, log) : undefined;

parentPort?.on("message", async (message: MessagePort | "close") => {
  if (message !== "close") {
    return createServer(library, { log, feedsSettled: watch?.settled }).connect(new PortTransport(message));
  }
  await watch?.stop();
  library.close();
  // In a worker, this ends only the thread.
  process.exit(0);
});
