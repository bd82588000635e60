import type { App } from "@slack/bolt";
import { SECOND } from "../../common/time.ts";
import type { Config } from "../../config.ts";
import type { Log } from "../../log.ts";
import { persevere } from "../adapter.ts";
import { type Acknowledge, dispatch, type Payload } from "./receivers.ts";
import { SHARED_TOKEN, SlackSocket, SOCKET_MODE_IS_OFF } from "./socket.ts";

/** Slack closes a socket about ten seconds after it asked for a new one. */
const HANDOVER = 30 * SECOND;

/** Keeps a socket open. The SDK's own reconnecting gives up after one failed attempt, with an unhandled rejection. */
export class SocketReceiver {
  isConnected = false;
  private hasConnected = false;

  constructor(
    private readonly app: App,
    private readonly appToken: string,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  /** `onChange` is called when the socket has connected, and when it was lost. */
  async run(stop: AbortSignal, onChange: () => void): Promise<void> {
    const connect = () => this.connectOnce(stop, onChange);
    while (!stop.aborted) await persevere("Connecting to Slack", connect, stop, this.log);
  }

  /** Resolves when a connection that worked has ended, or must be replaced. */
  private async connectOnce(stop: AbortSignal, onChange: () => void): Promise<void> {
    const { log } = this;
    const socket = new SlackSocket(this.appToken, this.config);
    socket.on("slack_event", ({ body, ack }: { body?: Payload; ack: Acknowledge }) => {
      if (body && !stop.aborted)
        dispatch(this.app, body, ack).catch((err) => log.error({ err }, "a Slack event failed"));
    });
    let end = (): void => {};
    let lingers = 0;
    const ended = new Promise<undefined>((resolve) => {
      end = () => resolve(undefined);
    });
    socket.on("disconnected", end).on("refresh", () => {
      lingers = HANDOVER;
      end();
    });
    stop.addEventListener("abort", end);
    try {
      const opening = socket.open(30 * SECOND);
      const opened = await Promise.race([opening, ended.then(() => (stop.aborted ? undefined : opening))]);
      if (!opened) return;
      if (opened.isOff) log.warn(SOCKET_MODE_IS_OFF);
      // On a later connection, the other one is probably Dove's own old socket.
      if (opened.connections > 1 && !this.hasConnected) log.warn(SHARED_TOKEN);
      [this.isConnected, this.hasConnected] = [true, true];
      onChange();
      log.info("connected to Slack");
      const since = performance.now();
      await ended;
      // This happens when the app has too many sockets. Throwing adds a pause before the next attempt.
      if (performance.now() - since < SECOND) throw new Error("Slack closed the socket at once");
    } finally {
      this.isConnected = false;
      // During a handover the old socket still receives events.
      if (!lingers) onChange();
      stop.removeEventListener("abort", end);
      setTimeout(() => socket.disconnect().catch(() => {}), lingers).unref();
    }
  }
}
