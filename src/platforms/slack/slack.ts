import { App } from "@slack/bolt";
import type { SlackSetup } from "../../config.ts";
import { type Adapter, type Core, persevere, stopped, UnderWay } from "../adapter.ts";
import { type Installations, SlackApi } from "./api.ts";
import { SlackCatchUp } from "./catch-up.ts";
import { Channels } from "./channels.ts";
import { clientOptions, SlackRefused, silentLogger } from "./client.ts";
import { watchForDowntime } from "./downtime.ts";
import { listenToEvents } from "./events.ts";
import { installRoutes } from "./install.ts";
import { SlackInteractions } from "./interactions.ts";
import { PATHS } from "./manifest.ts";
import { ManyWorkspaces } from "./many-workspaces.ts";
import { OneWorkspace } from "./one-workspace.ts";
import { People } from "./people.ts";
import { SlackPlatform } from "./platform.ts";
import { httpReceiver } from "./receivers.ts";
import { SocketReceiver } from "./socket-receiver.ts";

export function createSlack(setup: SlackSetup, core: Core): Adapter {
  const { config, log } = core;
  const installations =
    setup.mode === "oauth" ? new ManyWorkspaces(core, setup) : new OneWorkspace(config, setup.botToken);
  const api = new SlackApi(config, installations);
  const people = new People(api);
  const app = boltApp(installations, core);
  const underWay = new UnderWay();
  app.use(({ next }) => underWay.add(next()));
  const channels = new Channels(core, api);
  listenToEvents(app, installations, { channels, people }, core);
  new SlackInteractions(core, api, people).listen(app);

  const socket = setup.mode === "socket" ? new SocketReceiver(app, setup.appToken, config, log) : undefined;
  let [isIdentified, isOpen] = [false, true];
  const isReady = () => isIdentified && (socket?.isConnected ?? true);
  core.queue.handle("history", new SlackCatchUp(core, api, channels, people, () => !isOpen));
  return {
    name: "slack",
    platform: new SlackPlatform(api, people, log),
    routes: {
      ...(setup.mode !== "socket" && {
        [`POST ${PATHS.events}`]: httpReceiver(app, setup.signingSecret, () => isOpen),
      }),
      ...(installations instanceof ManyWorkspaces && installRoutes(installations.provider, core)),
    },
    async run(stop) {
      stop.addEventListener("abort", () => {
        isOpen = false;
      });
      const identify = async () => {
        if (installations instanceof OneWorkspace) await installations.identify();
        isIdentified = true;
      };
      await persevere("Signing in to Slack", identify, stop, log);
      const watching = watchForDowntime(core, installations, isReady);
      // Records the time before the socket closes, so that the downtime is known to start now.
      stop.addEventListener("abort", watching.runNow);
      const listening = socket ? socket.run(stop, watching.runNow) : stopped(stop);
      const revoked = installations instanceof OneWorkspace ? [installations.untilRevoked()] : [];
      await Promise.race([listening, ...revoked]).finally(watching);
    },
    underWay,
    isReady,
    installLink: () => (setup.mode === "oauth" ? { label: "Add to Slack", url: PATHS.install } : undefined),
  };
}

function boltApp(installations: Installations, { config, log }: Core): App {
  const app = new App({
    // Dove's receivers hand their events to `processEvent` themselves.
    receiver: { init() {}, async start() {}, async stop() {} },
    // Bolt is given no token, or it would keep a client for each one for ever.
    authorize: async (source) => ({ installation: await installations.get(await installations.workspaceOf(source)) }),
    clientOptions: {
      ...clientOptions(config),
      fetch: (url, init) => fetch(url, { signal: AbortSignal.timeout(10_000), ...init }),
    },
    logger: silentLogger,
    convoStore: false,
    ignoreSelf: false,
  });
  app.error(async (error) => {
    const cause = error.original ?? error;
    // Any other error leaves the event unacknowledged, so that Slack sends it again.
    if (!(cause instanceof SlackRefused)) throw cause;
    log.warn({ err: cause }, "Slack refused a reply, or Dove is not installed where the event came from");
  });
  return app;
}
