// Bytes to entries. The HTML, feed and issue readers load on first use, so plain Markdown never pays for them.
import { PlainError } from "../common/errors.ts";
import { plural } from "../common/text.ts";
import { asChangelog } from "./changelog.ts";
import { decode } from "./decode.ts";
import type { Entry, Reading, ReadOptions } from "./entry.ts";
import { formatOf, isPdf } from "./format.ts";
import { isPlainlyAnIssue } from "./issue/recognise.ts";
import { readMarkdown } from "./markdown.ts";
import { entryOf, type Page } from "./page.ts";
import { extensionOf } from "./paths.ts";

export { isReadable } from "./format.ts";

/** JSON or XML that is something other than a feed. A folder walk can skip it. */
export class NotAFeedError extends PlainError {
  override name = "NotAFeedError";
}

/** Reads the bytes of one file or response into entries. */
export async function readSource(bytes: Uint8Array, options: ReadOptions): Promise<Reading> {
  if (isPdf(bytes)) {
    const { readPdf } = await import("./pdf/pdf.ts");
    const { page, warnings } = await readPdf(bytes);
    const reading = await readPage(page, options);
    return { ...reading, warnings: [...warnings, ...reading.warnings] };
  }
  const { text, warnings } = await decode(bytes, options.contentType);
  const reading = await readText(text, options);
  return { ...reading, warnings: [...warnings, ...reading.warnings] };
}

async function readText(text: string, options: ReadOptions): Promise<Reading> {
  const format = formatOf(text, options);
  switch (format) {
    case "markdown":
    case "text":
      return readPage(await readMarkdown(text, format, options.as === "issue"), options);
    case "html": {
      const { readHtml } = await import("./html/page.ts");
      const { declaredFeeds } = await import("./html/links.ts");
      const feeds = declaredFeeds(text, options.url ?? options.location);
      return { ...(await readPage(readHtml(text, options), options)), ...(feeds.length && { declaredFeeds: feeds }) };
    }
    case "opml": {
      const { feedsInOpml } = await import("./feed/opml.ts");
      return { format: "document", entries: [], warnings: [], listedFeeds: feedsInOpml(text) };
    }
    case "data": {
      const Failure = /^(rss|atom)$/.test(extensionOf(options.location)) ? PlainError : NotAFeedError;
      throw new Failure("It is not an RSS, Atom or JSON feed. Add a feed, or a Markdown, HTML or text file.");
    }
    default: {
      const { readFeed } = await import("./feed/feed.ts");
      return readFeed(text, format, options);
    }
  }
}

async function readPage(page: Page, options: ReadOptions): Promise<Reading> {
  const { entry, warnings } = entryOf(asChangelog(page, options.location) ?? page, options);
  if (!entry.body && !page.title) throw new PlainError("It holds markup but no text. Add some text, or leave it out.");
  const isIssue = options.as ? options.as === "issue" : isPlainlyAnIssue(page, entry.date);
  if (!isIssue) return { format: "document", entries: [entry], warnings };

  const { splitIssue } = await import("./issue/split.ts");
  const entries = splitIssue({ ...entry, title: page.title ? entry.title : datedTitle(entry) });
  if (entries.length === 1) warnings.push("No items were found in it. List each one under a heading, with its link.");
  if (!entry.date && !warnings.length)
    warnings.push("This issue has no date. Put YYYY-MM-DD in its name or on its first line.");
  const unlinked = entries.filter(({ kind, url }) => kind === "resource" && !url).length;
  if (unlinked) {
    warnings.push(
      `It does not hold the link of ${plural(unlinked, "item")}. For those links, add the published page or its feed instead.`,
    );
  }
  return { format: "issue", entries, warnings };
}

/** Tells apart the issues that are all called `newsletter`. */
function datedTitle({ title, date }: Entry): string {
  if (!date || title.includes(date)) return title === date ? `Issue of ${date}` : title;
  return /\d/.test(title) ? title : `${title} of ${date}`;
}
