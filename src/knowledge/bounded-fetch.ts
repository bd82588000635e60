import { AsyncLocalStorage } from "node:async_hooks";
import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import { SECOND } from "../common/time.ts";
import { tooLarge, unavailable } from "./errors.ts";
import { MOST_RESULT_BYTES } from "./protocol.ts";

export const BROKE_OFF = "its reply broke off";

const TIMEOUT = 15 * SECOND;

/** A server may end a stream early and let the client resume it, which the SDK does after a second. */
const RESUME_GRACE = 2500;

/** The SDK gives its `fetch` no way to tell which request it serves, so the request travels beside it. */
export const currentRequest: AsyncLocalStorage<AbortController> = new AsyncLocalStorage();

/** One request can take several fetches, as a handshake or a resumed stream does. Only the last can break off. */
const lastFetch = new WeakMap<AbortController, RequestInit>();

/** Gives one request of the SDK a time limit, and makes it the current one for `boundedFetch`. */
export async function bounded<Result>(send: (options: RequestOptions) => Promise<Result>): Promise<Result> {
  const request = new AbortController();
  // The SDK never stops listening to a signal, and would cancel a request that is long over.
  const forSdk = new AbortController();
  const forward = () => forSdk.abort(request.signal.reason);
  request.signal.addEventListener("abort", forward);
  const timer = setTimeout(() => request.abort(unavailable(`no answer in ${TIMEOUT / SECOND} seconds`)), TIMEOUT);
  // Some steps of the SDK ignore the signal, such as opening an event stream.
  const ended = new Promise<never>((_, reject) => request.signal.addEventListener("abort", reject));
  try {
    return await Promise.race([currentRequest.run(request, () => send({ signal: forSdk.signal })), ended]);
  } catch (error) {
    throw request.signal.aborted ? request.signal.reason : error;
  } finally {
    clearTimeout(timer);
    request.signal.removeEventListener("abort", forward);
  }
}

/** Fails the current request at once where the SDK would read without end, or wait out its timeout. */
export async function boundedFetch(url: string | URL, init: RequestInit = {}): Promise<Response> {
  const listensForNews = init.method === "GET" && !new Headers(init.headers).has("last-event-id");
  // Dove needs no notifications, and the stream for them would hold a connection open for every key.
  if (listensForNews) return new Response(null, { status: 405 });

  const request = currentRequest.getStore();
  if (request) lastFetch.set(request, init);
  const response = await fetch(url, { ...init, signal: request?.signal ?? init.signal });
  if (!request || !response.body) return response;
  const location = response.headers.get("location");
  if (location && new URL(location, url).origin !== new URL(url).origin) {
    throw unavailable(`it redirects to ${new URL(location, url).href}; use that address instead`);
  }
  const reader = response.body.getReader();
  let bytes = 0;
  const body = new ReadableStream<Uint8Array>({
    async pull(stream) {
      const chunk = await reader.read().catch(() => ({ done: true, value: undefined }));
      bytes += chunk.value?.length ?? 0;
      if (bytes > MOST_RESULT_BYTES) request.abort(tooLarge());
      if (chunk.value && !request.signal.aborted) return stream.enqueue(chunk.value);
      stream.close();
      const giveUp = () => lastFetch.get(request) === init && request.abort(unavailable(BROKE_OFF));
      if (response.status === 200) setTimeout(giveUp, RESUME_GRACE).unref();
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return new Response(body, response);
}
