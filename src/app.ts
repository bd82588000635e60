import type { Model } from "./answers/model.ts";
import type { ChatInterface } from "./chat/command.ts";
import { Inbox } from "./chat/inbox.ts";
import { Platforms } from "./chat/platforms.ts";
import { Posts } from "./chat/posts.ts";
import { Questions } from "./chat/questions.ts";
import { Responder } from "./chat/responder.ts";
import { Router } from "./chat/router.ts";
import { HOUR, repeat } from "./common/time.ts";
import type { Config } from "./config.ts";
import { Catalogs } from "./digests/catalog.ts";
import { Deliveries } from "./digests/deliveries.ts";
import { Digests } from "./digests/digests.ts";
import { Openings } from "./digests/openings.ts";
import type { Engine } from "./jobs/job.ts";
import { LocalEngine } from "./jobs/local-engine.ts";
import { JobQueue } from "./jobs/queue.ts";
import { Sessions } from "./knowledge/sessions.ts";
import { startLibraryThread } from "./library/thread.ts";
import type { Log } from "./log.ts";
import { Metrics } from "./metrics.ts";
import type { Core } from "./platforms/adapter.ts";
import { openStore, type Store } from "./store/store.ts";
import { Budgets } from "./workspaces/budgets.ts";
import type { PlatformName } from "./workspaces/ids.ts";
import { Links } from "./workspaces/links.ts";
import { openVault } from "./workspaces/vault.ts";

export interface App {
  core: Core;
  platforms: Platforms;
  metrics: Metrics;
  /** Takes up stored jobs, and starts the digest clock and the erasing of what has expired. */
  startWork(): Promise<void>;
  /** Starts nothing more, and resolves when the jobs under way have ended. */
  stopWork(): Promise<void>;
  close(): Promise<void>;
}

export interface AppOptions {
  config: Config;
  log: Log;
  chat: ChatInterface;
  /** The platforms that will be added, whose jobs this process runs. */
  serves: PlatformName[];
}

/** Builds the parts from the settings. */
export async function openApp({ config, log, chat, serves }: AppOptions): Promise<App> {
  const store = await openStore(config, log);
  const vault = await openVault(config, store).catch(async (error) => {
    await store.close();
    throw error;
  });
  const isTerminal = serves.includes("terminal");
  const metrics = new Metrics();
  const library = startLibraryThread({ dataDir: config.DOVE_DATA_DIR, log, refreshFeeds: !isTerminal });
  const sessions = new Sessions({
    url: config.DOVE_MCP_URL,
    openLibrary: () => library.connect(),
    onCall: (tool, failed) => metrics.toolCalls.inc({ tool, outcome: failed ? "failed" : "ok" }),
  });
  const model = await modelOf(config);
  const links = new Links(config, store, vault, sessions);
  const budgets = new Budgets(config, store);
  const platforms = new Platforms();
  const engine = isTerminal ? new LocalEngine() : await engineOf(store, serves, log);
  const queue = new JobQueue(store, engine, log, (workspace) => platforms.of(workspace).takeRoom?.() ?? true);
  const posts = new Posts(queue, platforms);
  const catalogs = new Catalogs();
  const parts = { store, links, budgets, platforms, queue, posts, catalogs, metrics, model, log };

  queue.handle("post", posts);
  queue.handle("question", new Questions({ ...parts, responder: new Responder(parts) }));
  queue.handle("digest", new Deliveries({ ...parts, openings: new Openings(parts) }));
  const [inbox, digests] = [new Inbox(parts), new Digests(parts)];
  const services = { config, log, store, links, budgets, inbox, posts, digests, commands: chat.commands };

  let stopErasing: (() => Promise<void>) | undefined;
  return {
    core: { ...services, vault, queue, router: new Router(chat, services) },
    platforms,
    metrics,
    async startWork() {
      await queue.start(serves);
      digests.start(serves);
      const erase = () => store.erase.expired(config.DOVE_RETENTION_DAYS);
      stopErasing = repeat(HOUR, erase, (err) => log.warn({ err }, "expired conversations were not erased"));
    },
    async stopWork() {
      store.erase.stopExpiring();
      await Promise.all([digests.stop(), queue.stop(), stopErasing?.()]);
    },
    async close() {
      await sessions.close();
      await Promise.all([library.close(), store.close()]);
    },
  };
}

async function modelOf(config: Config): Promise<Model | undefined> {
  return config.ANTHROPIC_API_KEY ? new (await import("./answers/model.ts")).Model(config) : undefined;
}

async function engineOf(store: Store, platforms: string[], log: Log): Promise<Engine> {
  if (!store.pool) return new LocalEngine();
  return new (await import("./jobs/postgres-engine.ts")).PostgresEngine(store, platforms, log);
}
