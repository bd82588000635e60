// The files of a fetched commit, read straight from git's objects.
import { PlainError } from "../../../common/errors.ts";
import { MOST_BYTES, TOO_LARGE } from "../load.ts";
import { byNumber, isIgnoredName } from "../walk.ts";
import { git, gitSync } from "./command.ts";
import { FETCHED } from "./copy.ts";

export interface GitObject {
  type: "file" | "folder" | "link" | "submodule";
  id: string;
  size: number;
  /** From the top of the repository, through no symbolic link. */
  path: string;
}

export interface GitListing {
  /** By the path through which each was found, which may include a symbolic link. */
  files: Map<string, GitObject>;
  submodules: string[];
  /** Symbolic links that lead out of the repository, or to nothing. */
  brokenLinks: string[];
}

const TYPES: Record<string, GitObject["type"]> = { "040000": "folder", "120000": "link", "160000": "submodule" };
/** One record of `git ls-tree --long`, such as `100644 blob 83baae61… 212⇥docs/setup.md`. */
const RECORD = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s;
const MOST_LINKS_IN_A_PATH = 20;
const LONGEST_LINK = 4096;
/** Starting git takes longer than reading a file, so files are read in groups of about this many bytes. */
const GROUP_BYTES = 8_000_000;

export class GitTree {
  readonly #gitDir: string;
  readonly #objects = new Map<string, GitObject>([["", { type: "folder", id: "", size: 0, path: "" }]]);
  readonly #children = new Map<string, string[]>();
  #loaded = new Map<string, Buffer>();

  private constructor(gitDir: string, records: string) {
    this.#gitDir = gitDir;
    for (const record of records.split("\0")) {
      const [, mode = "", id = "", size, path] = RECORD.exec(record) ?? [];
      if (!path) continue;
      this.#objects.set(path, { type: TYPES[mode] ?? "file", id, size: Number(size) || 0, path });
      const cut = path.lastIndexOf("/");
      const parent = path.slice(0, Math.max(cut, 0));
      const names = this.#children.get(parent) ?? [];
      names.push(path.slice(cut + 1));
      this.#children.set(parent, names);
    }
  }

  static async of(copyFolder: string): Promise<GitTree> {
    const gitDir = `--git-dir=${copyFolder}`;
    return new GitTree(gitDir, await git([gitDir, "ls-tree", "-r", "-t", "-z", "--long", "--full-tree", FETCHED]));
  }

  /** Follows `..` and symbolic links, as long as they stay inside the repository. */
  find(path: string): GitObject | undefined {
    const [reached, ahead]: [string[], string[]] = [[], path.split("/")];
    for (let links = 0, name = ahead.shift(); name !== undefined; name = ahead.shift()) {
      if (name === ".." && reached.pop() === undefined) return undefined;
      if (["", ".", ".."].includes(name)) continue;
      const object = this.#objects.get([...reached, name].join("/"));
      if (!object) return undefined;
      if (object.type !== "link") {
        reached.push(name);
        continue;
      }
      if (++links > MOST_LINKS_IN_A_PATH || object.size > LONGEST_LINK) return undefined;
      const target = this.read(object).toString();
      if (target.startsWith("/")) return undefined;
      ahead.unshift(...target.split("/"));
    }
    return this.#objects.get(reached.join("/"));
  }

  /** The files at or under a path. A file that several links lead to is taken once, by its own path if possible. */
  list(start: string): GitListing {
    const listing: GitListing = { files: new Map(), submodules: [], brokenLinks: [] };
    const seen = new Set<GitObject>();
    const links: string[] = [];
    const visit = (path: string, object: GitObject | undefined): void => {
      if (!object) return void listing.brokenLinks.push(path);
      if (seen.has(object)) return;
      seen.add(object);
      if (object.type === "link") links.push(path);
      if (object.type === "submodule") listing.submodules.push(path);
      if (object.type === "file") listing.files.set(path, object);
      const names = this.#children.get(object.path)?.filter((name) => !isIgnoredName(name)) ?? [];
      for (const name of names.sort(byNumber.compare)) {
        visit(childPath(path, name), this.#objects.get(childPath(object.path, name)));
      }
    };
    visit(start, this.find(start));
    for (const link of links) visit(link, this.find(link));
    return listing;
  }

  /** `next` are the files that the caller will probably read after this one. */
  read(file: GitObject, next: () => GitObject[] = () => []): Buffer {
    if (file.size > MOST_BYTES) throw new PlainError(TOO_LARGE);
    if (!this.#loaded.has(file.id)) {
      let size = 0;
      const group = next().filter((each) => {
        size += each.size;
        return size <= GROUP_BYTES;
      });
      if (group.length) this.#loaded = new Map();
      this.#load([file, ...group]);
    }
    const bytes = this.#loaded.get(file.id);
    if (!bytes) throw new PlainError("It is missing from Dove's copy of the repository. Try again.");
    return bytes;
  }

  /** For each id, git writes the line `ID blob SIZE`, the bytes, and a line break. */
  #load(files: GitObject[]): void {
    const output = gitSync([this.#gitDir, "cat-file", "--batch"], files.map(({ id }) => `${id}\n`).join(""));
    for (let at = 0; at < output.length; ) {
      const start = output.indexOf("\n", at) + 1;
      const [id = "", , size] = output.toString("latin1", at, start).split(" ");
      if (!size) return;
      this.#loaded.set(id, output.subarray(start, start + Number(size)));
      at = start + Number(size) + 1;
    }
  }
}

function childPath(folder: string, name: string): string {
  return folder ? `${folder}/${name}` : name;
}
