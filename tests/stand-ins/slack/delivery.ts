import { createHmac, randomUUID } from "node:crypto";
import { request, type Server } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type WebSocket, WebSocketServer } from "ws";
import type { Args } from "../faults.ts";
import { APP, type SlackState } from "./state.ts";

export type Kind = "events_api" | "slash_commands" | "interactive";

/** What came with an acknowledgement. */
export interface Receipt {
  body: Args;
}

/** Brings events, commands and interactions to the bot, as signed requests or through Socket Mode. */
export class Delivery {
  /** Where the bot's processes listen. They take turns, as behind a load balancer. */
  requestUrls: string[] = [];
  /** The pauses before each retry of an event. Slack's own are none, one minute and five. */
  retryPausesMs = [100, 2000, 10_000];
  /** While set, events are given up at once, as they are in the end when the bot stays down. */
  dropsEvents = false;
  /** Events that are neither acknowledged nor given up. */
  pending = 0;
  private readonly server: WebSocketServer;
  private readonly awaited = new Map<string, (receipt: Receipt) => void>();
  private turn = 0;
  private stopped = false;

  constructor(
    private readonly state: SlackState,
    private readonly overSocket: boolean,
    server: Server,
  ) {
    this.server = new WebSocketServer({ server, path: "/socket" });
    this.server.on("connection", (socket) => this.greet(socket));
  }

  get sockets(): WebSocket[] {
    return [...this.server.clients].filter((socket) => socket.readyState === socket.OPEN);
  }

  /** Resolves after the first try. The retries go on behind it. */
  async sendEvent(envelope: Args, acknowledged: () => void, firstRetry = 0): Promise<void> {
    if (this.dropsEvents) return;
    const attempt = async (retry: number) => {
      const receipt = await this.send("events_api", envelope, retry);
      if (receipt) acknowledged();
      return receipt !== undefined;
    };
    const retry = async () => {
      for (const [index, pause] of this.retryPausesMs.entries()) {
        await sleep(pause, undefined, { ref: false });
        if (this.stopped || (await attempt(Math.min(index + 1, 3)))) break;
      }
      this.pending -= 1;
    };
    this.pending += 1;
    if (await attempt(firstRetry)) this.pending -= 1;
    else void retry();
  }

  /** One try. Resolves to nothing if the bot did not acknowledge in time. */
  send(kind: Kind, payload: Args, retry = 0): Promise<Receipt | undefined> {
    return this.overSocket ? this.sendFrame(kind, payload, retry) : this.post(kind, payload, retry);
  }

  /** Slack asks for a new connection every few hours. */
  requestRefresh(): void {
    for (const socket of this.sockets) socket.send(JSON.stringify({ type: "disconnect", reason: "refresh_requested" }));
  }

  dropSockets(): void {
    for (const socket of this.server.clients) socket.terminate();
  }

  stop(): void {
    this.stopped = true;
    this.dropSockets();
  }

  private greet(socket: WebSocket): void {
    const pinging = setInterval(() => socket.ping(), 10_000).unref();
    socket.on("close", () => clearInterval(pinging)).on("error", () => {});
    socket.on("message", (data) => {
      const { envelope_id, payload } = JSON.parse(String(data));
      this.awaited.get(envelope_id)?.({ body: payload ?? {} });
    });
    socket.send(
      JSON.stringify({ type: "hello", num_connections: this.sockets.length, connection_info: { app_id: APP.id } }),
    );
  }

  private next<Target>(targets: Target[]): Target | undefined {
    return targets[this.turn++ % targets.length];
  }

  private sendFrame(type: Kind, payload: Args, retry: number): Promise<Receipt | undefined> {
    const socket = this.next(this.sockets);
    const id = randomUUID();
    const retries = type === "events_api" && { retry_attempt: retry, retry_reason: retry ? "timeout" : "" };
    return new Promise((resolve) => {
      if (!socket) return resolve(undefined);
      const settle = (receipt?: Receipt) => {
        clearTimeout(timer);
        this.awaited.delete(id);
        resolve(receipt);
      };
      const timer = setTimeout(settle, this.state.deadlineMs());
      this.awaited.set(id, settle);
      socket.send(JSON.stringify({ type, envelope_id: id, payload, accepts_response_payload: !retries, ...retries }));
    });
  }

  private post(kind: Kind, payload: Args, retry: number): Promise<Receipt | undefined> {
    const url = this.next(this.requestUrls);
    const form = kind === "interactive" ? { payload: JSON.stringify(payload) } : (payload as Record<string, string>);
    const body = kind === "events_api" ? JSON.stringify(payload) : String(new URLSearchParams(form));
    const headers = {
      "content-type": kind === "events_api" ? "application/json" : "application/x-www-form-urlencoded",
      "content-length": Buffer.byteLength(body),
      ...signed(body, this.state.clock.seconds()),
      ...(retry > 0 && { "x-slack-retry-num": retry, "x-slack-retry-reason": "http_timeout" }),
    };
    const signal = AbortSignal.timeout(this.state.deadlineMs());
    return new Promise((resolve) => {
      if (!url) return resolve(undefined);
      const outgoing = request(url, { method: "POST", headers, signal }, async (response) => {
        const answer = await text(response).catch(() => undefined);
        if (answer === undefined || (response.statusCode ?? 500) >= 300) return resolve(undefined);
        resolve({ body: answer.startsWith("{") ? JSON.parse(answer) : { text: answer } });
      });
      outgoing.on("error", () => resolve(undefined)).end(body);
    });
  }
}

export function signed(body: string, seconds: number, secret: string = APP.signingSecret): Record<string, string> {
  const signature = createHmac("sha256", secret).update(`v0:${seconds}:${body}`).digest("hex");
  return { "x-slack-request-timestamp": String(seconds), "x-slack-signature": `v0=${signature}` };
}
