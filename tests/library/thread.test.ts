import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { LIBRARY_FILE } from "../../src/library/library.ts";
import { remove } from "../../src/library/sources/remove.ts";
import { startLibraryThread } from "../../src/library/thread.ts";
import { silentLog, temporaryFolder } from "../temporary.ts";
import { clientOn, libraryOf, note, rss, siteWith } from "./support.ts";

function threadOn(dataDir, options = {}) {
  const thread = startLibraryThread({ dataDir, log: silentLog, ...options });
  onTestFinished(thread.close);
  return thread;
}

test("it serves the samples, and then what another connection adds", async () => {
  const { dataDir, add, write } = await libraryOf();
  const { call } = await clientOn(threadOn(dataDir).connect());
  expect((await call("list_issues")).markdown).toMatch(/Sample issue.*model-written samples/s);
  await add([write("a.md", note("Almonds", "Toast them first."))]);
  expect((await call("search_knowledge_base", { query: "toast" })).titles).toEqual(["Almonds"]);
  expect((await call("list_issues")).markdown).toBe("The library has no issues yet.");
});

test("it knows at once whether the library holds documents, and creates no file to find out", async () => {
  const dataDir = temporaryFolder();
  const thread = threadOn(dataDir);
  expect([thread.hasDocuments(), readdirSync(dataDir)]).toEqual([false, []]);
  writeFileSync(join(dataDir, LIBRARY_FILE), "");
  expect(thread.hasDocuments()).toBe(false);
  const { library, add, write } = await libraryOf({}, dataDir);
  expect(thread.hasDocuments()).toBe(false);
  await add([write("a.md", note("Almonds", "Toast them first."))]);
  expect(thread.hasDocuments()).toBe(true);
  await remove(library.db, "almonds");
  expect(thread.hasDocuments()).toBe(false);
});

test("it re-reads a feed that is due, unasked", async () => {
  const site = await siteWith(rss([{ title: "First" }]));
  const { dataDir, add, library, titles } = await libraryOf();
  await add([site.url]);
  library.db.exec("UPDATE sources SET checked_at = 0");
  Object.assign(site, { etag: '"2"', body: rss([{ title: "Second" }]) });
  threadOn(dataDir, { refreshFeeds: true });
  await expect.poll(titles).toEqual(["First", "Second"]);
});

test("a library that can't be opened fails the connection and is logged, and the next one starts afresh", async () => {
  const dataDir = temporaryFolder();
  writeFileSync(join(dataDir, LIBRARY_FILE), "This is not a database, whatever its name says.");
  const errors = [];
  const thread = threadOn(dataDir, { log: { error: ({ err }) => errors.push(err.message) } });
  await expect(clientOn(thread.connect())).rejects.toThrow();
  await expect.poll(() => errors.join()).toMatch(/restore a backup/);
  writeFileSync(join(dataDir, LIBRARY_FILE), "");
  expect((await clientOn(thread.connect())).tools).toHaveLength(14);
});
