// RSS, RDF, Atom and JSON Feed in one shape.
import { escapeText } from "entities/escape";
import { type AtomFeed, parseAtomFeed, parseJsonFeed, parseRdfFeed, parseRssFeed, type RssFeed } from "feedsmith";
import type { FeedFormat } from "../format.ts";
import { bareText } from "../html/to-markdown.ts";
import { resolveUrl } from "../markup.ts";

export interface Feed {
  title?: string;
  items: FeedItem[];
}

export interface FeedItem {
  id?: string;
  /** Plain text. */
  title?: string;
  /** As it is written, so perhaps relative to `base`. */
  link?: string;
  base: string | null;
  /** HTML, as is `content`. */
  summary?: string;
  content?: string;
  date?: string;
  tags: (string | undefined)[];
}

const MARKUP = /<\/[a-z][a-z\d]*>|<(?:br|p|img|hr)\b[^<>]*>/i;

/** `address` is where the feed was fetched, if it was. */
export function parseFeed(text: string, format: FeedFormat, address: string | null): Feed {
  if (format === "json") return fromJson(text, address);
  if (format === "atom") return fromAtom(parseAtomFeed(text), address);
  return fromRss(format === "rss" ? parseRssFeed(text) : parseRdfFeed(text), address);
}

type RssItem = RssFeed.Item<string> & { rdf?: { about?: string } };

function fromRss(
  feed: Pick<RssFeed.Feed<string>, "title" | "link" | "xml"> & { items?: RssItem[] },
  address: string | null,
): Feed {
  const base = resolveUrl(feed.xml?.base, address) ?? resolveUrl(feed.link, address) ?? address;
  const items = (feed.items ?? []).map((item): FeedItem => {
    const permalink = item.guid?.isPermaLink === false ? undefined : resolveUrl(item.guid?.value);
    return {
      id: item.guid?.value ?? item.rdf?.about,
      title: looseTitle(item.title ?? item.dc?.titles?.[0]),
      link: item.link ?? permalink ?? pageLink(item.atom?.links) ?? item.enclosures?.[0]?.url,
      base: resolveUrl(item.xml?.base, base) ?? base,
      summary: looseHtml(item.description ?? item.dc?.descriptions?.[0] ?? item.itunes?.summary),
      content: looseHtml(item.content?.encoded),
      date: item.pubDate ?? item.dc?.dates?.[0] ?? item.atom?.published ?? item.atom?.updated,
      tags: item.categories?.map(({ name }) => name) ?? [],
    };
  });
  return { title: feed.title, items };
}

function fromAtom(feed: AtomFeed.Feed<string>, address: string | null): Feed {
  const self = resolveUrl(feed.links?.find(({ rel }) => rel === "self")?.href, address);
  const home = self ?? address ?? resolveUrl(pageLink(feed.links));
  const base = resolveUrl(feed.xml?.base, home) ?? home;
  const items = (feed.entries ?? []).map(
    (entry): FeedItem => ({
      id: entry.id,
      title: /html/.test(entry.title?.type ?? "") ? bareText(entry.title?.value ?? "") : entry.title?.value,
      link: pageLink(entry.links) ?? entry.content?.src ?? resolveUrl(entry.id) ?? undefined,
      base: resolveUrl(entry.xml?.base, base) ?? base,
      summary: typedHtml(entry.summary) ?? textAsHtml(entry.media?.groups?.[0]?.description?.value),
      content: typedHtml(entry.content),
      date: entry.published ?? entry.updated,
      tags: entry.categories?.map(({ label, term }) => label ?? term) ?? [],
    }),
  );
  return { title: feed.title?.value, items };
}

function fromJson(text: string, address: string | null): Feed {
  const feed = parseJsonFeed(JSON.parse(text));
  const base = resolveUrl(feed.feed_url) ?? address ?? resolveUrl(feed.home_page_url);
  const items = (feed.items ?? []).map(
    (item): FeedItem => ({
      id: item.id,
      title: looseTitle(item.title),
      link: item.url ?? item.external_url ?? resolveUrl(item.id) ?? undefined,
      base,
      summary: textAsHtml(item.summary),
      content: item.content_html ?? textAsHtml(item.content_text),
      date: item.date_published ?? item.date_modified,
      tags: item.tags ?? [],
    }),
  );
  return { title: feed.title, items };
}

function pageLink(links: AtomFeed.Link<string>[] = []): string | undefined {
  const pages = links.filter(({ rel = "alternate" }) => rel === "alternate");
  return (pages.find(({ type = "html" }) => type.includes("html")) ?? pages[0])?.href;
}

function typedHtml(text?: { value?: string; type?: string }): string | undefined {
  if (!text?.type) return looseHtml(text?.value);
  return text.type.includes("html") ? text.value : textAsHtml(text.value);
}

/** RSS does not say whether a field is HTML. Without a real tag it is text, and `List<String>` stays. */
function looseHtml(value?: string): string | undefined {
  return value && (MARKUP.test(value) ? value : textAsHtml(value)?.replace(/&amp;(?=#?\w+;)/g, "&"));
}

function looseTitle(value?: string): string {
  return bareText(looseHtml(value) ?? "");
}

function textAsHtml(text?: string): string | undefined {
  return (
    text &&
    `<p>${escapeText(text)
      .replace(/\n[ \t]*\n/g, "<p>")
      .replaceAll("\n", "<br>")}`
  );
}
