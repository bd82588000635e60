// Fetches one web address, within the limits of size and time.
import { messageOf, PlainError } from "../../common/errors.ts";
import { version } from "../../package.ts";
import { MOST_BYTES, TOO_LARGE } from "./load.ts";

/** The headers that let a server answer that nothing has changed. */
export interface Validators {
  etag: string | null;
  lastModified: string | null;
}

export interface DownloadResponse extends Validators {
  status: number;
  headers: Headers;
  /** Empty unless the status is 2xx. */
  bytes: Buffer;
  contentType?: string;
  /** The address after redirects. */
  url: string;
}

export interface DownloadOptions {
  known?: Validators;
  stop?: AbortSignal;
  /** A feed's redirects are followed. A site's are returned, so that the caller can check where they lead. */
  purpose: "feed" | "site";
}

export const USER_AGENT: string = `Dove/${version}`;

const TIMEOUT_SECONDS = 30;
const ACCEPT = {
  feed: "application/atom+xml, application/rss+xml, application/feed+json, */*;q=0.8",
  site: "text/html, */*;q=0.8",
};
/** Content types that a site links to, but that are not documents. Their bodies are not downloaded. */
const NO_DOCUMENT = /^(?:image|video|audio|font)\/|^text\/css|javascript|^application\/(?:zip|wasm|java-archive)\b/i;

/** Refuses an address that can't be fetched or must not be stored. */
export function checkAddress(address: string): void {
  if (!URL.canParse(address)) throw new PlainError("It is not a valid address. Check its spelling.");
  const { username, password } = new URL(address);
  if (username || password) {
    throw new PlainError("An address with a password would be stored in clear. Download the file, and add that.");
  }
}

export function statusError(status: number): PlainError {
  return new PlainError(`The server answered ${status}. Check the address, or try later.`);
}

/** It throws only if no whole response arrives. The caller checks the status. */
export async function download(address: string, { known, stop, purpose }: DownloadOptions): Promise<DownloadResponse> {
  checkAddress(address);
  stop?.throwIfAborted();
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, TIMEOUT_SECONDS * 1000);
  stop?.addEventListener("abort", abort);
  try {
    const response = await fetch(address, {
      headers: {
        "user-agent": USER_AGENT,
        accept: ACCEPT[purpose],
        ...(known?.etag && { "if-none-match": known.etag }),
        ...(known?.lastModified && { "if-modified-since": known.lastModified }),
      },
      redirect: purpose === "feed" ? "follow" : "manual",
      signal: request.signal,
    });
    const { status, headers, url } = response;
    const contentType = headers.get("content-type") ?? undefined;
    const isWanted = response.ok && !(purpose === "site" && NO_DOCUMENT.test(contentType ?? ""));
    const bytes = isWanted ? await bodyOf(response) : Buffer.alloc(0);
    return {
      status,
      headers,
      bytes,
      url,
      contentType,
      etag: headers.get("etag"),
      lastModified: headers.get("last-modified"),
    };
  } catch (error) {
    if (error instanceof PlainError) throw error;
    if (request.signal.aborted) throw new PlainError(`It did not arrive in ${TIMEOUT_SECONDS} seconds. Try later.`);
    const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new PlainError(`It can't be fetched (${messageOf(cause) || cause.code}). Check the address, or try later.`);
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener("abort", abort);
    // This closes the connection if the body was not read.
    abort();
  }
}

async function bodyOf(response: Response): Promise<Buffer> {
  if (Number(response.headers.get("content-length")) > MOST_BYTES) throw new PlainError(TOO_LARGE);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MOST_BYTES) throw new PlainError(TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
