import { type App, openApp } from "./app.ts";
import type { ChatInterface } from "./chat/command.ts";
import { SECOND, within } from "./common/time.ts";
import { type Config, slackSetup } from "./config.ts";
import { ownRoutes } from "./http/routes.ts";
import { listen } from "./http/server.ts";
import { SLOTS } from "./jobs/job.ts";
import type { Log } from "./log.ts";
import { version } from "./package.ts";
import { type Adapter, type Core, stopped } from "./platforms/adapter.ts";
import type { Services } from "./services.ts";
import { lockDataDir } from "./store/files.ts";
import { TERMINAL_WORKSPACE } from "./workspaces/ids.ts";

/** Fly kills a process 60 seconds after asking it to stop. Jobs that are not done by then finish after the restart. */
const DRAIN = 50 * SECOND;

type Factory = (core: Core) => Promise<Adapter>;

/** A chat SDK takes a quarter of a second and 40 MB to load, so only the SDKs in use are loaded. */
function factoriesOf(config: Config): Map<Adapter["name"], Factory> {
  const factories = new Map<Adapter["name"], Factory>();
  const [slack, discord] = [slackSetup(config), config.DISCORD_TOKEN];
  if (slack)
    factories.set("slack", async (core) => (await import("./platforms/slack/slack.ts")).createSlack(slack, core));
  if (discord)
    factories.set("discord", async (core) =>
      (await import("./platforms/discord/discord.ts")).createDiscord(discord, core),
    );
  return factories;
}

/** Runs the chat platforms until `stop` is aborted. It rejects if a connection can't recover. */
export async function runBot(
  config: Config,
  log: Log,
  chat: ChatInterface<Services>,
  stop: AbortSignal,
): Promise<void> {
  const factories = factoriesOf(config);
  const unlock = config.DATABASE_URL ? undefined : lockDataDir(config.DOVE_DATA_DIR);
  const app = await openApp({ config, log, chat, serves: [...factories.keys()] });
  const adapters = await Promise.all([...factories.values()].map((create) => create(app.core)));
  for (const { name, platform } of adapters) app.platforms.add(name, platform);

  const ending = new AbortController();
  let failure: unknown;
  const routes = ownRoutes(
    {
      whyUnhealthy: () => (failure ? "A connection can't recover. The log has the cause." : undefined),
      whyNotReady: async () => (ending.signal.aborted ? "Dove is stopping." : whyNotReady(adapters, app)),
      installLinks: () => adapters.flatMap((adapter) => adapter.installLink() ?? []),
    },
    app.metrics,
    config.DOVE_METRICS_TOKEN,
  );
  if (config.DOVE_METRICS_TOKEN) {
    const depthOf = async (kind: string): Promise<[string, number]> => [kind, await app.core.store.jobs.waiting(kind)];
    app.metrics.watch(() => Promise.all(Object.keys(SLOTS).map(depthOf)));
  }
  const server = await listen(Object.assign(routes, ...adapters.map((adapter) => adapter.routes)), config, log);
  await app.startWork();
  for (const warning of app.warnings()) log.warn(warning);
  log.info({ version, platforms: [...factories.keys()], host: config.HOST, port: server.port }, "Dove has started");
  // The terminal's workspace has all the sources that workspaces share, so this connects to them in advance.
  void app.services.directory.warmUp(TERMINAL_WORKSPACE);

  const running = adapters.map((adapter) =>
    adapter.run(ending.signal).catch((error) => {
      failure ??= error;
      ending.abort();
    }),
  );
  await Promise.race([stopped(stop), stopped(ending.signal)]);
  ending.abort();
  log.info("Dove is stopping, and lets the answers under way finish");
  await within(
    DRAIN,
    Promise.all([...running, app.stopWork(), ...adapters.map((adapter) => adapter.underWay.ended())]),
  );
  await server.close();
  await within(3 * SECOND, app.close());
  unlock?.();
  if (failure) throw failure;
}

async function whyNotReady(adapters: Adapter[], { core }: App): Promise<string | undefined> {
  const waiting = adapters.filter((adapter) => !adapter.isReady()).map((adapter) => adapter.name);
  if (waiting.length) return `Not connected to ${waiting.join(" and ")}.`;
  const reading = core.store.workspaces.get(TERMINAL_WORKSPACE).then(
    () => true,
    () => false,
  );
  return (await within(2 * SECOND, reading)) ? undefined : "The database does not answer.";
}
