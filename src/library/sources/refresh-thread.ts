// A repository or a site is refreshed in a thread of its own, so that searches go on while its pages are parsed.
import { Worker } from "node:worker_threads";
import { packagePath } from "../../package.ts";
import type { LogLine, Reporter } from "../reporter.ts";
import type { LibraryOrigin } from "./origins.ts";

export interface RefreshSettings {
  dataDir: string;
  origin: LibraryOrigin;
}

export function refreshInThread(
  dataDir: string,
  origin: LibraryOrigin,
  log: Reporter,
  stop: AbortSignal,
): Promise<void> {
  const workerData: RefreshSettings = { dataDir, origin };
  // Always the built file, since a worker on Node 20 can't load TypeScript.
  const worker = new Worker(packagePath("dist/src/library/sources/refresh-worker.js"), { workerData, execArgv: [] });
  // It is asked to stop, because terminating a thread in the middle of an SQLite call can abort the process.
  const askToStop = (): void => worker.postMessage("stop");
  stop.addEventListener("abort", askToStop);
  worker.on("message", ({ level, fields, message }: LogLine) => log[level](fields, message));
  return new Promise<void>((resolve, reject) => {
    worker.once("error", reject).once("exit", () => resolve());
  }).finally(() => stop.removeEventListener("abort", askToStop));
}
