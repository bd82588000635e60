import { hashOf } from "../common/text.ts";
import type { Entry } from "./entry.ts";

/**
 * Drops repeated entries. Different entries with the same key each get a new key, which is made from their contents and
 * not from their position. So an entry keeps its key when the source grows.
 */
export function withUniqueKeys(entries: Entry[]): Entry[] {
  const claims = new Map<string, Set<string>>();
  const marks = entries.map(({ key, title, url, date, body }) => {
    const mark = hashOf(title, url ?? body, date ?? "");
    claims.set(key, (claims.get(key) ?? new Set<string>()).add(mark));
    return mark;
  });
  const unique = new Map<string, Entry>();
  for (const [index, entry] of entries.entries()) {
    const key = claims.get(entry.key)?.size === 1 ? entry.key : `${entry.key} ${marks[index]}`;
    if (!unique.has(key)) unique.set(key, { ...entry, key });
  }
  return [...unique.values()];
}
