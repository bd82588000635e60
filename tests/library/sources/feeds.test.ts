import { describe, expect, onTestFinished, test, vi } from "vitest";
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

describe("an item whose id changes", () => {
  const item = { title: "Tides", link: "https://blog.example/tides", date: "2025-03-01", id: "a" };
  const other = { title: "Knots", date: "2025-02-01", id: "k" };

  async function slugsAfter(before, after) {
    const { write, sync, rows } = await libraryOf({ "feed.rss": rss(before) });
    write("feed.rss", rss(after));
    await sync();
    return rows()
      .map(({ slug }) => slug)
      .sort();
  }

  test.each([
    ["nothing else", {}],
    ["its title", { title: "Reading the tides" }],
    ["its text", { text: "Corrected." }],
    ["its date", { date: "2025-04-04", text: "Corrected." }],
    ["its host", { link: "https://new.example/tides", text: "Corrected." }],
    ["its link", { link: "https://blog.example/?p=7" }],
  ])("and %s with it keeps its slug", async (_, change) => {
    expect(await slugsAfter([item, other], [{ ...item, id: "b", ...change }, other])).toEqual(["knots", "tides"]);
  });

  test("is a new item if it only shares its link and title with earlier ones", async () => {
    const daily = (day) => ({ ...item, id: day, date: `2025-03-0${day}` });
    expect(await slugsAfter([daily(2), daily(1)], [daily(3), daily(2)])).toHaveLength(3);
  });

  test("is a new item if it is the next release on the same page", async () => {
    expect(await slugsAfter([{ ...item, title: "App 1.0" }], [{ ...item, id: "b", title: "App 1.1" }])).toHaveLength(2);
  });

  test("stays out if it was removed", async () => {
    const { library, write, sync, titles } = await libraryOf({ "feed.rss": rss([item, other]) });
    await remove(library.db, "tides");
    write("feed.rss", rss([{ ...item, id: "b" }, other]));
    await sync();
    expect(titles()).toEqual(["Knots"]);
  });
});

test("items that are dated in the future come right after the newest real ones, with no date", async () => {
  const real = Array.from({ length: 25 }, (_, n) => ({ title: `Day${25 - n}`, date: `2024-01-${25 - n} UTC` }));
  const { library } = await libraryOf({ "a.rss": rss(real), "b.rss": rss([{ title: "Meetup", date: "2099-01-01" }]) });
  const { items } = await (await clientOn(transportTo(library))).call("list_feed_items", { limit: 30 });
  expect(items.slice(19, 22).map(({ title, date }) => [title, date])).toEqual([
    ["Day6", "2024-01-06"],
    ["Meetup", null],
    ["Day5", "2024-01-05"],
  ]);
});

test("an OPML file adds its feeds, but not from inside a folder", async () => {
  const [good, bad] = [await siteWith(rss([{ title: "First" }])), await siteWith("")];
  bad.status = 404;
  const outlines = [good.url, bad.url, "file:///a.rss"].map((url) => `<outline xmlUrl="${url}"/>`).join("");
  const opml = `<opml><body><outline text="Blogs">${outlines}</outline></body></opml>`;
  const { add, folder, rows, failures, skipped } = await libraryOf({ "a.opml": opml, "b.xml": opml });
  expect([good.requests, skipped]).toEqual([[], ["opml"]]);
  await add([`${folder}/a.opml`]);
  expect([rows(), failures]).toMatchObject([[{ title: "First", source: good.url }], [{ location: bad.url }]]);
});

test("a page that declares a feed says so", async () => {
  const head = '<link rel="alternate" type="application/atom+xml" href="/atom.xml"><title>Blog</title>';
  const site = await siteWith(`<html><head>${head}</head><body><p>Our posts.</p></body></html>`);
  const { add, warnings } = await libraryOf();
  await add([site.url]);
  expect(warnings).toEqual([expect.stringContaining(`dove library add ${new URL("/atom.xml", site.url)}`)]);
});
