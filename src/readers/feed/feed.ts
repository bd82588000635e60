// A feed's items as entries.
import { PlainError } from "../../common/errors.ts";
import { clip, hashOf, plural } from "../../common/text.ts";
import { readDate } from "../dates.ts";
import type { Entry, Reading, ReadOptions } from "../entry.ts";
import type { FeedFormat } from "../format.ts";
import { htmlToMarkdown } from "../html/to-markdown.ts";
import { categoryOf, knownCategory } from "../issue/categories.ts";
import { withUniqueKeys } from "../keys.ts";
import { resolveUrl } from "../markup.ts";
import { asTitle, firstSentence, summaryOf } from "../summary.ts";
import { withoutBoilerplate } from "./boilerplate.ts";
import { type Feed, type FeedItem, parseFeed } from "./formats.ts";
import { splitReleases } from "./releases.ts";

type Converter = (html: string, base: string | null) => string;

/** With less text than this, an item is only a link to its page: a `resource`. */
const SHORTEST_ARTICLE = 600;
const ENDINGS = { rss: /<\/(\w+:)?rss\s*>/i, atom: /<\/(\w+:)?feed\s*>/i, rdf: /<\/(\w+:)?rdf\s*>/i, json: /\}/ };

export async function readFeed(text: string, format: FeedFormat, options: ReadOptions): Promise<Reading> {
  const feed = parse(text, format, resolveUrl(options.url) ?? resolveUrl(options.location));
  const isOfIssues = options.as === "issue";
  const { mailToMarkdown } = isOfIssues ? await import("../html/mail.ts") : {};
  const convert: Converter = (html, base) => mailToMarkdown?.(html, base, true) ?? htmlToMarkdown(html, base);
  const doubts: string[] = [];
  const read = feed.items.flatMap((item) => {
    const { date = null, warning } = item.date ? readDate(item.date) : {};
    if (warning) doubts.push(warning);
    return entryOf(item, date, feed, options, convert) ?? [];
  });
  const warnings = doubts.slice(0, 1);
  if (doubts.length > 1) warnings.push(`The same goes for ${plural(doubts.length - 1, "more date")}.`);
  if (!read.length) warnings.push("The feed has no items yet.");
  const entries = withUniqueKeys(read);
  if (options.as === "article") return { format: "feed", entries, warnings };
  if (!isOfIssues) return { format: "feed", entries: withUniqueKeys(entries.flatMap(splitReleases)), warnings };
  const { splitIssue } = await import("../issue/split.ts");
  return { format: "feed", entries: entries.flatMap(splitIssue), warnings };
}

function parse(text: string, format: FeedFormat, address: string | null): Feed {
  // The parser accepts a feed that is cut off, and half an item would then replace the whole one.
  if (!ENDINGS[format].test(text))
    throw new PlainError("The feed is cut off before its end. Fetch or export it again.");
  try {
    return parseFeed(text, format, address);
  } catch (cause) {
    const syntax = format === "json" ? "JSON" : "XML";
    throw new PlainError(`The feed's ${syntax} is broken or holds nothing. Check it with a feed validator.`, { cause });
  }
}

function entryOf(
  item: FeedItem,
  date: string | null,
  feed: Feed,
  { as }: ReadOptions,
  convert: Converter,
): Entry | undefined {
  const url = resolveUrl(item.link, item.base);
  const [lead = "", content] = [item.summary, item.content].map((html) => html && convert(html, url ?? item.base));
  const body = content || lead;
  const summary = summaryOf(withoutBoilerplate(lead)) || summaryOf(withoutBoilerplate(body));
  const title = asTitle(item.title ?? "") || clip(firstSentence(summary), 100) || asTitle(url ?? "");
  if (!title) return undefined;
  const tags = item.tags.filter((tag) => tag !== undefined);
  const isReleaseFeed = /\b(releases|release notes|changelog)\b/i.test(feed.title ?? "");
  return {
    kind: as === "article" || !url || body.length >= SHORTEST_ARTICLE ? "article" : "resource",
    title,
    body,
    summary,
    url,
    date,
    category: isReleaseFeed ? "releases" : (tags.map(knownCategory).find(Boolean) ?? categoryOf(tags.slice(0, 1))),
    section: null,
    key: item.id || item.link || hashOf(title, item.date),
  };
}
