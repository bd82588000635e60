// HTML to Markdown, for pages and for the items of feeds.
import { decodeHTML } from "entities/decode";
import TurndownService from "turndown";
import { oneLine, printable } from "../../common/text.ts";
import { linkTarget } from "../../markdown/dialect.ts";
import { codeBlockOf } from "../../markdown/fences.ts";
import { indentRest } from "../indent.ts";
import { resolveUrl } from "../markup.ts";
import { markdownTable } from "../table.ts";
import { isTooTangled } from "./nesting.ts";

/** The small part of the DOM that is used here. */
export interface DomElement {
  nodeName: string;
  textContent: string | null;
  parentNode: DomElement | null;
  getAttribute(name: string): string | null;
  querySelector(selector: string): DomElement | null | undefined;
  querySelectorAll(selector: string): ArrayLike<DomElement>;
}

const UNSEEN = /<!--.*?(?:-->|$)|<(script|style|svg|template|noscript|textarea)\b(?:[^<>]*\/>|.*?(?:<\/\1\s*>|$))/gis;
/** A page that is saved as one file holds its images, and they are most of its length. */
const EMBEDDED = /(<(?:img|source|link)\b[^<>]{0,500}?;base64,)[\w+/=]+/gi;
const BESIDE_CODE = "button, .lineno, .linenos, .gutter";
const DROPPED = /^(IMG|PICTURE|VIDEO|AUDIO|IFRAME|OBJECT|BUTTON|SELECT|TITLE)$/;

export function withoutUnseen(html: string): string {
  return html.replace(UNSEEN, "").replace(EMBEDDED, "$1");
}

export function htmlToMarkdown(html: string, base: string | null): string {
  const seen = withoutUnseen(html);
  return printable(isTooTangled(seen) ? roughMarkdown(seen) : converter(base).turndown(`<main>${seen}</main>`)).trim();
}

/** Headings, code blocks and paragraphs, found without a DOM. */
export function roughMarkdown(html: string): string {
  const parts = html.split(/(<pre\b.*?(?:<\/pre>|$))/is).map((part, index) => {
    if (index % 2) return codeBlockOf(withoutTags(part.replace(/<br\b[^<>]*>/gi, "\n")).trimEnd());
    const flowing = part.replaceAll("\n", " ");
    return bareText(flowing.replace(/<h([1-6])\b[^<>]*>/gi, (_, level) => `\n${"#".repeat(level)} `));
  });
  return parts.filter(Boolean).join("\n\n");
}

/** The words alone, in paragraphs. */
export function bareText(html: string): string {
  const text = withoutTags(
    html.replace(/<\/?(?:p|div|br|li|tr|h[1-6]|pre)\b[^<>]*>/gi, "\n").replace(/<\/t[dh]>/gi, " "),
  );
  return text.split("\n").map(oneLine).filter(Boolean).join("\n\n");
}

function withoutTags(html: string): string {
  return decodeHTML(html.replace(/<\/?[a-z!?][^<>]*>/gi, ""));
}

function converter(base: string | null): TurndownService {
  const service = new TurndownService({ headingStyle: "atx", bulletListMarker: "-", emDelimiter: "*", hr: "---" });
  const escapeMarks = service.escape.bind(service);
  // An underscore inside a word marks nothing, and a backslash there would hide the identifier from search.
  service.escape = (text) => escapeMarks(text).replace(/(?<=[\p{L}\p{N}])\\_(?=[\p{L}\p{N}])/gu, "_");
  const rule = (filter: RegExp, replacement: (content: string, node: DomElement) => string): void => {
    service.addRule(filter.source, { filter: (node: DomElement) => filter.test(node.nodeName), replacement });
  };
  // Turndown trims its result with a pattern that takes quadratic time on a long run of blanks.
  rule(/^MAIN$/, (content) => `\n\n${content.replace(/\s{200,}/g, "\n\n")}\n\n`);
  rule(DROPPED, () => "");
  rule(/^A$/, (content, node) => link(content, node, base));
  rule(/^PRE$/, (_, node) => codeBlock(node));
  rule(/^LI$/, listItem);
  rule(/^TABLE$/, (content, node) => `\n\n${table(node, service) ?? content}\n\n`);
  return service;
}

function link(content: string, node: DomElement, base: string | null): string {
  const href = node.getAttribute("href") ?? "";
  // A link within the page keeps its words. The "¶" or "#" next to a heading is dropped.
  if (href.startsWith("#")) return /[\p{L}\p{N}]/u.test(content) ? content : "";
  const url = resolveUrl(href, base);
  const [first = "", ...others] = content.trim().split("\n\n");
  if (!url || !first) return content;
  // A whole card may be one link, which Markdown can only put on its first line.
  const [, heading = "", words] = /^(#+ )?(.*)/s.exec(first) ?? [];
  const linked = `${heading}[${oneLine(words ?? "")}](${linkTarget(url)})`;
  return heading || others.length ? `\n\n${[linked, ...others].join("\n\n")}\n\n` : linked;
}

function codeBlock(node: DomElement): string {
  const all = (selector: string): DomElement[] => Array.from(node.querySelectorAll(selector));
  for (const extra of all(BESIDE_CODE)) extra.textContent = "";
  for (const lineEnd of all("br")) lineEnd.textContent = "\n";
  // Syntax highlighters put each line in a <div>, or each language's version in a <code>, with no line break after it.
  for (const box of all("div, pre > code").reverse()) box.textContent = `${box.textContent?.replace(/\n$/, "")}\n`;
  const classes = [node.querySelector("code"), node, node.parentNode].map((element) => element?.getAttribute("class"));
  // Confluence writes "brush: java".
  const hints = [...classes, node.getAttribute("data-syntaxhighlighter-params")].join(" ");
  const language = /\b(?:language-|lang-|highlight-source-|brush: ?)([\w+#]+)/.exec(hints)?.[1] ?? "";
  return `\n\n${codeBlockOf((node.textContent ?? "").trimEnd(), language)}\n\n`;
}

const itemCounts = new WeakMap<DomElement, number>();

/** Turndown's own rule searches the list for each item's number, which takes quadratic time. */
function listItem(content: string, { parentNode: list }: DomElement): string {
  let marker = "- ";
  if (list?.nodeName === "OL") {
    const number = itemCounts.get(list) ?? (Number(list.getAttribute("start")) || 1);
    itemCounts.set(list, number + 1);
    marker = `${number}. `;
  }
  return `${marker}${indentRest(content.trim(), " ".repeat(marker.length))}\n`;
}

/** Returns undefined for a table that is only used for layout, as in e-mails. */
function table(node: DomElement, service: TurndownService): string | undefined {
  if (!node.querySelector("th") || node.querySelector("table, pre, h1, h2, h3")) return undefined;
  const rows = Array.from(node.querySelectorAll("tr"), (row) =>
    Array.from(row.querySelectorAll("th, td"), (cell) => service.turndown(cell as TurndownService.Node)),
  );
  const caption = oneLine(node.querySelector("caption")?.textContent ?? "");
  return `${caption}\n\n${markdownTable(rows)}`.trim();
}
