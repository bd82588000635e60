import { describe, expect, it } from "vitest";
import { itemsOf, read } from "./support.ts";

const link = (title: string, style = "") =>
  `<a href="https://a.example/${title.replace(/\W/g, "")}" style="${style}">${title}</a>`;
const row = (html: string) => `<table><tr><td style="font-size: 14px"><div>${html}</div></td></tr></table>`;
const story = (title: string) =>
  row(
    `<div>${link(title, "font-size: 16px; font-weight: bold")}</div><div>What ${title} is all about, in a sentence.</div>`,
  );
const shown = (items) => items.map(({ category, title }) => `${category}: ${title}`);
const titlesOf = async (...source: Parameters<typeof itemsOf>) => (await itemsOf(...source)).map(({ title }) => title);

describe("a newsletter that is laid out in tables", () => {
  const section = (name: string) => row(`<span style="font-size: 18px; font-weight: bold">${name}</span>`);
  const html = [
    '<div style="display:none">A preview of this week</div>',
    row(link("View in web browser")),
    row('<div><span style="font-size: 20px; font-weight: bold">605</span></div><div>January 14th, 2026</div>'),
    section("Articles & Tutorials"),
    story("Share code between apps"),
    row('<span style="font-size: 12px; font-style: italic">Sponsored</span>'),
    story("Buy our builds"),
    story("Subscribe to flows safely"),
    story("Place a sponsored post"),
    section("Libraries & Code"),
    story("Pebble"),
    section("Jobs"),
    story("Mobile engineer").replace("</a></div>", '</a></div><div style="font-weight: bold">Acme, remote</div>'),
    ["POST A JOB", "SPONSORED POST", "PATREON", "MERCHANDISE", "TWITTER"].map((words) => row(link(words))).join(""),
    row(`Weekly | 1 Pier Road<br>${link("Unsubscribe pat@home.example")}`),
    row(`${link("Update Profile")} | ${link("Mailer Data Notice")}`),
    row(link("Try our mailer for free today!")),
  ].join("");
  const feed = `<rss version="2.0"><channel><item><title>Weekly 605</title><pubDate>14 Jan 2026</pubDate><description><![CDATA[${html}]]></description></item></channel></rss>`;

  it.each([
    ["/605.html", `<html><title>Weekly 605</title>${html}`],
    [
      "/605.eml",
      `From: a@a.example\nTo: pat@home.example\nSubject: Weekly 605\nDate: 15 Jan 2026 01:00 +0000\nContent-Type: text/html\n\n${html}`,
    ],
    ["/feed.xml", feed],
  ])("gives its real items only, as %s", async (name, text) => {
    const [issue, ...items] = (await read(text, name, { as: "issue" })).entries;
    expect(issue).toMatchObject({
      title: "Weekly 605",
      date: "2026-01-14",
      summary: expect.stringMatching(/^Share code between apps ·/),
    });
    expect(shown(items)).toEqual([
      "articles: Share code between apps",
      "articles: Subscribe to flows safely",
      "Libraries & Code: Pebble",
      "jobs: Mobile engineer",
    ]);
    expect(items.at(-1).summary).toBe("What Mobile engineer is all about, in a sentence.");
  });
});

it("a mailing service's archive page gives its real items only", async () => {
  const item = (title: string) =>
    `<a href="https://a.example/${title}"><span style="font-size:16px"><strong>${title}</strong></span></a><br>\n<span style="font-size:14px">All about ${title}.</span><br>\n<a href="a.example.com"><strong>a.example.com</strong></a><br>\n<br>`;
  const section = (name: string, ...titles: string[]) =>
    `<div><div><p><br><img src="i.png"><br><strong><span style="font-size:11px">${name}</span></strong></p></div><div><br>${titles.map(item).join("")}</div></div>`;
  const menu = (name: string, ...entries: string[]) =>
    `<li><a href="#">${name}</a><ul>${entries.map((entry) => `<li>${link(entry)}</li>`).join("")}</ul></li>`;
  const html = `<html><title>Weekly #386</title><div><ul><li>${link("Subscribe")}</li>${menu("Share", "Twitter", "Copy it")}<li>${link("Past Issues")}</li></ul><ul><li>${link("RSS")}</li>${menu("Translate", "English", "Suomi")}</ul></div>
    <h1>ISSUE #386</h1><div>24th of December 2026<br>&nbsp;</div>
    ${section("Announcements", "Amper", "Koin")}${section("Articles", "Cucumber")}${section("Sponsored", "Ads", "Offers")}${section("Libraries", "Diktat")}
    <p><u><strong>Contribute</strong></u></p><p>We rely on sponsors. <a href="mailto:a@a.example">Contact us</a>.</p><p>${link("Thanks to Acme for their support!")}</p>`;
  const [issue, ...items] = (
    await read(html, "https://list.example/weekly-386", { as: "issue", url: "https://list.example/weekly-386" })
  ).entries;
  expect(issue.date).toBe("2026-12-24");
  expect(issue.body).not.toMatch(/Suomi|Past Issues/);
  expect(shown(items)).toEqual([
    "Announcements: Amper",
    "Announcements: Koin",
    "articles: Cucumber",
    "Libraries: Diktat",
  ]);
  expect(items.map(({ summary }) => summary)).toEqual(items.map(({ title }) => `All about ${title}.`));
});

