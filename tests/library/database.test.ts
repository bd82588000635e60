import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDatabase } from "../../src/library/database.ts";
import { LIBRARY_FILE, openLibrary } from "../../src/library/library.ts";
import { Keys } from "../../src/library/serving/keys.ts";
import { Origins } from "../../src/library/sources/origins.ts";
import { temporaryFolder } from "../temporary.ts";
import { clientOn, libraryOf, transportTo } from "./support.ts";

// Written by that release, and never written again: each later one must open it.
test("a library of release 0.1.0 opens whole", async () => {
  const dataDir = temporaryFolder();
  copyFileSync(new URL("fixtures/library-0.1.0.db", import.meta.url), join(dataDir, LIBRARY_FILE));
  const { library, rows, found, add, write } = await libraryOf({}, dataDir);
  expect(rows().map(({ slug, kind, date }) => `${kind} ${slug} ${date}`)).toEqual([
    "article caching-responses 2026-01-05",
    "resource widgets-1-2-0-released 2026-02-01",
    "issue weekly-1 2026-03-02",
    "resource tracing 2026-03-02",
  ]);
  for (const query of ["evict stale entries", "respnses", "缓存"]) expect(found(query)).toEqual(["Caching responses"]);

  const { call } = await clientOn(transportTo(library));
  expect(await call("get_article", { slug: "caching-responses" })).toMatchObject({
    url: "https://docs.example/cache.md",
    category: "tips",
    text: "Call `evictStaleEntries` to free space. 缓存可以清理。",
  });
  expect((await call("get_issue")).items).toMatchObject([{ section: "Talks", summary: "Flame graphs." }]);
  expect((await call("list_feed_items")).titles).toEqual(["Widgets 1.2.0 released"]);
  expect(new Keys(library.db).find(`dove_${"0".repeat(48)}`)).toMatchObject({ name: "editor", perMinute: 600 });
  expect(new Origins(library.db).list()).toEqual([
    {
      location: "/srv/docs",
      readAs: null,
      baseUrl: "https://docs.example",
      maxPages: null,
      checkedAt: null,
      lastRun: null,
    },
  ]);
  expect(new Origins(library.db).removedLocations()).toEqual(["/srv/docs/draft.md"]);

  await add([write("new.md", "# New\n\nMore space.")]);
  expect(found("space").sort()).toEqual(["Caching responses", "New"]);
});

test("a library from a newer Dove is refused untouched", async () => {
  const dataDir = temporaryFolder();
  const db = openDatabase(dataDir);
  db.pragma("user_version = 999");
  db.close();
  const before = readFileSync(join(dataDir, LIBRARY_FILE));
  await expect(openLibrary(dataDir)).rejects.toThrow(/newer Dove/);
  expect(readFileSync(join(dataDir, LIBRARY_FILE)).equals(before)).toBe(true);
});
