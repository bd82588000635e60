import type { App } from "@slack/bolt";
import { SocketModeClient } from "@slack/socket-mode";
import type { WebAPICallResult } from "@slack/web-api";
import { PlainError } from "../../common/errors.ts";
import { SECOND, within } from "../../common/time.ts";
import type { Config } from "../../config.ts";
import type { Log } from "../../log.ts";
import { persevere } from "../adapter.ts";
import { clientOptions, DEAD_TOKEN, SlackRefused, silentLogger, translated } from "./client.ts";
import { type Acknowledge, dispatch, type Payload } from "./receivers.ts";

/** Slack closes a socket about ten seconds after it asked for a new one. */
const HANDOVER = 30 * SECOND;
const REFRESH = /^(?=.*"type": ?"disconnect").*"reason": ?"(?:warning|refresh_requested)"/s;

export const SOCKET_MODE_IS_OFF =
  "Socket Mode is off for the app of SLACK_APP_TOKEN, so Slack sends nothing. Switch it on in the app's settings.";

/** Slack then opens a socket all the same, and only adds a warning. */
export function isSocketModeOff(opened: WebAPICallResult | undefined): boolean {
  return Boolean(opened?.response_metadata?.messages?.some((message) => /Socket Mode is not turned on/i.test(message)));
}

export function appTokenError(cause: unknown): Error {
  const error = translated(cause);
  if (!(error instanceof SlackRefused && (DEAD_TOKEN.test(error.code) || /scope|disabled/.test(error.code))))
    return error;
  return new PlainError(
    `Slack rejected SLACK_APP_TOKEN (${error.code}). Make an app-level token with connections:write on the app's Basic Information page.`,
  );
}

/** Stays open when Slack asks for a new socket. The SDK's would close, and lose the commands sent meanwhile. */
class Socket extends SocketModeClient {
  protected override async onWebSocketMessage(...frame: [string | ArrayBuffer, boolean]): Promise<void> {
    if (REFRESH.test(String(frame[0]))) this.emit("refresh");
    else await super.onWebSocketMessage(...frame);
  }
}

/** The SDK's own reconnecting gives up after one failed attempt, with an unhandled rejection. */
export class SocketReceiver {
  isConnected = false;

  constructor(
    private readonly app: App,
    private readonly appToken: string,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  async run(stop: AbortSignal): Promise<void> {
    while (!stop.aborted) await persevere("Connecting to Slack", () => this.connectOnce(stop), stop, this.log);
  }

  /** Resolves when a connection that worked has ended, or must be replaced. */
  private async connectOnce(stop: AbortSignal): Promise<void> {
    const { appToken, config, log } = this;
    const options = { appToken, logger: silentLogger, clientOptions: clientOptions(config) };
    const socket = new Socket({ ...options, autoReconnectEnabled: false });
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
      const opened = await within(30 * SECOND, Promise.race([socket.start(), ended]));
      if (!opened) throw new Error("Slack sent no greeting");
      if (isSocketModeOff(opened)) log.warn(SOCKET_MODE_IS_OFF);
      this.isConnected = true;
      log.info("connected to Slack");
      const since = performance.now();
      await ended;
      // As when the app has too many sockets. Without a pause, the attempts would spin.
      if (performance.now() - since < SECOND) throw new Error("Slack closed the socket at once");
    } catch (error) {
      throw appTokenError(error);
    } finally {
      this.isConnected = false;
      stop.removeEventListener("abort", end);
      setTimeout(() => socket.disconnect().catch(() => {}), lingers).unref();
    }
  }
}
