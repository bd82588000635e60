// HTML to Markdown, for pages and for the items of feeds.
import { decodeHTML } from "entities/decode";
import TurndownService from "turndown";
import { oneLine, printable } from "../../common/text.ts";
import { linkTarget } from "../../markdown/dialect.ts";
import { resolveUrl } from "../markup.ts";
import { isTooTangled } from "./nesting.ts";

/** The little of the DOM that is used here. */
export interface Element {
  nodeName: string;
  textContent: string | null;
  parentNode: Element | null;
  getAttribute(name: string): string | null;
  querySelector(selector: string): Element | null | undefined;
  querySelectorAll(selector: string): ArrayLike<Element>;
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
    if (index % 2) return fenced(withoutTags(part.replace(/<br\b[^<>]*>/gi, "\n")), "");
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
  const rule = (filter: RegExp, replacement: (content: string, node: Element) => string): void => {
    service.addRule(filter.source, { filter: (node: Element) => filter.test(node.nodeName), replacement });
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

function link(content: string, node: Element, base: string | null): string {
  const href = node.getAttribute("href") ?? "";
  // The sign beside a heading that links to it.
  if (href.startsWith("#")) return /[\p{L}\p{N}]/u.test(content) ? content : "";
  const url = resolveUrl(href, base);
  const [first = "", ...others] = content.trim().split("\n\n");
  if (!url || !first) return content;
  // A whole card may be one link, which Markdown can only put on its first line.
  const [, heading = "", words] = /^(#+ )?(.*)/s.exec(first) ?? [];
  const linked = `${heading}[${oneLine(words ?? "")}](${linkTarget(url)})`;
  return heading || others.length ? `\n\n${[linked, ...others].join("\n\n")}\n\n` : linked;
}

function codeBlock(node: Element): string {
  const all = (selector: string): Element[] => Array.from(node.querySelectorAll(selector));
  for (const extra of all(BESIDE_CODE)) extra.textContent = "";
  for (const lineEnd of all("br")) lineEnd.textContent = "\n";
  // Highlighters give each line a box, or each language's version its own <code>, and leave the line end to the style.
  for (const box of all("div, pre > code").reverse()) box.textContent = `${box.textContent?.replace(/\n$/, "")}\n`;
  const classes = [node.querySelector("code"), node, node.parentNode].map((element) => element?.getAttribute("class"));
  const language = /\b(?:language|lang|highlight-source)-([\w+#]+)/.exec(classes.join(" "))?.[1] ?? "";
  return `\n\n${fenced(node.textContent ?? "", language)}\n\n`;
}

function fenced(code: string, language: string): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${code.trimEnd()}\n${fence}`;
}

const itemCounts = new WeakMap<Element, number>();

/** Turndown's own rule searches the list for each item's number, which takes quadratic time. */
function listItem(content: string, { parentNode: list }: Element): string {
  let marker = "- ";
  if (list?.nodeName === "OL") {
    const number = itemCounts.get(list) ?? (Number(list.getAttribute("start")) || 1);
    itemCounts.set(list, number + 1);
    marker = `${number}. `;
  }
  return `${marker}${content.trim().replace(/\n(?=.)/g, `\n${" ".repeat(marker.length)}`)}\n`;
}

/** Nothing for a table that only lays out a page, as e-mails have. */
function table(node: Element, service: TurndownService): string | undefined {
  if (!node.querySelector("th") || node.querySelector("table, pre, h1, h2, h3")) return undefined;
  const cellText = (cell: Element): string =>
    oneLine(service.turndown(cell as TurndownService.Node)).replaceAll("|", "\\|");
  const [head = [], ...rows] = Array.from(node.querySelectorAll("tr"), (row) =>
    Array.from(row.querySelectorAll("th, td"), cellText),
  );
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
