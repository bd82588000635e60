export type EntryKind = "article" | "issue" | "resource";

/** One document, issue or item, as a reader found it. */
export interface Entry {
  kind: EntryKind;
  title: string;
  /** The whole text, as Markdown with `\n` line ends, and without front matter or the title. */
  body: string;
  /** One line of plain text. Empty if there is no summary. */
  summary: string;
  /** An absolute http or https address. */
  url: string | null;
  /** `YYYY-MM-DD`. An issue's items carry the date. */
  date: string | null;
  /** A stable name to browse by, such as `releases`. */
  category: string | null;
  /** For an issue's item: the heading above it, in the issue's own words. */
  section: string | null;
  /**
   * Unique within its source, and the same each time that source is read.
   * In a feed of issues, an item's key starts with its issue's key and a space.
   */
  key: string;
}

/** The key of a release from a feed's list is the key of that list's item, then this mark, then the release's title. */
export const RELEASE_KEY_MARK = " release ";

/** What one file or feed holds. An issue's entry comes first, then its items in order. */
export interface Reading {
  format: "document" | "issue" | "feed";
  entries: Entry[];
  /** What the operator should know although the source was read, such as an ambiguous date. */
  warnings: string[];
  /** Set only for an OPML file, which has no entries: the addresses of the feeds that it lists. */
  listedFeeds?: string[];
  /** For a web page: the addresses of the feeds that it declares. */
  declaredFeeds?: string[];
}

/**
 * Returns the bytes of another file of the same source, for includes and variables. The path is relative to the folder
 * of the file that is being read, uses `/`, and may start with `../`. It comes from the document, so it can't be
 * trusted. Return undefined for a file that is missing or outside the source's root, including through a symbolic link.
 */
export type ReadNeighbour = (path: string) => Uint8Array | undefined;

export interface ReadOptions {
  /** The file's path or the address that was fetched. It hints at the format, the title and the date. */
  location: string;
  as?: "article" | "issue";
  /** Where this source is published. It becomes the document's link, and resolves relative ones. */
  url?: string;
  /** The HTTP response's header, if it was fetched. */
  contentType?: string;
  /** Without it, includes are left out, and only the variables that the file itself defines are filled. */
  neighbour?: ReadNeighbour;
}
