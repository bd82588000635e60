// A private feed or page has a token in its address. The address is stored, but the token is removed from all else.
import type { Entry, Reading } from "../../readers/entry.ts";

const TOKEN_NAME = /(?:token|secret|password|signature|credential)$|(?:^|[-_]|api|access)(?:key|auth|sig|jwt|pass)$/i;
const PARAMETER = /[?&]([^=&#]+)=([^&#]{8,})/g;

/** The values of the parameters that are named like a token, both as written and decoded. */
export function tokensIn(address: string): string[] {
  return [...address.matchAll(PARAMETER)]
    .filter(([, name = ""]) => TOKEN_NAME.test(name))
    .flatMap(([, , value = ""]) => [value, ...new URLSearchParams(`token=${value}`).values()]);
}

/**
 * Removes only these tokens. The log's `redact` also removes what looks like a token, but documents show such examples.
 */
export function blanked(text: string, tokens: string[]): string {
  return tokens.reduce((rest, token) => rest.replaceAll(token, "…"), text);
}

/** For messages and logs. The whole query is left out, since a token may have any name. */
export function withoutQuery(location: string): string {
  // The second pattern is for an address that was typed without its scheme, and so was taken for a path.
  if (!/^https?:|\?.*=/is.test(location)) return location;
  return location.replace(/\/\/[^/]*@/, "//").replace(/\?.*/s, "?…");
}

/**
 * Removes the tokens from the entries.
 * A page's link is its own address, and a private feed may repeat its token in each item.
 */
export function withoutTokens(reading: Reading, tokens: string[]): Reading {
  if (!tokens.length) return reading;
  const clean = (entry: Entry): Entry => ({
    ...entry,
    key: blanked(entry.key, tokens),
    title: blanked(entry.title, tokens),
    summary: blanked(entry.summary, tokens),
    body: blanked(entry.body, tokens),
    url: entry.url && publicLink(entry.url, tokens),
  });
  return { ...reading, entries: reading.entries.map(clean) };
}

/** The link without the parameters that hold a token. If a token is anywhere else in it, the link is dropped. */
function publicLink(link: string, tokens: string[]): string | null {
  const isClean = (text: string): boolean => !tokens.some((token) => text.includes(token));
  const url = new URL(link);
  url.search = url.search.slice(1).split("&").filter(isClean).join("&");
  return isClean(url.href) ? url.href : null;
}
