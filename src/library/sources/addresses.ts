// Reads one feed or one page that the operator named.
import { PlainError } from "../../common/errors.ts";
import type { ReadOptions } from "../../readers/entry.ts";
import { readSource } from "../../readers/read.ts";
import { type DownloadResponse, download, statusError } from "./download.ts";
import { shortName } from "./locations.ts";
import { type ReadInput, type StoredInput, validatorsOf } from "./store.ts";
import { blanked, tokensIn, withoutTokens } from "./tokens.ts";

export interface AddressOptions {
  as: ReadOptions["as"];
  stored?: StoredInput;
  /** Whether the server may answer that nothing has changed. */
  isConditional: boolean;
  stop?: AbortSignal;
}

/** Returns undefined if the server says that the stored copy is still current. */
export async function readAddress(location: string, options: AddressOptions): Promise<ReadInput | undefined> {
  const { as, stored, isConditional, stop } = options;
  const known = isConditional ? validatorsOf(stored) : undefined;
  const response = await download(location, { known, stop, purpose: "feed" });
  if (response.status === 304 && known) return undefined;
  if (response.status >= 300) throw statusError(response.status);
  const input = await readDownload(location, response, as);
  // This happens when a maintenance page is served with status 200, for example.
  if (stored?.format === "feed" && input.reading.format !== "feed") {
    throw new PlainError("It no longer gives a feed, so its items are kept. Check the address.");
  }
  return input;
}

export async function readDownload(
  location: string,
  response: DownloadResponse,
  as: ReadOptions["as"],
): Promise<ReadInput> {
  const { bytes, url, contentType, etag, lastModified } = response;
  const tokens = [location, url].flatMap(tokensIn);
  const reading = withoutTokens(await readSource(bytes, { location, as, url, contentType }), tokens);
  return { location, name: shortName(location), keywords: "", reading, etag, lastModified };
}

export function feedHint(feed: string): string {
  return `It has a feed. To follow its new posts, run: dove library add ${blanked(feed, tokensIn(feed))}`;
}
