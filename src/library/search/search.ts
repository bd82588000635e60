// FTS5 picks the candidates. They are then ranked from their stored terms, so ranking costs the same in any library.

import type { EntryKind } from "../../readers/entry.ts";
import type { LibraryDb } from "../database.ts";
import { areCopies, sketchOf } from "./copies.ts";
import { CurrentVersions } from "./current-version.ts";
import { type StoredLayout, type TermLayout, unpackLayout } from "./layout.ts";
import type { TextStretch } from "./passages.ts";
import { type ParsedQuery, parseQuery } from "./query.ts";
import { Ranker, type Scored } from "./rank.ts";
import { isOutOfScope } from "./scope.ts";
import { snippetOf } from "./snippet.ts";
import { Vocabulary } from "./vocabulary.ts";

/** An entry without its text. */
export interface Listing {
  slug: string;
  kind: EntryKind;
  title: string;
  url: string | null;
  date: string | null;
  category: string | null;
  section: string | null;
  summary: string;
}

export interface SearchMatch extends Scored {
  entry: Listing;
  /** The location of the file, feed or page that it came from. */
  source: string;
  /** These two are read on demand, since most matches are never shown. */
  body(): string;
  snippet(passage?: TextStretch): string;
}

export interface SearchOptions {
  limit: number;
  /** Leaves out the entries that fail this test. */
  only?: (entry: Listing) => boolean;
  /** A factor on each entry's score, in place of the usual one. */
  prior?: (entry: Listing) => number;
  keepCopies?: boolean;
}

interface Row extends Listing {
  id: number;
  source: string;
}

interface Candidate extends Scored {
  row: Row;
  layout: TermLayout;
  /** Set for an old version of a page. */
  version?: string;
}

/** Any limit up to this gives the same order of results, so pages never overlap or skip a result. */
export const CANDIDATES = 80;

const CHANGELOG = /\b(change ?log|release notes|what.s new|compatibility guide)\b/i;

export class SearchIndex {
  readonly #db: LibraryDb;
  readonly #ids;
  readonly #row;
  readonly #layout;
  readonly #body;
  readonly #versions;

  constructor(db: LibraryDb) {
    this.#db = db;
    this.#ids = db
      .prepare<[string, number], number>(
        `SELECT rowid FROM search WHERE search MATCH ? AND rowid NOT IN (SELECT entry_id FROM old_versions)
        ORDER BY bm25(search, 6, 3, 1), rowid LIMIT ?`,
      )
      .pluck();
    this.#versions = new CurrentVersions(db);
    this.#row = db.prepare<[number], Row>(`
      SELECT entries.id, slug, kind, title, url, date, category, section, summary, location AS source
      FROM entries JOIN sources ON sources.id = source_id WHERE entries.id = ?`);
    this.#layout = db.prepare<[number], StoredLayout>("SELECT terms, bounds FROM texts WHERE entry_id = ?");
    this.#body = db.prepare<[number], string>("SELECT body FROM texts WHERE entry_id = ?").pluck();
  }

  find(text: string, options: SearchOptions): SearchMatch[] {
    const vocabulary = new Vocabulary(this.#db);
    const query = parseQuery(text, vocabulary);
    if (![...query.weights.values()].some(Boolean)) return [];
    const { limit, only, prior = usualPrior(text) } = options;
    const ranker = new Ranker(query, vocabulary.size / vocabulary.documents);
    const score = (id: number): Candidate | undefined => {
      const row = this.#row.get(id);
      const stored = row && (only?.(row) ?? true) && this.#layout.get(id);
      if (!stored) return undefined;
      const layout = unpackLayout(stored);
      const scored = ranker.score(layout);
      return { ...scored, score: scored.score * prior(row), row, layout };
    };
    const anyTerm = [...query.weights].flatMap(([term, weight]) => (weight ? [`"${term}"`] : [])).join(" OR ");
    const wanted = Math.max(CANDIDATES, limit);
    const current: Candidate[] = [];
    for (const id of this.#ids.all(anyTerm, only ? -1 : wanted)) {
      const candidate = score(id);
      if (candidate && current.push(candidate) === wanted) break;
    }
    const ranked = this.#versions
      .withOld(current, { text, anyTerm }, score)
      .sort((a, b) => b.score - a.score || a.row.id - b.row.id);
    if (isOutOfScope(query, ranked.slice(0, 10), vocabulary)) return [];
    const distinct = options.keepCopies ? ranked : withoutCopies(ranked, limit);
    return distinct.slice(0, limit).map((candidate) => this.#match(candidate, query));
  }

  #match({ row: { id, source, ...entry }, layout, version, ...scored }: Candidate, query: ParsedQuery): SearchMatch {
    if (version) entry.title += ` (version ${version})`;
    const { score, passages } = scored;
    let text: string | undefined;
    const body = (): string => {
      text ??= this.#body.get(id) ?? "";
      return text;
    };
    // If only the title matches, the first passage that has text is shown.
    const opening = layout.passages.find(({ headingsEnd, termsEnd }) => termsEnd > headingsEnd);
    const shown = passages.length || !opening ? passages : [{ ...opening, score }];
    const snippet = (passage: TextStretch | undefined = shown[0]): string =>
      (!passages.length && entry.summary) ||
      snippetOf(body().slice(passage?.start, passage?.end), query.weights) ||
      entry.summary;
    return { ...scored, entry, source, passages: shown, body, snippet };
  }
}

/** Issues and changelogs rank lower, because they mention many things and explain none. */
export function usualPrior(query: string): (entry: Listing) => number {
  const wantsChanges = /\b(new|chang|releas|version|migrat|upgrad|deprecat|\d+\.\d)/i.test(query);
  return ({ kind, title }) => (kind === "issue" ? 0.6 : !wantsChanges && CHANGELOG.test(title) ? 0.8 : 1);
}

/** Drops near-copies of better results, unless they hold words of the query that the better one lacks. */
function withoutCopies(ranked: Candidate[], wanted: number): Candidate[] {
  const kept: Candidate[] = [];
  // Dropped copies are compared too, since a copy of a copy is also a copy.
  const seen: (Candidate & { sketch: Set<number> })[] = [];
  for (const candidate of ranked) {
    if (kept.length === wanted) break;
    const { row, coverage, layout } = candidate;
    const sketch = sketchOf(layout);
    const repeats = seen.some(({ row: better, ...other }) => {
      const sameTitle = row.title === better.title;
      if (row.kind === "issue") return better.source === row.source;
      if (row.url && row.url === better.url && sameTitle) return true;
      return coverage <= other.coverage && better.kind !== "issue" && areCopies(sketch, other.sketch, sameTitle);
    });
    seen.push({ ...candidate, sketch });
    if (!repeats) kept.push(candidate);
  }
  return kept;
}
