import { describe, expect, it } from "vitest";
import { unreadableKindOf } from "../../src/readers/format.ts";
import { outgoingLinks } from "../../src/readers/html/links.ts";
import { PlaceholderError } from "../../src/readers/read.ts";
import { ESSAY, entryOf, read } from "./support.ts";

const feedOf = (title: string, html: string) =>
  `<rss version="2.0"><channel><item><title>${title}</title><guid>day</guid><link>https://a.example/day</link><pubDate>16 Dec 2026</pubDate><description><![CDATA[${html}]]></description></item></channel></rss>`;

describe("a page that stands in for the document", () => {
  it.each([
    [/sign-in/, '<title>Acme</title><form><input name="u"><input type="PASSWORD"></form>'],
    [/sign-in/, '<title>Sign in - Acme Accounts</title><h1>Welcome</h1><input type="email"><button>Next</button>'],
    [/sign-in/, '<title>Log in</title><p>This wiki is private.</p><p><a href="/sso">Continue with SSO</a></p>'],
    [
      /redirects/,
      '<meta http-equiv="Refresh" content="0; URL=/new/"><title>Old guide</title><a href="/new/">/new/</a>',
    ],
    [/redirects/, '<title>Redirecting…</title><script>location.href = "/new"</script><p>One moment.</p>'],
    [/redirects/, '<title>Guide</title><p>This page has moved to <a href="/new">a new place</a>.</p>'],
    [/JavaScript/, "<title>Wiki</title><div>Please turn on JavaScript and reload the page.</div>"],
    [/JavaScript/, "<title>App</title><p>You need to enable JavaScript to run this app.</p>"],
    [/JavaScript/, "<title>Just a moment...</title><p>Checking your browser before accessing the wiki.</p>"],
    [/JavaScript/, '<title>App</title><noscript>Sorry.</noscript><div id="app">Loading…</div>'],
  ])("is refused: %s %s", async (cause, html) => {
    const error = await read(`<html>${html}`, "/a.html").catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PlaceholderError);
    expect(error.message).toMatch(cause);
  });

  it.each([
    '<header><input type="password"></header><main><h1>Tides</h1><p>High at noon.</p></main>',
    '<main><h1>Sign in</h1><p>Open the app, and <a href="/login">sign in</a> with your badge.</p></main>',
    `<main><h1>Log in</h1><p>${ESSAY}</p><input type="password"></main>`,
    "<main><h1>WebView</h1><p>The map view needs JavaScript, so set javaScriptEnabled on its settings.</p></main>",
    '<meta http-equiv="refresh" content="300"><main><h1>Status</h1><p>All boats sail.</p></main>',
  ])("is not confused with a real one: %s", async (html) => {
    expect((await read(`<html>${html}`, "/a.html")).entries).toHaveLength(1);
  });
});

it.each([
  '<div><ul role="tablist"><li role="tab">Staging</li><li role="tab">Production</li></ul><div><div role="tabpanel">stage.example</div><div role="tabpanel" hidden>prod.example</div></div></div>',
  '<div class="tabbed-set"><div class="tabbed-labels"><label>Staging</label><label>Production</label></div><div class="tabbed-content"><div class="tabbed-block">stage.example</div><div class="tabbed-block">prod.example</div></div></div>',
])("a published page's tabs keep their labels: %s", async (tabs) => {
  expect((await entryOf(`<html><main>${tabs}</main>`, "/a.html")).body).toBe(
    "**Staging:**\n\nstage.example\n\n**Production:**\n\nprod.example",
  );
});

it("a page gives its links and the feeds that it declares", async () => {
  const html = `<html><base href="/docs/"><link type="application/atom+xml" rel=alternate href='feed?a=1&amp;b=2'><link rel="alternate" hreflang="de" href="/de">
    <nav><A HREF=a#top>A</A><a href="a">A</a><a href="mailto:a@a.example">M</a></nav><!-- <a href="old"> --><p>Text.</p>`;
  expect(outgoingLinks(html, "https://a.example/x")).toEqual(["https://a.example/docs/a"]);
  expect((await read(html, "https://a.example/x")).declaredFeeds).toEqual(["https://a.example/docs/feed?a=1&b=2"]);
});

it("an OPML file lists its feeds", async () => {
  const opml =
    '<opml><body><outline text="a > b"><outline title="Q&A" xmlUrl="https://a.example/f?a&amp;b"/><outline xmlurl="feed://b.example/f"/><outline xmlUrl="file:///etc/x"/></outline></body></opml>';
  expect(await read(opml, "/a.xml")).toMatchObject({
    entries: [],
    listedFeeds: ["https://a.example/f?a&b", "https://b.example/f"],
  });
  await expect(read("<opml><body/></opml>", "/a.opml")).rejects.toThrow(/no feeds/);
});

