import { hashOf } from "../common/text.ts";
import type { Entry } from "./entry.ts";

/**
 * Drops repeats, and tells apart different entries that claim one key. All of those get a new key, made of what they say
 * and not of their place, so that none takes over another's when the source grows.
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
