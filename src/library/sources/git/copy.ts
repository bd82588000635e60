// Keeps a shallow copy of a repository in the data folder. The copy is bare: no file is ever checked out, so
// no filter, hook or submodule runs, and no symbolic link exists on the disk. It is only a cache, and is
// fetched again if it is lost.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { devNull } from "node:os";
import { dirname, join } from "node:path";
import { PlainError } from "../../../common/errors.ts";
import { clip } from "../../../common/text.ts";
import type { LibraryDb } from "../../database.ts";
import { contains } from "../locations.ts";
import { Origins } from "../origins.ts";
import { blanked } from "../tokens.ts";
import type { GitAddress, GitLogin } from "./address.ts";
import { GitError, type GitOptions, git } from "./command.ts";

export interface RemoteHead {
  /** The id that the ref points to now. */
  id: string;
  /** The ref's name for links. For HEAD, it is the name of the default branch. */
  branch: string;
  /** The options for fetching it. They hold the login only if the operator's own credentials were not enough. */
  options: GitOptions;
}

/** The fetched commit's name in the copy. */
export const FETCHED = "refs/dove/fetched";

const COMMIT_ID = /^[\da-f]{40}$/i;
const NEEDS_LOGIN = /authenticat|could not read (?:Username|Password)|permission denied|host key|not found|\b40[13]\b/i;
const PROGRESS_LINE = /^(?:remote: )?(?:Enumerating|Counting|Compressing|Receiving|Resolving|Total) /;

export function copyFolderOf(db: LibraryDb, { root }: Pick<GitAddress, "root">): string {
  return join(dirname(db.name), "repositories", createHash("sha256").update(root).digest("hex").slice(0, 16));
}

/** Several folders of one repository share a copy. */
export function deleteCopyIfUnused(db: LibraryDb, address: GitAddress): void {
  if (new Origins(db).list().some(({ location }) => contains(address.root, location))) return;
  rmSync(copyFolderOf(db, address), { recursive: true, force: true, maxRetries: 3 });
}

/** Asks where the ref points. This downloads no files. */
export async function askRemote(address: GitAddress, login?: GitLogin, stop?: AbortSignal): Promise<RemoteHead> {
  const { remote, ref } = address;
  const ask = async (options: GitOptions): Promise<RemoteHead> => {
    // Without --git-dir, git would use the settings of whatever repository the current folder is in.
    const listed = await git([`--git-dir=${devNull}`, "ls-remote", "--symref", "--", remote, ref], options);
    const ids = new Map([...listed.matchAll(/^(\w+)\t(.+)$/gm)].map(([, id, name]) => [name, id]));
    // In the order in which `git fetch` looks for the name.
    const id = [ref, `refs/${ref}`, `refs/tags/${ref}`, `refs/heads/${ref}`].map((name) => ids.get(name)).find(Boolean);
    if (!id && ref === "HEAD") throw new PlainError("It has no default branch. Name one: add #BRANCH to its address.");
    if (!id && !COMMIT_ID.test(ref)) {
      throw new PlainError(`It has no branch or tag named "${ref}". Check the name; a commit needs its full id.`);
    }
    return { id: id ?? ref, branch: /^ref: (\S+)\tHEAD$/m.exec(listed)?.[1] ?? ref, options };
  };
  return ask({ stop })
    .catch((error) =>
      login && error instanceof GitError ? ask({ stop, login: { ...login, remote } }) : Promise.reject(error),
    )
    .catch((error) => Promise.reject(explained(error, login)));
}

/** Downloads the one commit that the ref points to. */
export async function fetchInto(folder: string, address: GitAddress, options: GitOptions): Promise<void> {
  const { remote, ref } = address;
  const isNew = !existsSync(folder);
  try {
    mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
    if (isNew) await git(["init", "--quiet", "--bare", "--template=", "--", folder]);
    const flags = ["--depth=1", "--no-tags", "--no-recurse-submodules", "--progress"];
    await git([`--git-dir=${folder}`, "fetch", ...flags, "--", remote, `+${ref}:${FETCHED}`], options);
  } catch (error) {
    if (isNew || error instanceof GitError) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    // The old copy may be damaged, or still locked by a git that was killed.
    if (!isNew && error instanceof GitError) return fetchInto(folder, address, options);
    throw explained(error, options.login);
  }
}

function explained(error: unknown, login?: GitLogin): unknown {
  if (!(error instanceof GitError)) return error;
  const lines = error.message.split(/[\r\n]+/).filter((line) => line.trim() && !PROGRESS_LINE.test(line));
  // The operator's git settings may put a token into the address that git reports.
  const reported = lines
    .slice(0, 2)
    .join(" ")
    .replace(/\/\/[^/\s]*@/g, "//")
    .replaceAll("fatal: ", "");
  const cause = clip(blanked(reported, login ? [login.password || login.username] : []), 300);
  const advice = NEEDS_LOGIN.test(reported)
    ? "Check the address, and that `git clone` works for it without asking anything: Dove can't answer a prompt."
    : "Check the address, or try later.";
  return new PlainError(`Git could not fetch it (${cause.replace(/\.$/, "")}). ${advice}`);
}
