// The thread that thread.ts starts. Each port that it is sent gets a server of its own.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { useProxy } from "../http/proxy.ts";
import { openLibrary } from "./library.ts";
import { PortTransport } from "./port-transport.ts";
import type { Level, Reporter } from "./reporter.ts";
import { createServer } from "./server.ts";
import { watchFeeds } from "./sources/refresh.ts";

export interface WorkerSettings {
  dataDir: string;
  refreshFeeds: boolean;
}

export interface LogLine {
  level: Level;
  fields: object;
  message: string;
}

const passOn = (level: Level) => (fields: object, message: string) =>
  parentPort?.postMessage({ level, fields, message } satisfies LogLine);
const log: Reporter = { info: passOn("info"), warn: passOn("warn"), error: passOn("error") };

const { dataDir, refreshFeeds }: WorkerSettings = workerData;
await useProxy();
const library = await openLibrary(dataDir);
const feeds = refreshFeeds ? watchFeeds(library.db, log) : undefined;

parentPort?.on("message", async (message: MessagePort | "close") => {
  if (message !== "close") {
    return createServer(library, { log, feedsSettled: feeds?.settled }).connect(new PortTransport(message));
  }
  await feeds?.stop();
  library.close();
  // In a worker, this ends the thread alone.
  process.exit(0);
});
