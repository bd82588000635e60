// A web page: its title, its fields, and its text without the site around it.
import { Readability } from "@mozilla/readability";
import { parseHTML } from "linkedom";
import { PlainError } from "../../common/errors.ts";
import { oneLine } from "../../common/text.ts";
import type { ReadOptions } from "../entry.ts";
import type { Fields } from "../front-matter.ts";
import { resolveUrl } from "../markup.ts";
import type { Page } from "../page.ts";
import { isTooTangled } from "./nesting.ts";
import { bareText, type Element, htmlToMarkdown, roughMarkdown, withoutUnseen } from "./to-markdown.ts";

interface Node extends Element {
  innerHTML: string;
  closest(selector: string): Node | null;
  getAttributeNames(): string[];
  setAttribute(name: string, value: string): void;
  querySelector(selector: string): Node | null;
  querySelectorAll(selector: string): Node[];
  remove(): void;
}

const CHROME_ROLES = /^(navigation|banner|contentinfo|complementary|search|dialog|menu|menubar)$/;
const CHROME_NAMES =
  /^(?:(?:site|page|main|top|global|md)[-_])?(nav|navbar|navigation|menu|sidebar|footer|breadcrumbs?|toc|pagination|skip-link|comments|share|social|related(-posts)?|cookies?([-_]\w+)?|sr-only)$/i;
const CONTENT = "main, article, [role=main]";
/** Readability's time grows faster than a page does. */
const MOST_SCORED = 5000;

export function readHtml(html: string, options: ReadOptions): Page {
  const seen = withoutUnseen(html);
  const page = isTooTangled(seen) ? barePage(seen) : parsedPage(seen, options);
  if (!page.body)
    throw new PlainError("The page has no text, or draws it with scripts. Save it from a browser, and add that.");
  page.fields.date ??= /"datePublished"\s{0,9}:\s{0,9}"([^"]{6,40})"/.exec(html)?.[1];
  return page;
}

function barePage(html: string): Page {
  const title = bareText(/<title[^<>]*>([^<]*)/i.exec(html)?.[1] ?? "");
  return { title, body: roughMarkdown(html.replace(/<(title|nav|footer|button)\b.*?(?:<\/\1>|$)/gis, "")), fields: {} };
}

function parsedPage(html: string, options: ReadOptions): Page {
  // linkedom adds no missing <html> or <body>, so every page gets the same frame.
  // Some sites wrap the whole page in a form, which Readability would drop.
  const inside = html.replace(/<\/?(?:html|head|body|form)(?:\s[^<>]*)?>|<[!?](?:doctype|xml)[^<>]*>/gi, "");
  const { document } = parseHTML(`<html><head></head><body>${inside}</body></html>`);
  const body: Node = document.body;
  const nodes = body.querySelectorAll("*");
  for (const node of nodes) lowerAttributes(node);

  const fields = fieldsOf(body);
  const address = options.url ?? fields.canonical;
  const base = resolveUrl(body.querySelector("base[href]")?.getAttribute("href"), address) ?? resolveUrl(address);
  const stated = meta(body, "og:title") ?? textOf(body.querySelector("title"));
  if (fields.description === stated) fields.description = undefined;
  const wholeLength = textOf(body).length;
  for (const node of nodes) if (isChrome(node, wholeLength)) node.remove();

  const marked = markedContent(body);
  const heading = (marked ?? body).querySelector("h1") ?? body.querySelector("h1");
  const headline = textOf(heading).replace(/ ?[¶#]$/, "");
  // Outside the content, an H1 that ends the page's title is the site's name.
  const isOutside = marked ? !marked.querySelector("h1") : heading?.closest("header");
  const isBanner = isOutside && stated.toLowerCase().endsWith(` ${headline.toLowerCase()}`);
  const site = meta(body, "og:site_name") ?? (isBanner ? headline : undefined);
  const agrees = !stated || stated === site || stated.includes(headline) || (marked && isOnly(body, "h1"));
  const isTitle = headline && headline !== site && agrees;
  if (isTitle) heading?.remove();

  let content = (marked ?? body).innerHTML;
  // Readability takes a list of links for navigation, and that is what an issue is.
  if (!marked && options.as !== "issue" && nodes.length <= MOST_SCORED) {
    content = new Readability(document, { keepClasses: true }).parse()?.content ?? content;
  }
  return { title: isTitle ? headline : withoutSite(stated, site), body: htmlToMarkdown(content, base), fields };
}

/** linkedom keeps `HREF` apart from `href`. */
function lowerAttributes(node: Node): void {
  for (const name of node.getAttributeNames()) {
    if (name !== name.toLowerCase()) node.setAttribute(name.toLowerCase(), node.getAttribute(name) ?? "");
  }
}

function fieldsOf(body: Node): Fields {
  const time = body.querySelector(
    "time[itemprop=datePublished], time[pubdate], article time[datetime], header time[datetime]",
  );
  return {
    date:
      meta(body, "article:published_time", "datePublished", "date", "dc.date") ??
      time?.getAttribute("datetime") ??
      undefined,
    description: meta(body, "description", "og:description"),
    canonical: body.querySelector("link[rel=canonical]")?.getAttribute("href") ?? meta(body, "og:url"),
  };
}

function meta(body: Node, ...names: string[]): string | undefined {
  const selectors = names.map((name) =>
    ["name", "property", "itemprop"].map((key) => `meta[${key}="${name}" i]`).join(),
  );
  return selectors
    .map((selector) => oneLine(body.querySelector(selector)?.getAttribute("content") ?? ""))
    .find(Boolean);
}

function isChrome(node: Node, wholeLength: number): boolean {
  const name = node.nodeName.toUpperCase();
  const isHidden = node.getAttribute("hidden") !== null || /display: ?none/i.test(node.getAttribute("style") ?? "");
  if (/^(TITLE|NAV|DIALOG|FOOTER|BUTTON)$/.test(name) || CHROME_ROLES.test(node.getAttribute("role") ?? ""))
    return true;
  // Inside an article, these hold its headline and its notes.
  if (name === "ASIDE") return !node.closest("article");
  if (name === "HEADER")
    return !node.closest(CONTENT) && (!node.querySelector("h1") || !!node.querySelector("nav, h1 a"));
  const names = `${node.getAttribute("id") ?? ""} ${node.getAttribute("class") ?? ""}`.split(/\s+/);
  const isNamed = /^(DIV|UL|OL|P|A|TD)$/.test(name) && names.some((word) => CHROME_NAMES.test(word));
  // A wrapper of the whole page may carry such a name too. A hidden tab often holds the same code in another language.
  return (isNamed || isHidden) && !node.querySelector(`${CONTENT}, h1, pre`) && textOf(node).length < wholeLength * 0.8;
}

/** The part that the page itself marks as its content. */
function markedContent(body: Node): Node | null {
  const main = body.querySelector("main, [role=main]");
  const within = main ?? body;
  const article = isOnly(within, "article") ? within.querySelector("article") : null;
  if (article && textOf(article).length > textOf(within).length / 3) return article;
  return textOf(main) ? main : null;
}

function withoutSite(title: string, site?: string): string {
  const [, page, last] = /^(.+) [|·•–—-] (.+)$/.exec(title.slice(0, 500)) ?? [];
  return page && (last?.toLowerCase() === site?.toLowerCase() || title.startsWith(`${page} | `)) ? page : title;
}

function isOnly(within: Node, selector: string): boolean {
  return within.querySelectorAll(selector).length === 1;
}

function textOf(node: Node | null): string {
  return oneLine(node?.textContent ?? "");
}
