import { oneLine, plural, printable } from "../../../src/common/text.ts";
import { hasOwnEntries } from "../../../src/library/own-entries.ts";
import type { Changes } from "../../../src/library/sources/entry-writer.ts";
import { isGitAddress } from "../../../src/library/sources/git/address.ts";
import { type AddOptions, Importer } from "../../../src/library/sources/importer.ts";
import { isAddress } from "../../../src/library/sources/locations.ts";
import { Origins } from "../../../src/library/sources/origins.ts";
import type { Observer } from "../../../src/library/sources/run.ts";
import { withDatabase } from "./open.ts";

export function wrongUsageOf(typed: string[], { path, site, maxPages }: AddOptions): string | undefined {
  if (maxPages && !site) return "--max-pages needs --site.";
  if (site && !typed.every(isAddress)) return "--site needs an address that starts with https:// or http://.";
  if (path !== undefined && !typed.every(isGitAddress)) {
    return "--path needs a repository: an address that starts with git+ or git@, or ends in .git.";
  }
  return undefined;
}

export function add(typed: string[], options: AddOptions): Promise<void> {
  return withDatabase(async (db) => {
    const wasEmpty = !hasOwnEntries(db);
    await reported((observer) => new Importer(db, observer).add(typed, options));
    if (!wasEmpty || !hasOwnEntries(db)) return;
    console.error("The library now serves your documents in place of the samples.");
  });
}

export function sync(): Promise<void> {
  return withDatabase((db) => {
    if (new Origins(db).list().length) return reported((observer) => new Importer(db, observer).sync());
    console.error("There is nothing to sync. Add something with `dove library add`.");
    return undefined;
  });
}

export async function forget(slugOrSource: string): Promise<void> {
  const { remove } = await import("../../../src/library/sources/remove.ts");
  const removed = await withDatabase((db) => remove(db, slugOrSource));
  console.log(`Removed ${plural(removed, "entry", "entries")}.`);
}

/** How often progress is shown. In a log file each report is a new line, so there they are rare. */
const PROGRESS_MS = process.stderr.isTTY ? 100 : 2000;

async function reported(work: (observer: Observer) => Promise<Changes>): Promise<void> {
  const { stderr } = process;
  const redraw = (line: string): void => void (stderr.isTTY && stderr.write(`\r\x1b[K${line}`));
  const say = (line: string): void => {
    redraw("");
    console.error(oneLine(printable(line)));
  };
  let failures = 0;
  const skipped = new Map<string, number>();
  let drawnAt = performance.now();
  const changes = await work({
    failure(location, cause) {
      failures++;
      say(`Not read: ${location}: ${cause}`);
    },
    warning: (location, warning) => say(`Warning: ${location}: ${warning}`),
    step: say,
    skipped: (kind) => skipped.set(kind, (skipped.get(kind) ?? 0) + 1),
    progress(done, total) {
      if (performance.now() - drawnAt < PROGRESS_MS) return;
      drawnAt = performance.now();
      (stderr.isTTY ? redraw : say)(`Reading ${done} of ${total}…`);
    },
  }).finally(() => redraw(""));

  const counts = Object.entries(changes).flatMap(([what, count]) =>
    count ? `${count.toLocaleString("en")} ${what}` : [],
  );
  const summary = counts.length ? `Entries: ${counts.join(", ")}.` : "Nothing has changed.";
  console.log(failures ? `${summary} ${plural(failures, "source")} could not be read.` : summary);
  if (skipped.size) console.log(skippedLine(skipped));
  if (failures) process.exitCode = 1;
}

function skippedLine(skipped: Map<string, number>): string {
  const kinds = [...skipped].sort(([a, many], [b, more]) => more - many || a.localeCompare(b));
  const total = kinds.reduce((sum, [, count]) => sum + count, 0);
  const counts = kinds.map(([kind, count]) => `${count.toLocaleString("en")} .${kind}`).join(", ");
  const opmlHint = skipped.has("opml") ? " An OPML file is read only if you add it by itself." : "";
  return `Skipped ${plural(total, "document")}: ${counts}. To add one, save it as PDF, DOCX, HTML or Markdown.${opmlHint}`;
}
