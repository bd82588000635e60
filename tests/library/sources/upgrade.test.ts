import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIBRARY_FILE } from "../../../src/library/library.ts";
import { temporaryFolder } from "../../temporary.ts";
import { clientOn, libraryOf, siteWith, transportTo } from "../support.ts";

const fixture = (name) => new URL(`../fixtures/misread/${name}`, import.meta.url);

// Release 0.1.0 wrote this library from the two files beside it. It read the feed twice, first with another id for one item.
test("sync corrects what the first release misread, though nothing has changed, and keeps the slugs", async () => {
  const dataDir = temporaryFolder();
  copyFileSync(fixture("library-0.1.0.db"), join(dataDir, LIBRARY_FILE));
  const { library, write, sync, rows, failures } = await libraryOf({}, dataDir);
  const site = await siteWith(readFileSync(fixture("feed.xml")));
  const issue = write("issue.md", readFileSync(fixture("issue.md")));
  for (const table of ["sources", "origins"]) {
    library.db.prepare(`UPDATE ${table} SET location = iif(location LIKE 'http%', ?, ?)`).run(site.url, issue);
  }
  const { call } = await clientOn(transportTo(library));
  const slugsOf = async (tool) => (await call(tool)).items.map(({ slug }) => slug);
  const [feedBefore, issueBefore] = [await slugsOf("list_feed_items"), await slugsOf("get_issue")];
  expect([feedBefore.length, issueBefore.length]).toEqual([3, 5]);

  await sync();
  expect(await slugsOf("get_issue")).toEqual(["pruning-plums", "storing-apples"]);
  const { items } = await call("list_feed_items");
  expect(items).toMatchObject([{ summary: "Cut the scion in winter." }, { title: "Releases of March 3" }]);
  expect(feedBefore).toEqual(expect.arrayContaining(items.map(({ slug }) => slug)));
  expect((await call("check_library_updates", { library: "ladder" })).titles).toEqual(["Ladder 2.1.0"]);

  const corrected = rows();
  await sync();
  expect([rows(), site.requests, failures]).toEqual([corrected, [200, 304], []]);
});
