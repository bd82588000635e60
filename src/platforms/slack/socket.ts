import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { SocketModeClient } from "@slack/socket-mode";
import type { WebAPICallResult } from "@slack/web-api";
import { getGlobalDispatcher } from "undici";
import { PlainError } from "../../common/errors.ts";
import { within } from "../../common/time.ts";
import type { Config } from "../../config.ts";
import { hasProxy } from "../../http/proxy.ts";
import { clientOptions, DEAD_TOKEN, SlackRefused, silentLogger, translated } from "./client.ts";

const REFRESH = /^(?=.*"type": ?"disconnect").*"reason": ?"(?:warning|refresh_requested)"/s;

const CONNECTIONS = /^(?=.*"type": ?"hello").*"num_connections": ?(\d+)/s;

export const SHARED_TOKEN =
  "Another connection uses this Slack app, and Slack gives each event to only one of them. Unless that is this Dove, stop the other program, or give it its own app.";

export const SOCKET_MODE_IS_OFF =
  "Socket Mode is off for the app of SLACK_APP_TOKEN, so Slack sends nothing. Switch it on in the app's settings.";

interface HandshakeReport {
  request: { upgrade?: string | null };
  response?: { statusCode: number };
  error?: NodeJS.ErrnoException;
}

/** The Web API answered, and the socket that it named could not be opened. */
export class SocketFailure extends Error {
  override name = "SocketFailure";
}

/** With Socket Mode off, Slack still opens a socket, and only adds a warning to its response. */
function isSocketModeOff(opened: WebAPICallResult | undefined): boolean {
  return Boolean(opened?.response_metadata?.messages?.some((message) => /Socket Mode is not turned on/i.test(message)));
}

function appTokenError(cause: unknown): Error {
  const error = translated(cause);
  if (!(error instanceof SlackRefused && (DEAD_TOKEN.test(error.code) || /scope|disabled/.test(error.code))))
    return error;
  return new PlainError(
    `Slack rejected SLACK_APP_TOKEN (${error.code}). Make an app-level token with connections:write on the app's Basic Information page.`,
  );
}

/**
 * One Socket Mode connection. It stays open when Slack asks for a new one. The SDK would close it, and lose commands.
 */
export class SlackSocket extends SocketModeClient {
  private connections = 1;

  constructor(appToken: string, config: Config) {
    super({
      appToken,
      logger: silentLogger,
      clientOptions: clientOptions(config),
      autoReconnectEnabled: false,
      dispatcher: hasProxy() ? getGlobalDispatcher() : undefined,
    });
  }

  /** Resolves after Slack's greeting, which counts the app's open connections, this one included. */
  async open(limitMs: number): Promise<{ isOff: boolean; connections: number }> {
    const handshake = watchHandshake();
    const opened = await within(limitMs, this.start())
      .catch((error) => {
        // The SDK rejects with no reason if it was the socket that failed.
        throw error
          ? appTokenError(error)
          : new SocketFailure(handshake.problem ?? "it closed before Slack's greeting");
      })
      .finally(handshake.stop);
    if (!opened) throw new SocketFailure("Slack sent no greeting");
    return { isOff: isSocketModeOff(opened), connections: this.connections };
  }

  protected override async onWebSocketMessage(...frame: [string | ArrayBuffer, boolean]): Promise<void> {
    const text = String(frame[0]);
    this.connections = Number(CONNECTIONS.exec(text)?.[1] ?? this.connections);
    if (REFRESH.test(text)) this.emit("refresh");
    else await super.onWebSocketMessage(...frame);
  }
}

/** A WebSocket's error event gives no cause, but undici publishes what happened to the request that opens it. */
function watchHandshake(): { problem?: string; stop(): void } {
  const topics = ["undici:request:error", "undici:request:headers"];
  const listen = (message: unknown) => {
    const { request, error, response } = message as HandshakeReport;
    if (!request.upgrade || response?.statusCode === 101) return;
    watch.problem ??= response ? `HTTP ${response.statusCode}` : error?.message || error?.code;
  };
  const watch: { problem?: string; stop(): void } = {
    stop() {
      for (const topic of topics) unsubscribe(topic, listen);
    },
  };
  for (const topic of topics) subscribe(topic, listen);
  return watch;
}
