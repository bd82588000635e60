// Compares what is on the disk with what is stored: what must be read, and what has been deleted.
import { statSync } from "node:fs";
import { dirname } from "node:path";
import { PlainError } from "../../common/errors.ts";
import { contains, isAddress } from "./locations.ts";
import type { StoredInput } from "./store.ts";
import { type Walk, walk } from "./walk.ts";

export interface Survey {
  /** Files and addresses that the operator named. */
  named: Set<string>;
  folders: Set<string>;
  /** Files that were found in those folders. */
  walked: Set<string>;
  /** Files in those folders whose formats Dove can't read. */
  unreadable: Set<string>;
  /** The ids of inputs whose files were deleted. */
  gone: Set<number>;
  failures: Walk["failures"];
}

export interface SurveyOptions {
  purpose: "add" | "sync";
  stored: StoredInput[];
  /** Files and folders to leave out. */
  removed: string[];
}

export function survey(locations: string[], { purpose, stored, removed }: SurveyOptions): Survey {
  const found: Survey = {
    named: new Set(),
    folders: new Set(),
    walked: new Set(),
    unreadable: new Set(),
    gone: new Set(),
    failures: [],
  };
  const fail = (location: string, cause: string) => found.failures.push({ location, error: new PlainError(cause) });

  function surveyFolder(folder: string, held: StoredInput[]): void {
    const { files, unreadable, failures } = walk(folder);
    const leftOut = removed.filter((path) => contains(folder, path));
    const isWanted = (file: string): boolean => !leftOut.some((path) => contains(path, file));
    for (const file of unreadable.filter(isWanted)) found.unreadable.add(file);
    found.failures.push(...failures);
    if (purpose === "add" && !files.length && !held.length) {
      if (!failures.length) fail(folder, "It holds no documents that Dove can read. Check the path.");
      return;
    }
    found.folders.add(folder);
    for (const file of files.filter(isWanted)) found.walked.add(file);
    for (const { id, location } of held) if (stateOf(location) === "missing") found.gone.add(id);
  }

  for (const location of new Set(locations)) {
    const held = stored.filter((source) => contains(location, source.location));
    const state = isAddress(location) ? "other" : stateOf(location);
    if (state === "folder") surveyFolder(location, held);
    else if (state === "other" || purpose === "add") found.named.add(location);
    else if (held[0]?.location === location && stateOf(dirname(location)) === "folder") found.gone.add(held[0].id);
    // A whole folder that vanishes may be a disk that is not mounted.
    else if (held.length) fail(location, "It is missing, so its entries are kept. `dove library remove` forgets them.");
  }
  return found;
}

/** A path that Dove has no permission to look at does not count as missing. */
function stateOf(path: string): "folder" | "missing" | "other" {
  try {
    return statSync(path).isDirectory() ? "folder" : "other";
  } catch (error) {
    return ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "") ? "missing" : "other";
  }
}
