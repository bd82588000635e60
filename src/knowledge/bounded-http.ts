import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { type Chunks, lightFetch } from "../http/light-fetch.ts";
import { BROKE_OFF, tooLarge, unavailable } from "./errors.ts";
import { MOST_RESULT_BYTES } from "./protocol.ts";
import { type PendingRequest, requestOf } from "./requests.ts";

/** A server may end a stream early and let the client resume it, which the SDK does after a second. */
const RESUME_GRACE = 2500;

type SendOptions = Parameters<StreamableHTTPClientTransport["send"]>[1];

/** The SDK's HTTP transport, changed so that a request fails at once if its reply is too large or breaks off. */
export class BoundedHttpTransport extends StreamableHTTPClientTransport {
  /** The SDK does not tell its `fetch` which request it serves, so that is found by the body. */
  private readonly byBody = new Map<string, PendingRequest>();
  /** One request can take several fetches, as a handshake or a resumed stream does. Only the last can break off. */
  private readonly lastFetch = new Map<PendingRequest, RequestInit>();
  private handshake?: PendingRequest;

  constructor(url: URL, headers: Record<string, string>) {
    super(url, { requestInit: { headers }, fetch: (to, init) => this.fetch(to, init) });
  }

  override send(message: JSONRPCMessage | JSONRPCMessage[], options?: SendOptions): Promise<void> {
    const method = "method" in message ? message.method : undefined;
    if (method === "initialize") this.handshake = requestOf(options);
    const request = method === "notifications/initialized" ? this.handshake : requestOf(options);
    if (request) {
      const body = JSON.stringify(message);
      this.byBody.set(body, request);
      request.cleanUps.push(() => {
        this.byBody.delete(body);
        this.lastFetch.delete(request);
      });
    }
    return super.send(message, options);
  }

  private async fetch(url: string | URL, init: RequestInit = {}): Promise<Response> {
    const resumes = init.method === "GET" ? new Headers(init.headers).get("last-event-id") : undefined;
    // Dove needs no notifications, and the stream for them would hold a connection open for every key.
    if (resumes === null) return new Response(null, { status: 405 });
    const request = resumes
      ? [...this.byBody.values()].find(({ lastEventId }) => lastEventId === resumes)
      : this.byBody.get(String(init.body));
    if (!request) return lightFetch(url, init);

    this.lastFetch.set(request, init);
    const response = await lightFetch(url, { ...init, signal: request.failure.signal }, (chunks, status) =>
      this.bounded(chunks, status, request, init),
    );
    const location = response.headers.get("location");
    if (location && new URL(location, url).origin !== new URL(url).origin) {
      throw unavailable(`it redirects to ${new URL(location, url).href}; use that address instead`);
    }
    return response;
  }

  private async *bounded(chunks: Chunks, status: number, request: PendingRequest, init: RequestInit): Chunks {
    const { failure } = request;
    let bytes = 0;
    try {
      for await (const chunk of chunks) {
        bytes += chunk.length;
        if (bytes > MOST_RESULT_BYTES) failure.abort(tooLarge());
        if (failure.signal.aborted) return;
        yield chunk;
      }
    } catch {
      // A lost connection is handled like a reply that ends before its result.
    }
    const isCurrent = () => this.lastFetch.get(request) === init;
    if (status !== 200 || !isCurrent()) return;
    const timer = setTimeout(() => isCurrent() && failure.abort(unavailable(BROKE_OFF)), RESUME_GRACE).unref();
    request.cleanUps.push(() => clearTimeout(timer));
  }
}
