export type EntryKind = "article" | "issue" | "resource";

/** One document, issue or item, as a reader found it. */
export interface Entry {
  kind: EntryKind;
  title: string;
  /** The whole text, as Markdown with `\n` line ends, and without front matter or the title. */
  body: string;
  /** One line of plain text; empty where there is nothing to say. */
  summary: string;
  /** An absolute http or https address. */
  url: string | null;
  /** `YYYY-MM-DD`. An issue's items carry the date. */
  date: string | null;
  /** A stable name to browse by, such as `releases`. */
  category: string | null;
  /** For an issue's item: the heading that it stands under, as the issue words it. */
  section: string | null;
  /**
   * Unique within its source, and the same each time that source is read.
   * In a feed of issues, an item's key starts with its issue's key and a space.
   */
  key: string;
}

/** What one file or feed holds. An issue's entry comes first, then its items in order. */
export interface Reading {
  format: "document" | "issue" | "feed";
  entries: Entry[];
  /** What the operator should know although the source was read, such as an ambiguous date. */
  warnings: string[];
}

export interface ReadOptions {
  /** The file's path or the address that was fetched. It hints at the format, the title and the date. */
  location: string;
  as?: "article" | "issue";
  /** Where this source is published. It becomes the document's link, and resolves relative ones. */
  url?: string;
  /** The HTTP response's header, if it was fetched. */
  contentType?: string;
}
