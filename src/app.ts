import type { Models } from "./answers/model.ts";
import type { ChatInterface } from "./chat/command.ts";
import { Inbox } from "./chat/inbox.ts";
import { Meanings } from "./chat/meanings.ts";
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
import { startLibraryThread } from "./library/thread.ts";
import type { Log } from "./log.ts";
import { Metrics } from "./metrics.ts";
import type { Core } from "./platforms/adapter.ts";
import type { Services } from "./services.ts";
import { Connections } from "./sources/connections.ts";
import { SourceDirectory } from "./sources/directory.ts";
import { SavedAnswers } from "./sources/saved.ts";
import { openStore, type Store } from "./store/store.ts";
import { Budgets } from "./workspaces/budgets.ts";
import { warningsOf } from "./workspaces/exposure.ts";
import { type PlatformName, TERMINAL_WORKSPACE } from "./workspaces/ids.ts";
import { LinkedKeys } from "./workspaces/keys.ts";
import { Roster } from "./workspaces/roster.ts";
import { openVault } from "./workspaces/vault.ts";

export interface App {
  core: Core;
  services: Services;
  /** Warnings about settings that work, but are probably not what the operator wants. */
  warnings(): string[];
  platforms: Platforms;
  metrics: Metrics;
  /** Resumes stored jobs, and starts the timers for digests and for erasing expired data. */
  startWork(): Promise<void>;
  /** Starts no new jobs, and resolves when the running ones have ended. */
  stopWork(): Promise<void>;
  close(): Promise<void>;
}

export interface AppOptions {
  config: Config;
  log: Log;
  chat: ChatInterface<Services>;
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
  const connections = new Connections({
    url: config.DOVE_MCP_URL,
    servers: config.DOVE_SOURCES?.servers,
    openLibrary: () => library.connect(),
    onCall: (tool, failed) => metrics.toolCalls.inc({ tool, outcome: failed ? "failed" : "ok" }),
  });
  const models = await modelsOf(config, metrics);
  const { channels, conversations, savedAnswers, subscriptions, usage, erase } = store;
  const keys = new LinkedKeys(store, vault, (key) => connections.end(key));
  const libraryHasDocuments = () => library.hasDocuments();
  const saved = new SavedAnswers(savedAnswers);
  const directory = new SourceDirectory({ config, log, channels, keys, saved, connections, libraryHasDocuments });
  const roster = new Roster(config, keys, erase);
  const budgets = new Budgets(config, store);
  const meanings = models?.search && new Meanings(models.search, { budgets, usage, log });
  const platforms = new Platforms();
  const engine = isTerminal ? new LocalEngine() : await engineOf(store, serves, log);
  const queue = new JobQueue(store, engine, log, (workspace) => platforms.of(workspace).takeRoom?.() ?? true);
  const posts = new Posts(queue, platforms);
  const catalogs = new Catalogs();
  const parts = { store, roster, directory, budgets, platforms, queue, posts, catalogs, metrics, models, log };

  queue.handle("post", posts);
  queue.handle("digest", new Deliveries({ ...parts, openings: new Openings(parts) }));
  const [inbox, digests] = [new Inbox(parts), new Digests(parts)];
  const stored = { channels, conversations, savedAnswers, subscriptions, usage, erase };
  const services = {
    ...stored,
    log,
    directory,
    keys,
    budgets,
    meanings,
    inbox,
    posts,
    platforms,
    digests,
    commands: chat.commands,
  };
  const router = new Router(chat, services, { roster, budgets, log });
  queue.handle("question", new Questions({ ...parts, responder: new Responder({ ...parts, router }) }));

  if (isTerminal && (await directory.ofWorkspace(TERMINAL_WORKSPACE)).length > 1)
    await directory.warmUp(TERMINAL_WORKSPACE);

  let stopErasing: (() => Promise<void>) | undefined;
  return {
    core: { config, log, store, roster, inbox, posts, vault, queue, router, commands: chat.commands },
    services,
    warnings: () => warningsOf(config, libraryHasDocuments()),
    platforms,
    metrics,
    async startWork() {
      await queue.start(serves);
      digests.start(serves);
      const expire = () => erase.expired(config.DOVE_RETENTION_DAYS);
      stopErasing = repeat(HOUR, expire, (err) => log.warn({ err }, "expired conversations were not erased"));
    },
    async stopWork() {
      store.erase.stopExpiring();
      await Promise.all([digests.stop(), queue.stop(), stopErasing?.()]);
    },
    async close() {
      await connections.close();
      await Promise.all([library.close(), store.close()]);
    },
  };
}

async function modelsOf(config: Config, metrics: Metrics): Promise<Models | undefined> {
  if (!config.ANTHROPIC_API_KEY) return undefined;
  return (await import("./answers/model.ts")).openModels(config, (tokens) => metrics.countTokens(tokens));
}

async function engineOf(store: Store, platforms: string[], log: Log): Promise<Engine> {
  if (!store.pool) return new LocalEngine();
  return new (await import("./jobs/postgres-engine.ts")).PostgresEngine(store, platforms, log);
}