it.each([
  (name: string) => `<div style="font-size: 1.5em">${name}</div>`,
  (name: string) => `<font size="5">${name}</font><br>`,
  (name: string) => `<p class="section-title">${name}</p>`,
  (name: string) => `<table><tr><td style="font-weight:700">${name}</td></tr></table>`,
])("a heading that is made by style is a section: %#", async (heading) => {
  const html = `<html>${heading("Tools")}${story("Pebble")}${heading("Videos")}${story("Tiles")}<p style="font-size: 12px"><b>Shorter ones</b></p>${story("Logs")}`;
  const items = await itemsOf(html, "/9.html");
  expect(shown(items)).toEqual(["Tools: Pebble", "talks: Tiles", "talks: Logs"]);
});

describe("a sponsor's label", () => {
  const [one, ad, two] = ["One", "Ad", "Two"].map((name) => `[${name} story](https://a.example/${name})`);
  it.each([
    `## News\n\n${one}: First.\n\n**Sponsored**\n\n${ad}: Buy.\n\n${two}: Second.`,
    `## News\n\n- ${one}\n\n*Advertisement*\n\n- ${ad}\n- ${two}`,
    `## News\n\n### ${one}\n\nFirst.\n\nSPONSORED\n\n### ${ad}\n\nBuy.\n\n[Start your trial](https://a.example/Ad)\n\n### ${two}\n\nSecond.`,
    `## News\n\n### ${one}\n\nFirst.\n\n### Sponsored\n\n### ${ad}\n\nBuy.\n\n### ${two}\n\nSecond.`,
    `## News\n\n${one}\n\nFirst.\n\n${ad}\n\nSponsored\n\nBuy.\n\n${two}\n\nSecond.`,
    `## News\n\n- ${one}\n- Sponsored: ${ad}\n- ${two}`,
    `## News\n\n- ${one}\n\n## From our sponsors\n\n### ${ad}\n\nBuy.\n\n### ${ad}\n\nAgain.\n\n## More\n\n- ${two}`,
    `${one}: First.\n\n**Sponsored by Acme**\n\nBuilds are slow. Ours are not.\n\n${two}: Second.`,
  ])("takes out its advertisement and nothing else: %j", async (text) => {
    expect(await titlesOf(text)).toEqual(["One story", "Two story"]);
  });
});

it("menus of links are no items, and one line break is enough between two items", async () => {
  const links = (...titles: string[]) => titles.map((title) => link(title));
  const item = (title: string) => `<b>${link(title)}</b><br>What ${title} is about, in a sentence.<br>`;
  const html = `<html><title>Tides - a weekly letter</title><div>Translate: ${links("Deutsch", "Suomi").join(" ")}</div><h2>Issue #12</h2>
    ${item("First")}${item("Second")}<i>SPONSORED</i><br>${item("Buy")}${item("Third")}<p>${link("« Issue #11")}</p>
    <h3>Share this issue</h3><p>${link("Facebook")}</p><p>${link("Signal")}</p><h3>Past issues</h3><ul><li>${link("Tides 9: maps")}</li></ul>`;
  const { entries } = await read(html, "/a.html", { as: "issue" });
  expect(entries.map(({ title }) => title)).toEqual(["Tides Issue #12", "First", "Second", "Third"]);
});

it("an item keeps its only link, even if that is worded like furniture", async () => {
  const text =
    "## News\n\n### Tiles are free\n\nThe maps team has opened its tile server to everyone.\n\n[View on Twitter](https://a.example/1)";
  expect(await itemsOf(text)).toMatchObject([{ url: "https://a.example/1" }]);
});

it("the text version of a mail has sections of any name", async () => {
  const section = (name: string, title: string) =>
    `${name}\n\n${title} (https://a.example/${name})\nWhat it is about.\na.example.com\n\n`;
  const text = `Weekly 9\n\n${section("Announcements", "Amper update")}${section("Sponsored", "Buy things")}${section("Articles", "Cold flows")}`;
  expect(shown(await itemsOf(text, "/9.txt"))).toEqual(["Announcements: Amper update", "articles: Cold flows"]);
});

