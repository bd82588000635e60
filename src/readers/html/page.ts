// A web page: its title, its fields, and its text without the site around it.
import { Readability } from "@mozilla/readability";
import { oneLine } from "../../common/text.ts";
import { dateWithin } from "../dates.ts";
import type { ReadOptions } from "../entry.ts";
import type { Fields } from "../front-matter.ts";
import { resolveUrl } from "../markup.ts";
import type { PageText } from "../page.ts";
import { removeChrome, removeToolbars } from "./chrome.ts";
import { type DomNode, nodeText, parse } from "./dom.ts";
import { isTooTangled } from "./nesting.ts";
import { refusePlaceholder, signInControlOf } from "./placeholder.ts";
import { markStyledHeadings } from "./styled-headings.ts";
import { unfoldTabs } from "./tabs.ts";
import { bareText, htmlToMarkdown, roughMarkdown, withoutUnseen } from "./to-markdown.ts";

/** Readability's time grows faster than the size of a page, so it is not used on larger ones. */
const MOST_SCORED = 5000;

export function readHtml(html: string, options: ReadOptions): PageText {
  const seen = withoutUnseen(html);
  const page = isTooTangled(seen) ? barePage(seen) : parsedPage(seen, html, options);
  page.fields.date ??= /"datePublished"\s{0,9}:\s{0,9}"([^"]{6,40})"/.exec(html)?.[1];
  return page;
}

function barePage(html: string): PageText {
  const title = bareText(/<title[^<>]*>([^<]*)/i.exec(html)?.[1] ?? "");
  const body = roughMarkdown(html.replace(/<(title|nav|footer|button)\b.*?(?:<\/\1>|$)/gis, ""));
  refusePlaceholder(html, title, body, undefined);
  return { title, body, fields: {} };
}

function parsedPage(seen: string, html: string, options: ReadOptions): PageText {
  const parsed = parse(seen);
  const { document, body, nodes } = parsed;
  const fields = fieldsOf(body);
  const address = options.url ?? fields.canonical;
  const base = resolveUrl(body.querySelector("base[href]")?.getAttribute("href"), address) ?? resolveUrl(address);
  const stated = meta(body, "og:title") ?? nodeText(body.querySelector("title"));
  if (fields.description === stated) fields.description = undefined;
  const signIn = signInControlOf(body);
  const exported = confluenceTitle(body);
  unfoldTabs(body);
  removeChrome(parsed);

  const marked = markedContent(body);
  const title = exported ?? takeTitle(body, marked, stated);
  if (options.as === "issue") {
    removeToolbars(parsed);
    markStyledHeadings(body, html);
  }
  let content = (marked ?? body).innerHTML;
  // Readability removes a list of links as navigation, but an issue is such a list.
  if (!marked && options.as !== "issue" && nodes.length <= MOST_SCORED) {
    content = new Readability(document, { keepClasses: true }).parse()?.content ?? content;
  }
  const markdown = htmlToMarkdown(content, base);
  refusePlaceholder(html, title === stated ? title : `${title}\n${stated}`.trim(), markdown, signIn);
  return { title, body: markdown, fields };
}

/** The page's headline, which is then removed from its text, or else the title that its head states. */
function takeTitle(body: DomNode, marked: DomNode | null, stated: string): string {
  const heading = (marked ?? body).querySelector("h1") ?? body.querySelector("h1");
  const headline = nodeText(heading).replace(/ ?[¶#]$/, "");
  // Outside the content, an H1 that ends the page's title is the site's name.
  const isOutside = marked ? !marked.querySelector("h1") : heading?.closest("header");
  const isBanner = isOutside && stated.toLowerCase().endsWith(` ${headline.toLowerCase()}`);
  const site = meta(body, "og:site_name") ?? (isBanner ? headline : undefined);
  const agrees = !stated || stated === site || stated.includes(headline) || (marked && isOnly(body, "h1"));
  if (!headline || headline === site || !agrees) return withoutSite(stated, site);
  heading?.remove();
  return headline;
}

/** Confluence's export writes the space's name first, as in "Harbour Ops : Restart the ferry". */
function confluenceTitle(body: DomNode): string | undefined {
  return nodeText(body.querySelector("#title-text")).replace(/^.*? : /, "") || undefined;
}

function fieldsOf(body: DomNode): Fields {
  const time = body.querySelector(
    "time[itemprop=datePublished], time[pubdate], article time[datetime], header time[datetime]",
  );
  return {
    date:
      meta(body, "article:published_time", "datePublished", "date", "dc.date") ??
      time?.getAttribute("datetime") ??
      // Confluence: "Created by Ops, last modified on Mar 04, 2026"
      dateWithin(nodeText(body.querySelector(".page-metadata")))?.date ??
      undefined,
    description: meta(body, "description", "og:description"),
    canonical: body.querySelector("link[rel=canonical]")?.getAttribute("href") ?? meta(body, "og:url"),
  };
}

function meta(body: DomNode, ...names: string[]): string | undefined {
  const selectors = names.map((name) =>
    ["name", "property", "itemprop"].map((key) => `meta[${key}="${name}" i]`).join(),
  );
  return selectors
    .map((selector) => oneLine(body.querySelector(selector)?.getAttribute("content") ?? ""))
    .find(Boolean);
}

/** The part that the page itself marks as its content. */
function markedContent(body: DomNode): DomNode | null {
  const confluence = body.querySelector("#main-content.wiki-content");
  if (confluence) return confluence;
  const main = body.querySelector("main, [role=main]");
  const within = main ?? body;
  const article = isOnly(within, "article") ? within.querySelector("article") : null;
  if (article && nodeText(article).length > nodeText(within).length / 3) return article;
  return nodeText(main) ? main : null;
}

function withoutSite(title: string, site?: string): string {
  const [, page, last] = /^(.+) [|·•–—-] (.+)$/.exec(title.slice(0, 500)) ?? [];
  return page && (last?.toLowerCase() === site?.toLowerCase() || title.startsWith(`${page} | `)) ? page : title;
}

function isOnly(within: DomNode, selector: string): boolean {
  return within.querySelectorAll(selector).length === 1;
}
