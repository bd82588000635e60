// Downloads a file from a chat platform, within a limit on bytes and time.
import { PlainError } from "../common/errors.ts";
import { SECOND } from "../common/time.ts";
import { FILE_LIMITS, TOO_LARGE } from "./limits.ts";

const TIME_LIMIT = 20 * SECOND;
const MOST_REDIRECTS = 3;

/** Returns the headers to send to a URL, or undefined if the URL is not allowed. It is called for each redirect too. */
export type HostRule = (url: URL) => Record<string, string> | undefined;

export interface DownloadedFile {
  bytes: Uint8Array;
  contentType: string;
}

/** The file host answered with an error. */
export class DownloadRefused extends PlainError {
  constructor(readonly status: number) {
    super(
      status === 404 || status === 410
        ? "It was deleted, or its link has expired. Send it again."
        : `The download failed with HTTP ${status}. Send it again.`,
    );
  }
}

/** Throws a `PlainError` that says why the file can't be downloaded. */
export async function downloadAttachment(
  address: string,
  rule: HostRule,
  timeLimit: number = TIME_LIMIT,
): Promise<DownloadedFile> {
  const signal = AbortSignal.timeout(timeLimit);
  try {
    const response = await follow(address, rule, signal);
    return { bytes: await bytesOf(response), contentType: response.headers.get("content-type") ?? "" };
  } catch (error) {
    if (error instanceof PlainError) throw error;
    throw new PlainError(`The download ${signal.aborted ? "took too long" : "failed"}. Send it again.`);
  }
}

async function follow(address: string, rule: HostRule, signal: AbortSignal): Promise<Response> {
  let url = new URL(address);
  for (let redirects = 0; ; redirects++) {
    const headers = rule(url);
    if (!headers) throw new PlainError("It is stored on another site, which I don't open. Upload the file itself.");
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    if (response.ok) return response;
    await response.body?.cancel();
    const location = response.headers.get("location");
    if (!location || redirects === MOST_REDIRECTS) throw new DownloadRefused(response.status);
    url = new URL(location, url);
  }
}

async function bytesOf({ body, headers }: Response): Promise<Uint8Array> {
  const stated = Number(headers.get("content-length")) || 0;
  if (stated <= FILE_LIMITS.bytes) return readAtMost(body ?? [], stated);
  await body?.cancel();
  throw new PlainError(TOO_LARGE);
}

/** Stops reading as soon as the file is too large. If `stated` is its true size, only one buffer is allocated. */
export async function readAtMost(
  stream: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  stated = 0,
): Promise<Uint8Array> {
  let buffer = Buffer.alloc(stated);
  let size = 0;
  for await (const chunk of stream) {
    const needed = size + chunk.length;
    if (needed > FILE_LIMITS.bytes) throw new PlainError(TOO_LARGE);
    if (needed > buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * needed, FILE_LIMITS.bytes));
    buffer.set(chunk, size);
    size = needed;
  }
  return buffer.subarray(0, size);
}
