import type { IncomingMessage } from "node:http";

const LARGEST_BODY = 1024 * 1024;

/** Returns nothing if the body is over the limit. The rest of it is not kept in memory. */
export async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = Number(request.headers["content-length"]) > LARGEST_BODY ? Number.POSITIVE_INFINITY : 0;
  if (size === 0) {
    // Leaving the loop must not end the connection, or the refusal would never arrive.
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size > LARGEST_BODY) break;
      chunks.push(chunk);
    }
  }
  if (size <= LARGEST_BODY) return Buffer.concat(chunks).toString();
  request.resume();
  return undefined;
}
