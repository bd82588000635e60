// Reads the documents of one repository, or of one folder in it.
import { posix } from "node:path";
import { PlainError } from "../../../common/errors.ts";
import { version } from "../../../package.ts";
import { isReadable } from "../../../readers/format.ts";
import { NotAFeedError } from "../../../readers/read.ts";
import { mayBeIncluded, readFile } from "../files.ts";
import { OPML_NOT_FOLLOWED } from "../inputs.ts";
import { MOST_BYTES } from "../load.ts";
import { contains } from "../locations.ts";
import { type LibraryOrigin, originsOf } from "../origins.ts";
import type { ImportPurpose, ImportRun } from "../run.ts";
import { type GitAddress, type GitLogin, parseGitAddress } from "./address.ts";
import { askRemote, copyFolderOf, deleteCopyIfUnused, fetchInto } from "./copy.ts";
import { pageLinkOf } from "./links.ts";
import { type GitObject, GitTree } from "./tree.ts";

interface Snapshot {
  address: GitAddress;
  tree: GitTree;
  /** The files to read, by path. */
  files: Map<string, GitObject>;
  branch: string;
  revision: string;
}

const LOGIN_NOT_STORED =
  "The login in its address was used once and is not stored. To keep it fresh, give git a credential helper or an ssh key.";

export async function importRepository(
  run: ImportRun,
  origin: LibraryOrigin,
  purpose: ImportPurpose,
  login?: GitLogin,
): Promise<void> {
  const { location } = origin;
  const snapshot = await fetchSnapshot(run, origin, purpose, login).catch((error) => run.fail(location, error));
  if (snapshot) {
    if (purpose === "add") run.origins.remember(origin);
    await readSnapshot(run, location, snapshot);
    if (!run.stop?.aborted)
      run.origins.record(location, { checkedAt: Date.now(), lastRun: { revision: snapshot.revision } });
  }
  deleteCopyIfUnused(run.db, parseGitAddress(location));
}

/** It returns nothing if a scheduled refresh finds the commit that was read the last time. */
async function fetchSnapshot(
  run: ImportRun,
  origin: LibraryOrigin,
  purpose: ImportPurpose,
  login?: GitLogin,
): Promise<Snapshot | undefined> {
  const address = parseGitAddress(origin.location);
  run.step(`Fetching ${address.remote}…`);
  const { id, branch, options } = await askRemote(address, login, run.stop);
  const revision = `${id} ${branch} ${version}`;
  if (purpose === "refresh" && revision === origin.lastRun?.revision) return undefined;
  const folder = copyFolderOf(run.db, address);
  await fetchInto(folder, address, options);
  if (options.login) run.warn(origin.location, LOGIN_NOT_STORED);

  const tree = await GitTree.of(folder);
  if (!tree.find(address.path)) {
    throw new PlainError(`The repository has no folder "${address.path}". Check --path; it is case-sensitive.`);
  }
  const { files, submodules, brokenLinks } = tree.list(address.path);
  for (const path of submodules)
    run.warn(address.root + path, "It is a submodule, and is not read. Add its own repository.");
  for (const path of brokenLinks)
    run.warn(address.root + path, "It is a link to nothing inside the repository, and is not followed.");
  for (const path of files.keys()) {
    if (isReadable(path) || path === address.path) continue;
    run.skip(path);
    files.delete(path);
  }
  if (!files.size) throw new PlainError("It holds no documents that Dove can read. Check the branch and --path.");
  return { address, tree, files, branch, revision };
}

async function readSnapshot(run: ImportRun, collection: string, snapshot: Snapshot): Promise<void> {
  const { address, tree, files, branch } = snapshot;
  const origins = run.origins.list();
  const held = run.store.list().filter(({ location }) => contains(collection, location));
  // Deleted files go first, so that a file that was moved gets its slug again.
  const gone = held.filter(({ location }) => tree.find(location.slice(address.root.length))?.type !== "file");
  run.store.removeInputs(gone.map(({ id }) => id));

  const leftOut = run.origins.removedLocations().filter((location) => contains(collection, location));
  const wanted = [...files].filter(([path]) => !leftOut.some((location) => contains(location, address.root + path)));
  const name = /([^/:]+?)(?:\/?\.git)?$/.exec(address.remote)?.[1];
  for (const [index, [path, file]] of wanted.entries()) {
    if (run.stop?.aborted) return;
    const location = address.root + path;
    const read = async () =>
      readFile(location, originsOf(location, origins), {
        bytes: tree.read(file, () => wanted.slice(index + 1).map(([, next]) => next)),
        path: `/${name}/${path}`,
        url: pageLinkOf(address.remote, branch, file.path),
        neighbour: (relative) => neighbourIn(tree, `${posix.dirname(path)}/${relative}`),
      });
    const input = await read().catch((error) => {
      // Most .json and .xml files in a repository are not feeds.
      if (!(error instanceof NotAFeedError)) run.fail(location, error);
    });
    if (input?.reading.listedFeeds) run.warn(location, OPML_NOT_FOLLOWED);
    else if (input) await run.save(input, collection);
    run.progress(index + 1, wanted.length);
  }
  run.flush();
}

function neighbourIn(tree: GitTree, path: string): Buffer | undefined {
  const file = tree.find(path);
  const isAllowed = file?.type === "file" && file.size <= MOST_BYTES && mayBeIncluded(file.path.split("/"));
  return isAllowed ? tree.read(file) : undefined;
}
