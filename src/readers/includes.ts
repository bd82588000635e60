// Finds the files that a document includes. Every format uses this class, so they all have the same limits.
import { posix } from "node:path";
import { clip } from "../common/text.ts";
import { decode } from "./decode.ts";
import type { ReadNeighbour, ReadOptions } from "./entry.ts";
import { ExpansionLimit } from "./expansion-limit.ts";
import { pathOf } from "./paths.ts";

export interface IncludedFile {
  /** Relative to the folder of the document that is being read. */
  path: string;
  text: string;
  /** The file that included this one. */
  parent?: IncludedFile;
}

const MOST_INCLUDES = 500;
const DEEPEST_NESTING = 8;
const MOST_FOLDERS_UP = 8;
/**
 * Hidden files such as `.env` and `.git/config` hold secrets. Some generators keep their includes in a hidden folder.
 */
const HIDDEN = /(?:^|\/)\.(?!\.\/|(?:gitbook|vitepress|vuepress|snippets|includes)\/)/;

export class Includes {
  /** The document that is being read. */
  readonly document: IncludedFile;
  readonly expansionLimit = new ExpansionLimit();
  readonly #neighbour: ReadNeighbour | undefined;
  readonly #leftOut = new Set<string>();
  #count = 0;

  constructor(text: string, { location, neighbour }: ReadOptions) {
    this.document = { path: pathOf(location).at(-1) ?? "", text };
    this.#neighbour = neighbour;
  }

  get warnings(): string[] {
    if (!this.#leftOut.size) return [];
    const names = clip([...this.#leftOut].join(", "), 200);
    return [`It includes text that could not be read from its source and was left out: ${names}.`];
  }

  /**
   * The file that `from` includes. Generators resolve a path against the file's folder, the site's root or a special
   * folder, and the root is unknown here. So each of `folders` is tried in the file's folder, then in those above it.
   */
  async open(target: string, from: IncludedFile, folders: string[] = [""]): Promise<IncludedFile | undefined> {
    const chain = chainOf(from);
    const hasRoom = ++this.#count <= MOST_INCLUDES && chain.length <= DEEPEST_NESTING;
    const paths = hasRoom ? candidates(target, from.path, folders).filter((path) => !chain.includes(path)) : [];
    const found = await this.#first(paths);
    if (found && this.expansionLimit.spend(found.text) !== undefined) return { ...found, parent: from };
    return this.leaveOut(target);
  }

  /** A part of its own text that a file includes again. It counts against the same limits. */
  ownPart(target: string, find: () => string | undefined): string | undefined {
    return (++this.#count <= MOST_INCLUDES ? this.expansionLimit.spend(find()) : undefined) ?? this.leaveOut(target);
  }

  /** The text of the nearest file of this name, such as `mkdocs.yml`. A missing file is not an error. */
  async settingsFile(name: string): Promise<string | undefined> {
    return (await this.#first(candidates(name, "", [""])))?.text;
  }

  leaveOut(target: string): undefined {
    this.#leftOut.add(target);
  }

  async #first(paths: string[]): Promise<IncludedFile | undefined> {
    for (const path of paths) {
      const bytes = this.#neighbour?.(path);
      if (!bytes) continue;
      const decoded = bytes.length ? await decode(bytes).catch(() => undefined) : { text: "" };
      return decoded && { path, text: decoded.text };
    }
    return undefined;
  }
}

function chainOf(file: IncludedFile): string[] {
  return [file.path, ...(file.parent ? chainOf(file.parent) : [])];
}

function candidates(target: string, from: string, folders: string[]): string[] {
  if (/^[a-z][\w+.-]*:|\0/i.test(target)) return [];
  const name = target.replaceAll("\\", "/");
  const paths = Array.from({ length: MOST_FOLDERS_UP + 1 }, (_, up) =>
    folders.map((folder) => posix.join(posix.dirname(from), "../".repeat(up), folder, name)),
  );
  return paths.flat().filter((path) => !HIDDEN.test(path));
}

/** The lines that a list such as `1-3,7,9-` names. AsciiDoc writes that as `1..3;7;9..-1`. */
export function chosenLines(text: string, list: string): string {
  const ranges = list.split(/[,;]/, 100).map((range) => {
    const [from = "", to = from] = range.trim().split(/\.\.|-|:/);
    return { from: Number(from) || 1, to: Number(to) || Infinity };
  });
  const isChosen = (_: string, index: number): boolean =>
    ranges.some(({ from, to }) => index >= from - 1 && index < to);
  return text.split("\n").filter(isChosen).join("\n");
}

/** The lines after the first one that holds `start`, up to the next one that holds `end`. */
export function linesBetween(text: string, start?: string, end?: string): string | undefined {
  const lines = text.split("\n");
  const from = start ? lines.findIndex((line) => line.includes(start)) + 1 : 0;
  if (start && !from) return undefined;
  const to = end ? lines.findIndex((line, index) => index >= from && line.includes(end)) : -1;
  return lines.slice(from, to < 0 ? undefined : to).join("\n");
}
