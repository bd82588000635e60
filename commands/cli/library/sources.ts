import { oneLine, plural, printable } from "../../../src/common/text.ts";
import { hasOwnEntries } from "../../../src/library/own-entries.ts";
import type { AddOptions, Observer } from "../../../src/library/sources/importer.ts";
import { Importer } from "../../../src/library/sources/importer.ts";
import { locationOf } from "../../../src/library/sources/locations.ts";
import { Origins } from "../../../src/library/sources/origins.ts";
import { remove } from "../../../src/library/sources/remove.ts";
import type { Changes } from "../../../src/library/sources/store.ts";
import { withDatabase } from "./open.ts";

export function add(typed: string[], options: AddOptions): Promise<void> {
  return withDatabase(async (db) => {
    const wasEmpty = !hasOwnEntries(db);
    await reported((observer) => new Importer(db, observer).add(typed.map(locationOf), options));
    if (!wasEmpty || !hasOwnEntries(db)) return;
    console.error("The library now serves your documents in place of the samples.");
  });
}

export function sync(): Promise<void> {
  return withDatabase((db) => {
    if (new Origins(db).list().length) return reported((observer) => new Importer(db, observer).sync());
    console.error("There is nothing to sync. Add files, folders or feeds with `dove library add`.");
    return undefined;
  });
}

export async function forget(slugOrSource: string): Promise<void> {
  const removed = await withDatabase((db) => remove(db, slugOrSource));
  console.log(`Removed ${plural(removed, "entry", "entries")}.`);
}

const REDRAW_MS = 100;

async function reported(work: (observer: Observer) => Promise<Changes>): Promise<void> {
  const { stderr } = process;
  const redraw = (line: string): void => void (stderr.isTTY && stderr.write(`\r\x1b[K${line}`));
  const say = (line: string): void => {
    redraw("");
    console.error(oneLine(printable(line)));
  };
  let failures = 0;
  let drawnAt = performance.now();
  const changes = await work({
    failure(location, cause) {
      failures++;
      say(`Not read: ${location}: ${cause}`);
    },
    warning: (location, warning) => say(`Warning: ${location}: ${warning}`),
    progress(done, total) {
      if (performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      redraw(`Reading ${done} of ${total}…`);
    },
  }).finally(() => redraw(""));

  const counts = Object.entries(changes).flatMap(([what, count]) =>
    count ? `${count.toLocaleString("en")} ${what}` : [],
  );
  const summary = counts.length ? `Entries: ${counts.join(", ")}.` : "Nothing has changed.";
  console.log(failures ? `${summary} ${plural(failures, "source")} could not be read.` : summary);
  if (failures) process.exitCode = 1;
}
