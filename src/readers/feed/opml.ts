// OPML is the list of subscriptions that feed readers export.
import { PlainError } from "../../common/errors.ts";
import { attributesOf } from "../html/links.ts";
import { resolveUrl } from "../markup.ts";

/** A title may hold `>`, and exporters often leave `&` unescaped, so a strict XML parser would refuse real files. */
const OUTLINE = /<outline\s(?:"[^"]*"|'[^']*'|[^"'<>])*>/gi;

/** The web addresses of its feeds, from all of its folders, each once. */
export function feedsInOpml(text: string): string[] {
  const outlines = text.replace(/<!--.*?(?:-->|$)/gs, "").match(OUTLINE) ?? [];
  const written = outlines.map((outline) =>
    attributesOf(outline).xmlurl?.replace(/^feed:(?:\/\/|(?=http))/, (old) => (old.endsWith("/") ? "https://" : "")),
  );
  const feeds = [...new Set(written.flatMap((address) => resolveUrl(address) ?? []))];
  if (!feeds.length) throw new PlainError("It is an OPML file that lists no feeds. Export your subscriptions again.");
  return feeds;
}
