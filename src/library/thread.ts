// The bot's own library. It runs in a worker thread, so that no search or import holds up an acknowledgement.
import { existsSync } from "node:fs";
import { MessageChannel, Worker } from "node:worker_threads";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { MINUTE } from "../common/time.ts";
import type { Log } from "../log.ts";
import { packagePath } from "../package.ts";
import { databasePath } from "./database.ts";
import { OwnEntriesProbe } from "./own-entries.ts";
import { PortTransport } from "./port-transport.ts";
import type { LogLine } from "./reporter.ts";
import type { WorkerSettings } from "./worker.ts";

export interface LibraryThreadOptions {
  dataDir: string;
  log: Log;
  /** Re-read feeds hourly, and repositories and sites daily. The worker then starts once there is a library file. */
  refreshFeeds?: boolean;
}

export interface LibraryThread {
  /** A fresh transport for an MCP client. It closes if the worker dies, and the next one starts a new worker. */
  connect(): Transport;
  /** Whether the library holds the operator's own documents now. It takes microseconds, and starts no worker. */
  hasDocuments(): boolean;
  close(): Promise<void>;
}

export function startLibraryThread({ dataDir, log, refreshFeeds = false }: LibraryThreadOptions): LibraryThread {
  let worker: Worker | undefined;
  let closed = false;
  const probe = new OwnEntriesProbe(dataDir);

  function start(): Worker {
    const workerData: WorkerSettings = { dataDir, refreshFeeds };
    // Always the built file, since a worker on Node 20 can't load TypeScript.
    const started = new Worker(packagePath("dist/src/library/worker.js"), { workerData, execArgv: [] });
    const forget = (): void => {
      if (worker === started) worker = undefined;
    };
    started.on("message", ({ level, fields, message }: LogLine) => log[level](fields, message));
    started.on("error", (error) => {
      forget();
      log.error({ err: error }, "The library stopped; it starts again when it is next needed");
    });
    started.on("exit", forget);
    started.unref();
    return started;
  }

  function keepFeedsFresh(): void {
    if (existsSync(databasePath(dataDir))) worker ??= start();
  }

  const reviver = refreshFeeds ? setInterval(keepFeedsFresh, MINUTE).unref() : undefined;
  if (refreshFeeds) keepFeedsFresh();

  return {
    connect() {
      if (closed) throw new Error("The library has been closed.");
      worker ??= start();
      const { port1, port2 } = new MessageChannel();
      const transport = new PortTransport(port1);
      worker.postMessage(port2, [port2]);
      return transport;
    },
    hasDocuments: () => !closed && probe.check(),
    async close() {
      closed = true;
      probe.close();
      clearInterval(reviver);
      if (!worker) return;
      // It is asked to stop, because terminating a thread in the middle of an SQLite call can abort the process.
      const exited = new Promise((resolve) => worker?.once("exit", resolve));
      worker.ref();
      worker.postMessage("close");
      await exited;
    },
  };
}
