// Gets a source's bytes, from the disk or the web, within the limits.
import { readFileSync, statSync } from "node:fs";
import { messageOf, PlainError } from "../../common/errors.ts";
import { version } from "../../package.ts";

/** What lets a server answer that nothing has changed. */
export interface Validators {
  etag: string | null;
  lastModified: string | null;
}

export interface Download extends Validators {
  bytes: Buffer;
  contentType?: string;
  /** The address after redirects. */
  url: string;
}

const MOST_BYTES = 20 * 1024 * 1024;
const TOO_LARGE = "It is larger than 20 MB. Split it into smaller ones.";
const TIMEOUT_SECONDS = 30;

export function loadFile(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile()) throw new PlainError("It is not an ordinary file. Save its text to one, and add that.");
  if (stats.size > MOST_BYTES) throw new PlainError(TOO_LARGE);
  return readFileSync(path);
}

/** Nothing, when the server says that the copy with these validators is still good. */
export async function download(address: string, known?: Validators, stop?: AbortSignal): Promise<Download | undefined> {
  if (!URL.canParse(address)) throw new PlainError("It is not a valid address. Check its spelling.");
  const { username, password } = new URL(address);
  if (username || password) {
    throw new PlainError("An address with a password would be stored in clear. Download the file, and add that.");
  }
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, TIMEOUT_SECONDS * 1000);
  stop?.addEventListener("abort", abort);
  try {
    const response = await fetch(address, { headers: headersFor(known), signal: request.signal });
    if (response.status === 304 && known) return undefined;
    if (!response.ok) throw new PlainError(`The server answered ${response.status}. Check the address, or try later.`);
    return {
      bytes: await bodyOf(response),
      url: response.url,
      contentType: response.headers.get("content-type") ?? undefined,
      etag: response.headers.get("etag"),
      lastModified: response.headers.get("last-modified"),
    };
  } catch (error) {
    if (error instanceof PlainError) throw error;
    if (request.signal.aborted) throw new PlainError(`It did not arrive in ${TIMEOUT_SECONDS} seconds. Try later.`);
    const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new PlainError(`It can't be fetched (${messageOf(cause) || cause.code}). Check the address, or try later.`);
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener("abort", abort);
    // Lets go of a body that was refused.
    abort();
  }
}

function headersFor(known?: Validators): Record<string, string> {
  return {
    "user-agent": `Dove/${version}`,
    accept: "application/atom+xml, application/rss+xml, application/feed+json, */*;q=0.8",
    ...(known?.etag && { "if-none-match": known.etag }),
    ...(known?.lastModified && { "if-modified-since": known.lastModified }),
  };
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
