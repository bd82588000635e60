import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { pageVersionsOf } from "../../../src/library/sources/version-folders.ts";
import { clientOn, libraryOf, note, rss, toolsOn, transportTo } from "../support.ts";

// The old text is shorter and repeats the query's words, so it would win on its score.
const OLD = note("Retries", "Retry limit: the retry limit is 9. Turbo mode skips it.");
const CURRENT = note("Retries", "A request that fails is sent again, up to the retry limit, which is now 3.");

async function versioned(current, ...olds) {
  const shelf = await libraryOf({ ...Object.fromEntries(olds.map((path) => [path, OLD])), [current]: CURRENT });
  return {
    ...shelf,
    paths: (query) => shelf.library.search(query).map(({ source }) => relative(shelf.folder, source)),
  };
}

test.each([
  ["docs/r.md", "versioned_docs/version-1.0/r.md", "versioned_docs/version-2.x/r.md"],
  ["api/r.md", "api_versioned_docs/version-1/r.md"],
  ["latest/r/index.md", "0.9/r/index.md", "dev/r/index.md"],
  ["server/1.10/r.md", "server/1.9/r.md", "server/2.0-beta.1/r.md", "server/next/r.md"],
  ["en/stable/r.md", "en/latest/r.md", "en/v3.1.x/r.md"],
  ["help/r.md", "help/2023.1/r.md"],
  ["app-2.0/guide-v2/r.md", "app-2.0/guide-v1/r.md"],
  ["docs/r.md", ...Array.from({ length: 90 }, (_, n) => `docs/1.${n}/r.md`)],
])("%s wins over %s", async (current, ...olds) => {
  expect((await versioned(current, ...olds)).paths("retry limit")).toEqual([current]);
});

test("an old version is found by its number or by what only it says, and is labelled", async () => {
  const { paths, found, library, folder, sync } = await versioned("docs/r.md", "docs/v1.0/r.md", "docs/v1.1/r.md");
  expect(paths("retry limit in 1.0")[0]).toBe("docs/v1.0/r.md");
  expect(found("turbo mode")).toEqual(["Retries (version 1.1)"]);
  expect((await (await clientOn(transportTo(library))).call("list_articles")).titles).toEqual(["Retries"]);
  rmSync(join(folder, "docs/r.md"));
  await sync();
  expect(paths("retry limit")).toEqual(["docs/v1.1/r.md"]);
});

test.each([
  ["deploy.md", "dev/deploy.md", "Retries"],
  ["2025/r.md", "2024/r.md", "Retries"],
  ["releases/2.0/notes.md", "releases/1.0/notes.md", "Retries"],
  ["1.2/index.md", "1.1/index.md", "Another chapter"],
])("%s and %s are different pages", async (a, b, title) => {
  const { found } = await libraryOf({ [a]: CURRENT, [b]: OLD.replace("Retries", title) });
  expect(found("retry limit")).toHaveLength(2);
});

test.each([
  ["https://a.example/en/2.1/r.html", [{ page: "https://a.example/en/r.html", version: "2.1" }]],
  ["http://10.1.2.3/r.html", []],
  ["git@a.example:x.git#v1.2:docs/r.md", [{ page: "git@a.example:x.git#HEAD:docs/r.md", version: "1.2" }]],
])("the version in %s", (location, versions) => expect(pageVersionsOf(location)).toEqual(versions));

test("updates come from all of a project's notes, whether or not they name it", async () => {
  const { call } = await toolsOn({
    "beacon/CHANGELOG.md": "# Changelog\n\n## [1.4.0] - 2025-01-10\n\nBrighter.",
    "beacon/docs/changelog.md": "# Changes\n\n## 1.4.0 (2025-01-10)\n\nBrighter.",
    "beacon/docs/release-notes/2.0.md":
      "# The colour release\n\nColours.\n\n## Moving from 1.4\n\nRename.\n\n## 2.0.1\n\nA fix.",
    "beacon/docs/releases/process.md": "# How we ship\n\nTag it.",
    "beacon/docs/history.md": "# Version history\n\n## Beacon 0.9\n\nFirst.",
    "other/CHANGELOG.md": "# Changelog\n\n## 7.0.0 - 2026-01-01\n\nUses beacon.",
  });
  const { items } = await call("check_library_updates", { library: "beacon" });
  expect(items.map(({ version }) => version)).toEqual(["2.0.1", "2.0", "1.4.0", "0.9"]);
  expect(JSON.stringify(items)).not.toMatch(/project|\.md/);
});

test("updates come from a release feed's items that carry the name, however many there are", async () => {
  const old = Array.from({ length: 220 }, (_, n) => ({ title: `Quill 1.${n}.0`, date: "2020-01-01", text: "Quill." }));
  const newest = {
    title: "Quill 2.0.0-rc01",
    date: "2025-03-01",
    text: "A long list of many other things that changed.",
  };
  const items = [...old, newest, { title: "Inkwell 9.0.0", date: "2025-04-01", text: "Works with Quill." }];
  const feed = rss(items.map((item, n) => ({ ...item, link: `https://a.example/${n}` }))).replace("Blog", "Releases");
  const { call } = await toolsOn({ "feed.rss": feed });
  for (const library of ["quill", "Quill 2.0"]) {
    expect((await call("check_library_updates", { library })).titles[0]).toBe("Quill 2.0.0-rc01");
  }
});

test("every changelog under a project's folder is that project's", async () => {
  const { library, write, add, folder } = await libraryOf();
  write("beacon/CHANGELOG.md", "# Changelog\n\n## 1.0.0 - 2025-01-10\n\nFirst.");
  write("beacon/server/admin/manual/changes-2.md", "# Release notes\n\n## 2.0.0 - 2025-06-10\n\nSecond.");
  await add([join(folder, "beacon")]);
  const { call } = await clientOn(transportTo(library));
  expect((await call("check_library_updates", { library: "Beacon" })).items).toMatchObject([
    { version: "2.0.0" },
    { version: "1.0.0" },
  ]);
});
