import { expect, onTestFinished, test, vi } from "vitest";
import { HOUR, MINUTE } from "../../../src/common/time.ts";
import { watchLibrary } from "../../../src/library/sources/refresh.ts";
import { remove } from "../../../src/library/sources/remove.ts";
import { silentLog } from "../../temporary.ts";
import { clientOn, libraryOf, rss, siteWith, transportTo } from "../support.ts";

async function following(...titles) {
  const site = await siteWith(rss(titles.map((title) => ({ title }))));
  const shelf = await libraryOf();
  await shelf.add([site.url]);
  return { site, ...shelf };
}

test("a feed is re-read each hour, conditionally, and keeps the items that it drops", async () => {
  const { site, library, titles } = await following("First");
  const watch = watchLibrary(library.db, silentLog);
  onTestFinished(watch.stop);
  onTestFinished(() => vi.useRealTimers());
  const after = async (ms) => {
    await watch.settled();
    vi.setSystemTime(Date.now() + ms);
    await watch.settled();
  };
  await after(59 * MINUTE);
  expect(site.requests).toEqual([200]);
  await after(2 * MINUTE);
  expect(site.requests).toEqual([200, 304]);
  Object.assign(site, { etag: '"2"', body: rss([{ title: "Second" }]) });
  await after(HOUR);
  expect(titles()).toEqual(["First", "Second"]);
});

test.each([
  ["an error", { status: 503 }, /503/],
  ["a maintenance page", { body: "<html><title>Down</title><body><p>Back soon.</p></body></html>" }, /no longer/],
  ["too much", { body: Buffer.alloc(21 * 2 ** 20, " ") }, /20 MB/],
])("a feed that gives %s removes nothing", async (_, answer, cause) => {
  const { site, sync, add, titles, failures } = await following("First");
  Object.assign(site, { etag: '"2"' }, answer);
  await sync();
  await add([site.url]);
  expect(failures).toEqual(Array(2).fill({ location: site.url, cause: expect.stringMatching(cause) }));
  expect(titles()).toEqual(["First"]);
});

test("a message about a private feed leaves its token out", async () => {
  const { site, add, failures } = await following("First");
  site.status = 404;
  await add([`${site.url}?token=hush`, site.url.replace("//", "//me:hush@"), "blog.example/feed?token=hush"]);
  expect(failures).toHaveLength(3);
  expect(JSON.stringify(failures)).not.toContain("hush");
});

test("list_feed_items merges feeds by date, and a release is found by its link", async () => {
  const release = { title: "v1.2.0", date: "2024-02-01", link: "https://code.example/acme/widgets/releases/v1.2.0" };
  const { library } = await libraryOf({
    "a.rss": rss([
      { title: "March", date: "2024-03-01" },
      { title: "January", date: "2024-01-01" },
    ]),
    "b.rss": rss([release, { title: "Undated" }]),
    "c.md": "# Not from a feed\n\nText.",
  });
  const { call } = await clientOn(transportTo(library));
  expect((await call("list_feed_items")).titles).toEqual(["Undated", "March", "v1.2.0", "January"]);
  expect((await call("check_library_updates", { library: "widgets" })).items).toMatchObject([
    { title: "widgets v1.2.0", version: "1.2.0" },
  ]);
});

const TOKEN = "hush-0123456789";

test.each([
  ["page", `<html><title>Plans</title><p>News, and <a href="?p=2&amp;feed_token=${TOKEN}">more</a>.</p></html>`],
  ["feed", rss([{ title: "Plans", link: "?id=7#top" }]).replace("7#", `7&amp;feed_token=${TOKEN}#`)],
])("a private %s's token is stored in its address alone, and reaches no result", async (_, body) => {
  const site = await siteWith(body);
  const { library, add, rows, warnings } = await libraryOf();
  await add([`${site.url}?id=7&feed_token=${TOKEN}`]);
  const { call } = await clientOn(transportTo(library));
  const { source, ...row } = rows()[0];
  expect(row.url.replace("#top", "")).toBe(`${site.url}?id=7`);
  expect(warnings).toEqual([expect.stringContaining("kept in clear")]);
  const stored = library.db.prepare("SELECT * FROM entries JOIN texts ON entry_id = id").all();
  const shown = [await call("get_article", { slug: "plans" }), library.search("plans"), warnings, stored];
  expect(JSON.stringify(shown)).not.toContain(TOKEN);
});

test("a feed is removed by its address as the list shows it, unless that fits two", async () => {
  const site = await siteWith(rss([{ title: "First" }]));
  const { library, add } = await libraryOf();
  await add([`${site.url}?team=a`, `${site.url}?team=b`]);
  await expect(remove(library.db, `${site.url}?…`)).rejects.toThrow(/Several/);
  await expect(remove(library.db, `${site.url}?token=${TOKEN}`)).rejects.toThrow(`"${site.url}?…"`);
  expect(await remove(library.db, `${site.url}?team=a`)).toBe(1);
  expect(await remove(library.db, `${site.url}?…`)).toBe(1);
});
