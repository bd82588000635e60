// Which reader a file needs. Its contents count for more than its name, which servers and people often get wrong.
import { PlainError } from "../common/errors.ts";
import type { ReadOptions } from "./entry.ts";
import { extensionOf, pathOf } from "./paths.ts";

export type FeedFormat = "rss" | "atom" | "rdf" | "json";
export type BinaryFormat = "pdf" | "docx" | "mail";
export type MarkupFormat = "markdown" | "text" | "html" | "asciidoc" | "rst" | "topic" | "notebook";
/** `data` is JSON or XML that is not a feed. */
export type TextFormat = MarkupFormat | FeedFormat | "opml" | "data" | "mail";

const NAMES: [TextFormat | BinaryFormat, extensions: string][] = [
  ["markdown", "md markdown mdx mdown mkd"],
  ["text", "txt text"],
  ["html", "html htm xhtml"],
  ["data", "rss atom rdf xml json"],
  ["asciidoc", "adoc asciidoc"],
  ["rst", "rst"],
  ["topic", "topic"],
  ["notebook", "ipynb"],
  ["mail", "eml"],
  ["pdf", "pdf"],
  ["docx", "docx"],
];
const EXTENSIONS = new Map(NAMES.flatMap(([format, names]) => names.split(" ").map((name) => [name, format] as const)));
/** Documents that a team may expect Dove to read, though it can't. Code, images and archives are not documents. */
const UNREADABLE_DOCUMENTS = new Set(
  `doc dot rtf odt ott pages wpd xls xlsx xlsm ods numbers csv tsv ppt pptx odp epub mobi djvu xps chm one msg mbox
  mht mhtml tex org textile wiki mediawiki creole dita docbook pod rdoc gdoc gsheet gslides`.split(/\s+/),
);
const ROOTS = new Map<string, TextFormat>([
  ["rss", "rss"],
  ["feed", "atom"],
  ["rdf", "rdf"],
  ["html", "html"],
  ["opml", "opml"],
]);
const PROLOGUE = /\s*(?:<\?[^>]*>|<!--.*?-->|<!doctype[^>[]*(?:\[.*?\]\s*)?>)/isy;

/** Whether a file found in a folder should be read. `~$plan.docx` is Word's lock file for an open document. */
export function isReadable(path: string): boolean {
  return EXTENSIONS.has(extensionOf(path)) && !pathOf(path).at(-1)?.startsWith("~$");
}

/**
 * The extension, such as `xlsx`, of a document that Dove can't read. Undefined for a readable file, code or an image.
 */
export function unreadableKindOf(path: string): string | undefined {
  const extension = extensionOf(path);
  return UNREADABLE_DOCUMENTS.has(extension) ? extension : undefined;
}

/** The formats that are read from bytes. E-mail is one of them, because each part of a mail names its own encoding. */
export function binaryFormatOf(bytes: Uint8Array, { location }: ReadOptions): BinaryFormat | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = buffer.toString("latin1", 0, 1024);
  const named = (format: BinaryFormat): boolean => EXTENSIONS.get(extensionOf(location)) === format;
  if (/^\s*%PDF-\d/.test(head) || (head.includes("%PDF-") && named("pdf"))) return "pdf";
  if (head.startsWith("PK\x03\x04") && (named("docx") || buffer.includes("word/document"))) return "docx";
  if (head.startsWith("\xd0\xcf\x11\xe0") && buffer.includes("EncryptedPackage", 0, "utf16le")) {
    throw new PlainError("It is an office document that is locked with a password. Save a copy without the password.");
  }
  // With zero bytes, the whole file was saved again as UTF-16, and has to be decoded first.
  return named("mail") && head.trim() && !head.includes("\0") ? "mail" : undefined;
}

export function formatOf(text: string, { location, contentType = "" }: ReadOptions): TextFormat {
  const named = EXTENSIONS.get(extensionOf(location));
  const root = ROOTS.get(rootOf(text));
  if (root) return root;
  if (/^\s*<!doctype html/i.test(text)) return "html";
  const isMarkup = /^\s*</.test(text);
  if (named === "markdown" || /markdown/i.test(contentType)) return "markdown";
  if (named === "html" || (/html/i.test(contentType) && isMarkup)) return "html";
  if (named === "pdf" || named === "docx") throw notWhatItIsNamed(text, named);
  if (hasMailHeaders(text)) return "mail";
  const isJson = /^\s*(\{\s*["}]|\[\s*[{"\]])/.test(text);
  if ((isJson || named === "data") && !isMarkup && /jsonfeed\.org\\?\/version/.test(text)) return "json";
  // Sphinx publishes each page's source under such a name.
  if (/\.rst\.txt$/i.test(location)) return "rst";
  if (named) return named;
  if (isJson || /^\s*<\?xml/.test(text)) return "data";
  return isMarkup ? "html" : "text";
}

function notWhatItIsNamed(text: string, extension: string): PlainError {
  return new PlainError(
    text.startsWith("version https://git-lfs")
      ? "It is only a Git LFS pointer to the real file. Download that file, and add it."
      : `It is named .${extension}, but holds something else. Export it again, or correct its name.`,
  );
}

/** Mail programs also save a message with its headers as `.txt`. */
function hasMailHeaders(text: string): boolean {
  const headers = /^(?:[A-Z][\w-]*:.*\n(?:[ \t].*\n)*)+/.exec(text.slice(0, 20_000))?.[0] ?? "";
  return /^From:/m.test(headers) && /^(?:MIME-Version|Received|Message-ID):/im.test(headers);
}

/** The first element's name, in lower case and without its prefix. */
function rootOf(text: string): string {
  let start = 0;
  PROLOGUE.lastIndex = 0;
  while (PROLOGUE.test(text)) start = PROLOGUE.lastIndex;
  return /^\s*<(?:\w+:)?(\w+)[\s>]/.exec(text.slice(start))?.[1]?.toLowerCase() ?? "";
}
