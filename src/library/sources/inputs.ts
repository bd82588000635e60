// Reads a list of files and addresses: the files in turn, and then a few addresses at a time.
import { NotAFeedError } from "../../readers/read.ts";
import { feedHint, readAddress } from "./addresses.ts";
import { readAsOf, readLocalFile } from "./files.ts";
import { isAddress } from "./locations.ts";
import { type LibraryOrigin, originsOf } from "./origins.ts";
import type { ImportPurpose, ImportRun } from "./run.ts";
import type { ReadInput } from "./store.ts";
import type { Survey } from "./survey.ts";

export interface InputsRead {
  /** The locations that could be read. */
  read: Set<string>;
  /** The feeds that each OPML file lists, by its location. */
  listed: Map<string, string[]>;
}

export const OPML_NOT_FOLLOWED = "It is an OPML list of feeds. To follow them, add this file by itself.";

const DOWNLOADS_AT_ONCE = 6;

export async function readInputs(
  run: ImportRun,
  { named, walked }: Pick<Survey, "named" | "walked">,
  origins: LibraryOrigin[],
  purpose: ImportPurpose,
): Promise<InputsRead> {
  const locations = [...new Set([...walked, ...named])];
  const stored = new Map(run.store.list().map((input) => [input.location, input]));
  const read = new Set<string>();
  const listed = new Map<string, string[]>();
  let done = 0;

  async function readOne(location: string): Promise<ReadInput | undefined> {
    const holders = originsOf(location, origins);
    const options = { as: readAsOf(holders), stored: stored.get(location), isConditional: purpose !== "add" };
    const input = await (isAddress(location)
      ? readAddress(location, { ...options, stop: run.stop })
      : readLocalFile(location, holders));
    const { listedFeeds, declaredFeeds: [feed] = [] } = input?.reading ?? {};
    if (listedFeeds) {
      // Only an OPML file that the operator names may make Dove fetch addresses.
      if (purpose === "add" && named.has(location)) listed.set(location, listedFeeds);
      else run.warn(location, OPML_NOT_FOLLOWED);
      return undefined;
    }
    if (feed && purpose === "add" && named.has(location) && isAddress(location)) {
      run.warn(location, feedHint(feed));
    }
    read.add(location);
    return input;
  }

  async function work(queue: Iterable<string>): Promise<void> {
    for (const location of queue) {
      if (run.stop?.aborted) return;
      const input = await readOne(location).catch((error) => {
        // Most .json and .xml files in a folder are not feeds.
        // That is an error only for a file that was named or is stored.
        const isBystander = error instanceof NotAFeedError && !named.has(location) && !stored.has(location);
        if (!isBystander) run.fail(location, error);
      });
      if (input) await run.save(input);
      run.progress(++done, locations.length);
    }
  }

  await work(locations.filter((location) => !isAddress(location)));
  run.flush();
  const addresses = locations.filter(isAddress).values();
  await Promise.all(Array.from({ length: DOWNLOADS_AT_ONCE }, () => work(addresses)));
  run.flush();
  return { read, listed };
}
