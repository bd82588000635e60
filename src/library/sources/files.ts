// Reads one file, from the disk or from a repository, with the flags of the origins that hold it.
import { realpathSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import type { ReadNeighbour, ReadOptions } from "../../readers/entry.ts";
import { readSource } from "../../readers/read.ts";
import { loadFile } from "./load.ts";
import { contains, publishedAt, segmentsOf, shortName } from "./locations.ts";
import type { LibraryOrigin } from "./origins.ts";
import type { ReadInput } from "./store.ts";

/** Site generators keep their includes and variables in these. Other hidden names, such as `.env`, may hold secrets. */
const GENERATOR_FOLDERS = new Set([".gitbook", ".vitepress", ".vuepress", ".snippets", ".includes"]);

/** Whether a document may include the file with these path segments. */
export function mayBeIncluded(segments: string[]): boolean {
  return segments.every((name) => !name.startsWith(".") || GENERATOR_FOLDERS.has(name));
}

export interface FileContents {
  bytes: Uint8Array;
  /** The path that the readers see, if it is not the location. They take titles and dates from it. */
  path?: string;
  /** Its link, unless an origin has a base address. */
  url?: string;
  neighbour: ReadNeighbour;
}

/** `origins` are those that hold the location, nearest first. */
export async function readFile(location: string, origins: LibraryOrigin[], file: FileContents): Promise<ReadInput> {
  const { bytes, path = location, neighbour } = file;
  const base = origins.find(({ baseUrl }) => baseUrl);
  const url = base?.baseUrl ? publishedAt(base.baseUrl, segmentsOf(base.location, location)) : file.url;
  const reading = await readSource(bytes, { location: path, as: readAsOf(origins), url, neighbour });
  const segments = segmentsOf(origins.at(-1)?.location ?? location, location).slice(-3);
  const keywords = reading.format === "document" ? segments.join(" ").replace(/\.\w+$/, "") : "";
  return { location, name: shortName(path), keywords, reading };
}

export function readAsOf(origins: LibraryOrigin[]): ReadOptions["as"] {
  return origins.find(({ readAs }) => readAs)?.readAs ?? undefined;
}

export function readLocalFile(path: string, origins: LibraryOrigin[]): Promise<ReadInput> {
  const added = origins.at(-1)?.location ?? path;
  const root = added === path ? dirname(path) : added;
  return readFile(path, origins, { bytes: loadFile(path), neighbour: (wanted) => localNeighbour(root, path, wanted) });
}

function localNeighbour(root: string, file: string, wanted: string): Buffer | undefined {
  try {
    const path = resolve(dirname(file), wanted);
    // Readers look for many files that don't exist, and throwing an error for each is slow.
    if (!statSync(path, { throwIfNoEntry: false })) return undefined;
    const [realRoot, real] = [realpathSync.native(root), realpathSync.native(path)];
    return contains(realRoot, real) && mayBeIncluded(relative(realRoot, real).split(sep)) ? loadFile(real) : undefined;
  } catch {
    return undefined;
  }
}
