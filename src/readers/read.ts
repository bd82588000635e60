// Turns bytes into entries. Each reader except Markdown's is loaded on first use, so that Dove starts fast.
import { PlainError } from "../common/errors.ts";
import { plural } from "../common/text.ts";
import { asChangelog } from "./changelog.ts";
import { decode } from "./decode.ts";
import type { Entry, Reading, ReadOptions } from "./entry.ts";
import { NotAFeedError } from "./errors.ts";
import { type BinaryFormat, binaryFormatOf, formatOf, type MarkupFormat } from "./format.ts";
import { isPlainlyAnIssue } from "./issue/recognise.ts";
import { readMarkdown } from "./markdown.ts";
import { entryOf, type PageText } from "./page.ts";
import { extensionOf } from "./paths.ts";

export { NotAFeedError, PlaceholderError } from "./errors.ts";
export { isReadable } from "./format.ts";

type PageReader<Input> = (input: Input, options: ReadOptions) => Promise<PageText>;

const BINARY_READERS: Record<BinaryFormat, PageReader<Uint8Array>> = {
  pdf: async (bytes) => (await import("./pdf/pdf.ts")).readPdf(bytes),
  docx: async (bytes) => (await import("./formats/docx.ts")).readDocx(bytes),
  mail: async (bytes, options) => (await import("./formats/mail.ts")).readMail(bytes, options),
};

const MARKUP_READERS: Record<MarkupFormat, PageReader<string>> = {
  markdown: (text, options) => readMarkdown(text, "markdown", options),
  text: (text, options) => readMarkdown(text, "text", options),
  html: async (text, options) => (await import("./html/page.ts")).readHtml(text, options),
  asciidoc: async (text, options) => (await import("./formats/asciidoc.ts")).readAsciiDoc(text, options),
  rst: async (text, options) => (await import("./rst/rst.ts")).readRst(text, options),
  topic: async (text, options) => (await import("./formats/topic.ts")).readTopic(text, options),
  notebook: async (text, options) => {
    const { notebookAsMarkdown } = await import("./formats/notebook.ts");
    return readMarkdown(notebookAsMarkdown(text), "markdown", options);
  },
};

/** Reads the bytes of one file or response into entries. What can't be read is refused with a `PlainError`. */
export async function readSource(bytes: Uint8Array, options: ReadOptions): Promise<Reading> {
  const binary = binaryFormatOf(bytes, options);
  if (binary) return readPage(await BINARY_READERS[binary](bytes, options), options);
  const { text, warnings } = await decode(bytes, options.contentType);
  const reading = await readText(text, options);
  return { ...reading, warnings: [...warnings, ...reading.warnings] };
}

async function readText(text: string, options: ReadOptions): Promise<Reading> {
  const format = formatOf(text, options);
  switch (format) {
    case "rss":
    case "atom":
    case "rdf":
    case "json":
      return (await import("./feed/feed.ts")).readFeed(text, format, options);
    case "opml": {
      const { feedsInOpml } = await import("./feed/opml.ts");
      return { format: "document", entries: [], warnings: [], listedFeeds: feedsInOpml(text) };
    }
    case "data": {
      const Failure = /^(rss|atom)$/.test(extensionOf(options.location)) ? PlainError : NotAFeedError;
      throw new Failure("It is not an RSS, Atom or JSON feed. Add a feed, or a Markdown, HTML or text file.");
    }
    case "mail":
      return readPage(await BINARY_READERS.mail(Buffer.from(text), options), options);
    case "html": {
      const reading = await readPage(await MARKUP_READERS.html(text, options), options);
      const feeds = (await import("./html/links.ts")).declaredFeeds(text, options.url ?? options.location);
      return feeds.length ? { ...reading, declaredFeeds: feeds } : reading;
    }
    default:
      return readPage(await MARKUP_READERS[format](text, options), options);
  }
}

async function readPage(page: PageText, options: ReadOptions): Promise<Reading> {
  const { entry, warnings } = entryOf(asChangelog(page, options.location) ?? page, options);
  if (!entry.body && !page.title) {
    // A site's source has many such files: lists of contents, definitions, and pages that only include another.
    return {
      format: "document",
      entries: [],
      warnings: [...warnings, "It has no text of its own, so it was skipped."],
    };
  }
  const isIssue = options.as ? options.as === "issue" : isPlainlyAnIssue(page, entry.date);
  if (!isIssue) return { format: "document", entries: [entry], warnings };

  const { splitIssue } = await import("./issue/split.ts");
  const entries = splitIssue({ ...entry, title: page.title ? numberedTitle(entry) : datedTitle(entry) });
  if (entries.length === 1) warnings.push("No items were found in it. List each one under a heading, with its link.");
  if (!entry.date && warnings.length === (page.warnings?.length ?? 0))
    warnings.push("This issue has no date. Put YYYY-MM-DD in its name or on its first line.");
  const unlinked = entries.filter(({ kind, url }) => kind === "resource" && !url).length;
  if (unlinked) {
    warnings.push(
      `It does not hold the link of ${plural(unlinked, "item")}. For those links, add the published page or its feed instead.`,
    );
  }
  return { format: "issue", entries, warnings };
}

/** Some sites give all issues the same title, "Name - slogan", and the number only in a heading. */
function numberedTitle({ title, body }: Entry): string {
  const number = /^#+ (issue #?\d{1,5})$/im.exec(body.slice(0, 1000))?.[1];
  return number && !/\d/.test(title) ? `${title.split(/ [-–—|·] /)[0]?.slice(0, 150)} ${number}` : title;
}

/** Adds the date to a title, to tell apart issues whose files are all called `newsletter`. */
function datedTitle({ title, date }: Entry): string {
  if (!date || title.includes(date)) return title === date ? `Issue of ${date}` : title;
  return /\d/.test(title) ? title : `${title} of ${date}`;
}
