// `dove search` loads this file, so it must not import anything that is slow to load.
import { type LibraryDb, openDatabase } from "./database.ts";
import { hasOwnEntries } from "./own-entries.ts";
import { SearchIndex, type SearchMatch, type SearchOptions } from "./search/search.ts";
import { blanked, tokensIn } from "./sources/tokens.ts";

export { LIBRARY_FILE } from "./database.ts";
export { SAMPLES_NOTICE } from "./own-entries.ts";

export interface SearchRow {
  title: string;
  url: string | null;
  /** The location of the file, feed or page that it came from, without any token. */
  source: string;
  category: string | null;
  /** One line of plain text from the best passage. */
  snippet: string;
}

export class Library {
  readonly db: LibraryDb;
  readonly #search: SearchIndex;

  constructor(db: LibraryDb) {
    this.db = db;
    this.#search = new SearchIndex(db);
  }

  /** Best first, one row for each document. Any text is a valid query. */
  search(query: string, { limit = 10 }: { limit?: number } = {}): SearchRow[] {
    return this.rowsWithSlugs(query, limit).map(([, row]) => row);
  }

  rowsWithSlugs(query: string, limit: number): [slug: string, row: SearchRow][] {
    const rowOf = ({ entry: { slug, title, url, category }, source, snippet }: SearchMatch): [string, SearchRow] => [
      slug,
      { title, url, source: blanked(source, tokensIn(source)), category, snippet: snippet() },
    ];
    // One transaction, so that an import in another process can't change an entry between two reads of it.
    return this.db.transaction(() => this.find(query, { limit }).map(rowOf))();
  }

  find(query: string, options: SearchOptions): SearchMatch[] {
    return this.#search.find(query, options);
  }

  /** Whether nothing has been added, so that the samples are served. */
  isEmpty(): boolean {
    return !hasOwnEntries(this.db);
  }

  close(): void {
    this.db.close();
  }
}

export async function openLibrary(dataDir: string): Promise<Library> {
  const db = openDatabase(dataDir);
  try {
    if (!hasOwnEntries(db)) await (await import("./samples.ts")).ensureSamples(db);
    return new Library(db);
  } catch (error) {
    db.close();
    throw error;
  }
}
