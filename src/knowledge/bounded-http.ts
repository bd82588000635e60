import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { tooLarge, unavailable } from "./errors.ts";
import { MOST_RESULT_BYTES } from "./protocol.ts";
import { type PendingRequest, requestOf } from "./requests.ts";

export const BROKE_OFF = "its reply broke off";

/** A server may end a stream early and let the client resume it, which the SDK does after a second. */
const RESUME_GRACE = 2500;

type SendOptions = Parameters<StreamableHTTPClientTransport["send"]>[1];

/** The SDK's HTTP transport, but a request fails at once where the SDK would read without end or wait for its timeout. */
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
    if (!request) return fetch(url, init);

    this.lastFetch.set(request, init);
    const response = await fetch(url, { ...init, signal: request.failure.signal });
    const location = response.headers.get("location");
    if (location && new URL(location, url).origin !== new URL(url).origin) {
      throw unavailable(`it redirects to ${new URL(location, url).href}; use that address instead`);
    }
    return response.body ? new Response(this.bounded(response, request, init), response) : response;
  }

  private bounded({ body, status }: Response, request: PendingRequest, init: RequestInit): ReadableStream<Uint8Array> {
    const { failure } = request;
    const reader = (body as ReadableStream<Uint8Array>).getReader();
    const isCurrent = () => this.lastFetch.get(request) === init;
    let bytes = 0;
    return new ReadableStream({
      async pull(stream) {
        const chunk = await reader.read().catch(() => ({ done: true, value: undefined }));
        bytes += chunk.value?.length ?? 0;
        if (bytes > MOST_RESULT_BYTES) failure.abort(tooLarge());
        if (chunk.value && !failure.signal.aborted) return stream.enqueue(chunk.value);
        stream.close();
        if (status !== 200 || !isCurrent()) return;
        const timer = setTimeout(() => isCurrent() && failure.abort(unavailable(BROKE_OFF)), RESUME_GRACE).unref();
        request.cleanUps.push(() => clearTimeout(timer));
      },
      cancel: (reason) => reader.cancel(reason),
    });
  }
}
