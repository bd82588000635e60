// Which reader a text needs. What it holds counts for more than its name, which servers and people get wrong.
import type { ReadOptions } from "./entry.ts";
import { extensionOf } from "./paths.ts";

export type FeedFormat = "rss" | "atom" | "rdf" | "json";
/** `data` is JSON or XML that is no feed. */
export type Format = "markdown" | "text" | "html" | "data" | "opml" | FeedFormat;

const EXTENSIONS = new Map<string, Format>([
  ...["md", "markdown", "mdx", "mdown", "mkd"].map((name) => [name, "markdown"] as const),
  ...["txt", "text"].map((name) => [name, "text"] as const),
  ...["html", "htm", "xhtml"].map((name) => [name, "html"] as const),
  ...["rss", "atom", "rdf", "xml", "json"].map((name) => [name, "data"] as const),
]);
const ROOTS = new Map<string, Format>([
  ["rss", "rss"],
  ["feed", "atom"],
  ["rdf", "rdf"],
  ["html", "html"],
  ["opml", "opml"],
]);
/** Documents that a team may expect Dove to read, though it can't. Code, images and archives are not documents. */
const UNREADABLE_DOCUMENTS = new Set(
  `doc dot rtf odt ott pages wpd xls xlsx xlsm ods numbers csv tsv ppt pptx odp epub mobi djvu xps chm one msg mbox
  mht mhtml tex org textile wiki mediawiki creole dita docbook pod rdoc gdoc gsheet gslides`.split(/\s+/),
);
const PROLOGUE = /\s*(?:<\?[^>]*>|<!--.*?-->|<!doctype[^>[]*(?:\[.*?\]\s*)?>)/isy;

/** Whether a file met in a folder walk should be read. */
export function isReadable(path: string): boolean {
  return EXTENSIONS.has(extensionOf(path)) || extensionOf(path) === "pdf";
}

/** The extension, such as `xlsx`, of a document that Dove can't read. Nothing for a readable file, code or an image. */
export function unreadableKindOf(path: string): string | undefined {
  const extension = extensionOf(path);
  return UNREADABLE_DOCUMENTS.has(extension) ? extension : undefined;
}

export function isPdf(bytes: Uint8Array): boolean {
  return /^\s*%PDF-\d/.test(Buffer.from(bytes.subarray(0, 64)).toString("latin1"));
}

export function formatOf(text: string, { location, contentType = "" }: ReadOptions): Format {
  const named = EXTENSIONS.get(extensionOf(location));
  const root = ROOTS.get(rootOf(text));
  if (root) return root;
  if (/^\s*<!doctype html/i.test(text)) return "html";
  const isMarkup = /^\s*</.test(text);
  if (named === "markdown" || /markdown/i.test(contentType)) return "markdown";
  if (named === "html" || (/html/i.test(contentType) && isMarkup)) return "html";
  const isJson = /^\s*(\{\s*["}]|\[\s*[{"\]])/.test(text);
  if ((isJson || named === "data") && !isMarkup && /jsonfeed\.org\\?\/version/.test(text)) return "json";
  if (named) return named;
  if (isJson || /^\s*<\?xml/.test(text)) return "data";
  return isMarkup ? "html" : "text";
}

/** The first element's name, in lower case and without its prefix. */
function rootOf(text: string): string {
  let start = 0;
  PROLOGUE.lastIndex = 0;
  while (PROLOGUE.test(text)) start = PROLOGUE.lastIndex;
  return /^\s*<(?:\w+:)?(\w+)[\s>]/.exec(text.slice(start))?.[1]?.toLowerCase() ?? "";
}
