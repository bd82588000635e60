// The addresses that a web page names. They are found without a DOM, so this is fast and works on broken pages.
import { decodeHTMLAttribute } from "entities/decode";
import { resolveUrl } from "../markup.ts";

const NOT_MARKUP = /<!--.*?(?:-->|$)|<(script|style|textarea)\b.*?(?:<\/\1\s*>|$)/gis;
const ATTRIBUTE = /(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'<>]+))/g;
const FEED_TYPE = /^application\/(?:rss\+xml|atom\+xml|rdf\+xml|feed\+json)\b/i;

/** The attributes of one tag, by their names in lower case. */
export function attributesOf(tag: string): Partial<Record<string, string>> {
  const pairs = [...tag.matchAll(ATTRIBUTE)].map(([, name = "", double, single, bare]) => [
    name.toLowerCase(),
    decodeHTMLAttribute(double ?? single ?? bare ?? ""),
  ]);
  return Object.fromEntries(pairs);
}

/**
 * Every web address that the page links or redirects to, navigation included. Each is absolute, with no `#fragment`.
 */
export function outgoingLinks(html: string, address: string): string[] {
  const written = tagsIn(html, "a|area|frame").map(({ href, src }) => href ?? src);
  const links = absolute([...written, redirectTarget(html)], html, address);
  return [...new Set(links.map((link) => link.replace(/#.*/, "")))];
}

/** The feeds that the page names with `<link rel="alternate">`. */
export function declaredFeeds(html: string, address: string): string[] {
  const feeds = tagsIn(html, "link").filter(
    ({ rel = "", type = "" }) => /alternate/i.test(rel) && FEED_TYPE.test(type),
  );
  const written = feeds.map(({ href }) => href);
  return [...new Set(absolute(written, html, address))];
}

/** Where `<meta http-equiv="refresh">` sends the browser, as it is written. */
export function redirectTarget(html: string): string | undefined {
  const refresh = tagsIn(html, "meta").find((meta) => meta["http-equiv"]?.toLowerCase() === "refresh");
  return /^\s*[\d.]+\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i.exec(refresh?.content ?? "")?.[1];
}

function tagsIn(html: string, names: string): Partial<Record<string, string>>[] {
  const tags = html.replace(NOT_MARKUP, "").match(new RegExp(`<(?:${names})\\s[^<>]*>`, "gi")) ?? [];
  return tags.map(attributesOf);
}

function absolute(written: (string | undefined)[], html: string, address: string): string[] {
  if (!written.length) return [];
  const page = resolveUrl(address);
  const base = resolveUrl(tagsIn(html, "base")[0]?.href, page) ?? page;
  return written.flatMap((each) => resolveUrl(each, base) ?? []);
}
