import { posix } from "node:path";
import type { ReadOptions } from "../../src/readers/entry.ts";
import { readSource } from "../../src/readers/read.ts";

export function read(content: string | Uint8Array, location = "/notes/note.md", options: Partial<ReadOptions> = {}) {
  return readSource(typeof content === "string" ? Buffer.from(content) : content, { location, ...options });
}

export async function entryOf(...source: Parameters<typeof read>) {
  return (await read(...source)).entries[0];
}

export async function itemsOf(content: string, location = "/issues/2026-03-02.md", url?: string) {
  return (await read(content, location, { as: "issue", url })).entries.slice(1);
}

/** Enough prose to be a text in its own right. */
export const ESSAY = "A cache is only useful while its entries stay true to their source. ".repeat(25).trim();

/** Reads the first of these files, with the others as its neighbours. */
export async function readAmong(files: Record<string, string>) {
  const [[path, text]] = Object.entries(files);
  const neighbour = (wanted: string) => {
    const found = files[posix.join(posix.dirname(path), wanted)];
    return found === undefined ? undefined : Buffer.from(found);
  };
  const { entries, warnings } = await read(text, `/source/${path}`, { neighbour });
  return { ...entries[0], warnings };
}