it("an item that only sounds like furniture stays", async () => {
  const html = `<h2>Talk</h2><ul><li>Reddit<ul><li>${link("Why tiles")}</li></ul></li></ul><h2>Articles</h2><p>${link("Preferences DataStore")}</p><p>Where to keep settings.</p><p>${link("Cold flows")}</p><p>When to unsubscribe from a flow.</p><p>${link("Translate your app")}: Plurals and more.</p>`;
  const items = await itemsOf(`From: a@a.example\nSubject: 9\nContent-Type: text/html\n\n${html}`, "/9.eml");
  expect(items.filter(({ url }) => url).map(({ title }) => title)).toEqual([
    "Why tiles",
    "Preferences DataStore",
    "Cold flows",
    "Translate your app",
  ]);
});

it("a linked heading is an item beside those under it, unless it only names a section or a list", async () => {
  const text = `## [Videos](https://a.example/videos)\n\n### [Harbour Conf](https://a.example/conf)\n\nAll talks are online.\n\n- [Tiles](https://a.example/1)\n\n### [Open proposals](https://a.example/pulls)\n\n- [Logs](https://a.example/2)`;
  expect(await itemsOf(text)).toMatchObject([
    { title: "Harbour Conf", url: "https://a.example/conf", summary: "All talks are online.", category: "talks" },
    { title: "Tiles" },
    { title: "Logs" },
  ]);
});

it.each([
  '<img src="https://a.example/c.png" width=500>',
  '<p align="center"><a href="https://a.example/c"><img src="https://a.example/c.png"></a></p>',
  '<iframe src="https://a.example/v"></iframe>',
  "![Cover](https://a.example/c.png)",
])("a picture is not an item's summary: %s", async (picture) => {
  const items = await itemsOf(`## Articles\n\n### [Tiles](https://a.example/1)\n\n${picture}\n\nHow to keep them.`);
  expect(items).toMatchObject([{ title: "Tiles", summary: "How to keep them." }]);
});

it.each([
  ["Issue 41 · March 8, 2026", "2026-03-08"],
  [`${"A greeting.\n\n".repeat(8)}Sunday, 8 March 2026`, "2026-03-08"],
  ["## Articles\n\n- [Issue 12 was fixed on 8 March 2026](https://a.example/1)", null],
])("an issue's stated date is found: %j", async (text, date) => {
  expect((await read(`# Weekly\n\n${text}`, "/w.md", { as: "issue" })).entries[0].date).toBe(date);
});

describe("an issue from another mailer", () => {
  const page = "/issues/2026-03-02.html";

  it("has no item for a share button, whichever site it names", async () => {
    const buttons = [link("Share on Hacker News"), link("Copy link"), '<a href="mailto:?body=a">Email</a>'];
    const list = buttons.map((each) => `<li>${each}</li>`).join("");
    const html = `<h2>Articles</h2>${story("Share on Android with intents")}<ul>${list}</ul>`;
    expect(await titlesOf(html, page)).toEqual(["Share on Android with intents"]);
  });

  it.each(["SPONSOR", "(sponsored)", "· <i>Sponsored</i>"])(
    "leaves out an item with %s after its title",
    async (tag) => {
      const items = `<p>${link("Rocket")} ${tag}<br>Try it for free.</p><p>${link("Funding")}: Sponsored work pays.</p>`;
      expect(await titlesOf(`<h2>Articles</h2>${story("Maps")}${items}`, page)).toEqual(["Maps", "Funding"]);
    },
  );

  it.each([
    ["a style sheet", 'class="wide band"'],
    ["the font shorthand", 'style="font: 700 1.4em Arial"'],
  ])("has sections that are styled by %s", async (_, look) => {
    const sheet = "<style>@media print { .a { top: 0 } .band { font-size: 9px } } td.band { font-size: 22px }</style>";
    const section = (name: string) => `<table><tr><td ${look}>${name}</td></tr></table>`;
    const html = sheet + section("Articles") + story("Maps") + section("Jobs") + story("Engineer");
    expect(shown(await itemsOf(html, page))).toEqual(["articles: Maps", "jobs: Engineer"]);
  });

  it("does not take a picture's caption for a summary", async () => {
    const picture = '<figure><img src="a.png"><figcaption>Cover</figcaption></figure>';
    const [item] = await itemsOf(`## Articles\n\n### [Logs](https://a.example/l)\n\n${picture}\n\nLess noise.`);
    expect(item.summary).toBe("Less noise.");
  });
});