it("a document that Dove can't read is told from a file that is no document", () => {
  expect(["a.XLSX", "a.odt", "a.kt", "a.png", "a.docx"].map(unreadableKindOf)).toEqual([
    "xlsx",
    "odt",
    undefined,
    undefined,
    undefined,
  ]);
});

it.each([
  [
    'submitted by <a href="https://a.example/u"> /u/pat </a> to <a href="https://a.example/r">r/maps</a><br><a href="https://a.example/l">[link]</a> <a href="https://a.example/c">[comments]</a>',
    "",
  ],
  ['<a href="https://a.example/c">Comments</a>', ""],
  ["<p>Article URL: https://a.example/1</p><p>Points: 3</p><p># Comments: 0</p>", ""],
  [
    '<p>Tiles, cached</p><p><a href="https://a.example/1">Continue reading on Harbour Engineering, our blog »</a></p>',
    "Tiles, cached",
  ],
  ['<p>Tiles are cached [&#8230;] <a href="https://a.example/1">Read more</a></p>', "Tiles are cached…"],
  [
    '<p>The post <a href="https://a.example/1">Tiles</a> appeared first on <a href="https://a.example/">Harbour</a>.</p>',
    "",
  ],
  ["Tiles are cached. Continue reading...", "Tiles are cached."],
  ["The patch submitted by Pat lets you read more rows.", "The patch submitted by Pat lets you read more rows."],
  ["Read more rows with one query.", "Read more rows with one query."],
])("a feed's boilerplate is no summary: %s", async (html, summary) => {
  expect((await entryOf(feedOf("Tiles", html), "/feed.xml")).summary).toBe(summary);
});

describe("a feed's item that lists releases", () => {
  const list = (...names: string[]) =>
    `<ul>${names.map((name, n) => `<li><a href="https://a.example/r#${n}">${name}</a></li>`).join("")}</ul>`;

  it("gives an entry for each, whose key does not depend on its place", async () => {
    const names = ["Room Version 2.9.0", "Car App Version 1.2.0-alpha02", "coil v3.1"];
    const { entries } = await read(feedOf("December 16, 2026", `<p>New today:</p>${list(...names)}`), "/feed.xml");
    expect(entries.map(({ title }) => title)).toEqual(["Room 2.9.0", "Car App 1.2.0-alpha02", "coil 3.1"]);
    expect(entries[0]).toMatchObject({
      kind: "resource",
      category: "releases",
      url: "https://a.example/r#0",
      date: "2026-12-16",
    });
    const later = await read(feedOf("December 16, 2026", list("Work Version 2.0.0", ...names)), "/feed.xml");
    expect(later.entries.slice(1).map(({ key }) => key)).toEqual(entries.map(({ key }) => key));
  });

  it.each([
    ["v2.0.0", list("core 2.0.0", "cli 2.0.0")],
    ["Nightly", list("Bump okhttp to 4.12.0", "Update coil to 3.1.0")],
    ["Our tools", `<p>${ESSAY}</p>${list("Room 2.9.0", "Coil 3.1.0")}`],
    ["Links", list("Room 2.9.0", "A tour of Coil", "Why tiles")],
  ])("is not confused with %s", async (title, html) => {
    expect((await read(feedOf(title, html), "/feed.xml")).entries).toMatchObject([{ title, key: "day" }]);
  });
});

it.each([
  [/sign-in/, '<h1>Session expired</h1><p>Please <a href="/login">log in</a> again to view this page.</p>'],
  [/sign-in/, "<h1>Acme Wiki</h1><p>You must be logged in to view this page.</p>"],
  [/redirects/, '<p>This guide now lives <a href="/n">here</a>.</p><script>window.location.replace("/n")</script>'],
])("refuses a notice with no form and no usual title: %s", async (cause, html) => {
  await expect(read(html, "/page.html")).rejects.toThrow(cause);
});

it("keeps a short page that tells how to sign in", async () => {
  const entry = await entryOf("<h1>Payslips</h1><p>Log in to view your payslip.</p>", "/page.html");
  expect(entry.summary).toBe("Log in to view your payslip.");
});

it.each([
  [
    '<p>Submitted by <a href="https://a.example/u">Ada</a> on Tue, 03/03/2026 - 10:00</p><p>It is open.</p>',
    "It is open.",
  ],
  ['<p><small>1 post - 1 participant</small></p><p><a href="https://a.example/t">Read full topic</a></p>', ""],
])("makes no summary of a forum's line about a post: %s", async (html, summary) => {
  expect((await entryOf(feedOf("Pier", html), "/f.xml")).summary).toBe(summary);
});
