import { pipeline, type Readable } from "node:stream";
import * as consumers from "node:stream/consumers";
import { constants, createBrotliDecompress, createUnzip } from "node:zlib";
import { type Dispatcher, request } from "undici";
import { version } from "../package.ts";
import { isRedirect } from "./redirects.ts";

export type Chunks = AsyncIterable<Uint8Array>;

/** As in `fetch`, an empty or cut body is no error. */
const unzip = () => createUnzip({ finishFlush: constants.Z_SYNC_FLUSH });
const DECODERS = new Map([
  ["gzip", unzip],
  ["x-gzip", unzip],
  ["deflate", unzip],
  ["br", () => createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH })],
]);

/**
 * A `fetch` for the SDKs, on undici's `request`. Node's own `fetch` builds several web streams for each call, which is
 * a large part of the processor time for a question. This builds one, and only if the caller asks for `body`.
 * `filter` sees the response's body before the caller does. The response can't be cloned.
 */
export async function lightFetch(
  url: string | URL | Request,
  init: RequestInit = {},
  filter: (chunks: Chunks, status: number) => Chunks = (chunks) => chunks,
): Promise<Response> {
  const { method = "GET", body: text = "", signal, redirect } = init;
  if (url instanceof Request || typeof text !== "string") return fetch(url, init);
  const sent = new Headers(init.headers);
  if (!sent.has("user-agent")) sent.set("user-agent", `dove/${version}`);

  const { statusCode, headers, body } = await arrivalOf(
    request(url, { method, headers: sent, body: text, signal }),
    signal,
  );
  // The reader of the body gets any error. If nobody reads it, an error must not end the process.
  body.on("error", () => {});
  // Redirects are rare, so following them is left to Node's `fetch`.
  if (isRedirect(statusCode) && redirect !== "manual") {
    body.destroy();
    return fetch(url, init);
  }
  // `Response` refuses a status above 599, which some firewalls send.
  const status = Math.min(statusCode, 599);
  const response = new Response(null, { status, headers: headers as Record<string, string> });
  const chunks = filter(decoded(body, response.headers.get("content-encoding")), status);
  return withBody(response, chunks, () => body.destroy());
}

/** Fails as `fetch` does, because the SDKs tell a timeout from a network fault by the kind of error. */
function arrivalOf(sending: Promise<Dispatcher.ResponseData>, signal?: AbortSignal | null): typeof sending {
  return new Promise((resolve, reject) => {
    // undici does not notice an abort until it has a connection.
    const onAbort = () => reject(signal?.reason);
    if (signal?.aborted) onAbort();
    signal?.addEventListener("abort", onAbort);
    sending
      .then(resolve, (cause) => reject(new TypeError("fetch failed", { cause })))
      .finally(() => signal?.removeEventListener("abort", onAbort));
  });
}

/** Dove asks for no compression, but some servers compress anyway. */
function decoded(body: Readable, encoding: string | null): Chunks {
  const decoder = DECODERS.get(encoding?.toLowerCase() ?? "");
  return decoder ? pipeline(body, decoder(), () => {}) : body;
}

function withBody(response: Response, chunks: Chunks, cancel: () => void): Response {
  let stream: ReadableStream<Uint8Array> | undefined;
  return Object.defineProperties(response, {
    body: { get: () => (stream ??= webStreamOf(chunks, cancel)) },
    text: { value: () => consumers.text(chunks) },
    json: { value: () => consumers.json(chunks) },
    arrayBuffer: { value: () => consumers.arrayBuffer(chunks) },
  });
}

function webStreamOf(chunks: Chunks, cancel: () => void): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const pull = async (stream: ReadableStreamDefaultController<Uint8Array>) => {
    const { done, value } = await iterator.next();
    if (done) stream.close();
    else stream.enqueue(value);
  };
  // The stream must not read ahead, because a caller may look at `body` and then call `json`.
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}
