// The samples are stored like any other documents, for as long as the library holds nothing else.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packagePath } from "../package.ts";
import { quickHash } from "../words/terms.ts";
import type { LibraryDb } from "./database.ts";
import { hasOwnEntries } from "./own-entries.ts";

/** Fills an empty library with the samples, unless it already holds this release's. */
export async function ensureSamples(db: LibraryDb): Promise<void> {
  if (hasOwnEntries(db)) return;
  const files = [...filesIn("starter/notes", "article"), ...filesIn("starter/issues", "issue")];
  const edition = String(quickHash(files.map(({ location, bytes }) => location + bytes.toString("latin1")).join()));
  if (db.prepare("SELECT value FROM facts WHERE name = 'samples'").pluck().get() === edition) return;

  const [{ readSource }, { InputStore }] = await Promise.all([
    import("../readers/read.ts"),
    import("./sources/store.ts"),
  ]);
  const samples = await Promise.all(
    files.map(async ({ location, bytes, as }) => ({
      location,
      name: basename(location, ".md"),
      keywords: "",
      reading: await readSource(bytes, { location, as }),
    })),
  );
  new InputStore(db).saveSamples(samples, edition);
}

function filesIn(relative: string, as: "article" | "issue") {
  const folder = packagePath(relative);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(".md"))
    .sort()
    .map((name) => ({ location: join(folder, name), bytes: readFileSync(join(folder, name)), as }));
}
