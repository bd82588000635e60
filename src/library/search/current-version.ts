// Decides when an old version of a page is a result. Usually it is not, and only the current version is.
import type { LibraryDb } from "../database.ts";

export interface VersionCandidate {
  row: { id: number };
  score: number;
  coverage: number;
  /** Set for an old version. */
  version?: string;
}

interface OldVersionRow {
  id: number;
  currentId: number;
  version: string;
}

const OLD_CANDIDATES = 40;
/** An old version is shown if the current one's coverage of the query is less than this share of the old one's. */
const MOSTLY_MISSING = 0.6;
const OLD_FACTOR = 0.8;
/** Such as `1.2`, `v2`, `3.x` or `version 2`. */
const TYPED_VERSION = /(?<![\w.])(?:v|version |(?=\d+\.[\dx]))(\d+(?:\.\d+)*)/gi;

export class CurrentVersions {
  readonly #versions;
  readonly #matches;

  constructor(db: LibraryDb) {
    this.#versions = db.prepare<[], string>("SELECT DISTINCT version FROM old_versions").pluck();
    this.#matches = db.prepare<[string, string], OldVersionRow>(`
      SELECT entry_id AS id, current_id AS currentId, version FROM search CROSS JOIN old_versions ON entry_id = search.rowid
      WHERE search MATCH ? AND +version IN (SELECT value FROM json_each(?))
      ORDER BY bm25(search, 6, 3, 1), entry_id LIMIT ${OLD_CANDIDATES}`);
  }

  /**
   * Adds old versions to the candidates: those that the query names by number, and those with query words that the
   * current version lacks. `score` returns undefined for an entry that the caller does not want.
   */
  withOld<Candidate extends VersionCandidate>(
    current: Candidate[],
    query: { text: string; anyTerm: string },
    score: (id: number) => Candidate | undefined,
  ): Candidate[] {
    const versions = this.#versions.all();
    if (!versions.length) return current;
    const typed = [...query.text.matchAll(TYPED_VERSION)].map(([, number]) => `${number}.`);
    const named = versions.filter((version) =>
      typed.some((each) => each.startsWith(`${version}.`) || version.startsWith(each)),
    );
    const olds = this.#matches
      .all(query.anyTerm, JSON.stringify(named.length ? named : versions))
      .flatMap(({ id, currentId, version }) => {
        const old = score(id);
        return old ? [{ old: { ...old, version }, currentId }] : [];
      })
      .sort((a, b) => b.old.coverage - a.old.coverage || byNumber(b.old.version, a.old.version));

    const results = new Map(current.map((candidate) => [candidate.row.id, candidate]));
    const done = new Set<number>();
    for (const { old, currentId } of olds) {
      if (done.has(currentId)) continue;
      done.add(currentId);
      const newer = results.get(currentId) ?? score(currentId);
      if (named.length) {
        results.set(old.row.id, { ...old, score: 1.01 * Math.max(old.score, newer?.score ?? 0) });
      } else if (!newer || newer.coverage < MOSTLY_MISSING * old.coverage) {
        results.set(old.row.id, { ...old, score: OLD_FACTOR * old.score });
        // The current version still comes first, if it matches at all.
        if (newer?.coverage)
          results.set(currentId, { ...newer, score: Math.max(newer.score, 1.01 * OLD_FACTOR * old.score) });
      }
    }
    return [...results.values()];
  }
}

/** A name such as `next` counts as lower than any number. */
function byNumber(a: string, b: string): number {
  return a.replace(/^\D.*/, "").localeCompare(b.replace(/^\D.*/, ""), "en", { numeric: true });
}
