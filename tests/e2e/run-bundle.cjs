// Runs the bundle that bundle.ts built. If there is no cache of its compiled code yet, this run writes one.
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { createRequire, wrap } = require("node:module");
const { dirname, join } = require("node:path");
const { setFlagsFromString } = require("node:v8");
const { Script } = require("node:vm");

const filename = join(__dirname, "../../dist/bundle/dove.cjs");
const cache = `${filename}.cache`;

// `dove start` sets this too, and V8 rejects a cache that was written under other flags.
setFlagsFromString("--heap-growing-percent=50");
// Most of these processes end before optimised code would repay its compilation.
setFlagsFromString("--no-opt");
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(wrap(readFileSync(filename, "utf8").replace(/^#!.*/, "")), { filename, cachedData });
if (!cachedData) process.on("exit", () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(exports, createRequire(filename), module, filename, dirname(filename));
