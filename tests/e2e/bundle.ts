// The tests start the bot over a hundred times, and most of a start is spent loading files. So they run the same built
// code from one file, with V8's compiled code cached. The other commands, and the benchmarks, run as they ship.
import { readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { DOVE } from "./process.ts";
import { asked } from "./steps.ts";
import { World } from "./world.ts";

const FOLDER = fileURLToPath(new URL("../../dist/bundle", import.meta.url));
const LOAD_OWN_FILES = ["better-sqlite3", "pg", "graphile-worker", "pino"];
/** The bot's main thread never loads these. */
const LARGE_READERS = ["unpdf", "@asciidoctor/core", "turndown", "linkedom", "mammoth", "feedsmith", "postal-mime"];

export async function setup(): Promise<void> {
  rmSync(FOLDER, { recursive: true, force: true });
  // Node 20 can cache only CommonJS, which has no top-level `await`.
  const contents = readFileSync(DOVE, "utf8").replace(/^try \{.*/ms, "(async () => { $& })();");
  await build({
    stdin: { contents, resolveDir: dirname(DOVE) },
    outfile: `${FOLDER}/dove.cjs`,
    bundle: true,
    platform: "node",
    external: [...LOAD_OWN_FILES, ...LARGE_READERS],
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
    define: { "import.meta.url": JSON.stringify(pathToFileURL(`${FOLDER}/dove.cjs`).href) },
    supported: { "dynamic-import": false },
    // The log names errors by their classes.
    keepNames: true,
    logLevel: "error",
  });
  process.env.BUNDLED_DOVE = fileURLToPath(new URL("run-bundle.cjs", import.meta.url));

  // The first run leaves the cache, which holds only the functions that it called.
  const world = await World.create({ slack: "http", discord: true });
  try {
    await world.start();
    await Promise.all([asked(world.slack, {}), asked(world.discord, {})]);
    await world.stop();
  } finally {
    await world.close();
  }
}
