import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NotAFeedError } from "../../src/readers/read.ts";
import { ESSAY, entryOf, read } from "./support.ts";

function rss(...items: string[]) {
  const channel = `<title>Blog</title><link>https://a.example/blog/</link>${items.map((item) => `<item>${item}</item>`).join("")}`;
  return `<?xml version="1.0"?><!-- made today --><rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel>${channel}</channel></rss>`;
}
const atom = (entry: string, title = "Blog") =>
  `<feed xmlns="http://www.w3.org/2005/Atom"><title>${title}</title><entry>${entry}</entry></feed>`;
const keysOf = async (...items: string[]) => (await read(rss(...items), "/f.xml")).entries.map(({ key }) => key);

describe("a feed", () => {
  it.each([
    rss(
      "<title>Flows &amp; co</title><link>/p/1</link><pubDate>Wed, 04 Mar 2026 10:00 GMT</pubDate><description>&lt;p&gt;Cold.&lt;/p&gt;</description>",
    ),
    atom(
      '<title type="html">&lt;b&gt;Flows&lt;/b&gt; &amp;amp; co</title><link rel="edit" href="/e"/><link href="../p/1"/><updated>2026-03-04T10:00:00Z</updated><summary>Cold.</summary>',
    ),
    `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"><channel><title>Blog</title></channel>
      <item><title>Flows &amp; co</title><link>https://a.example/p/1</link><dc:date>2026-03-04</dc:date><description>Cold.</description></item></rdf:RDF>`,
    JSON.stringify({
      version: "https://jsonfeed.org/version/1.1",
      title: "Blog",
      items: [
        { id: 1, title: "Flows & co", url: "/p/1", date_published: "2026-03-04T10:00:00Z", content_text: "Cold." },
      ],
    }),
  ])("reads the same in each format, whatever its name and type: %#", async (text) => {
    expect(await read(text, "https://a.example/blog/feed", { contentType: "text/html" })).toMatchObject({
      format: "feed",
      warnings: [],
      entries: [
        { kind: "resource", title: "Flows & co", url: "https://a.example/p/1", date: "2026-03-04", summary: "Cold." },
      ],
    });
  });

  it("gives an article where it holds the whole text", async () => {
    const item = `<title>Caches</title><guid>https://a.example/p/1</guid><category>Deep Dives</category><description>Short.</description>
      <content:encoded><![CDATA[<p>${ESSAY} <a href="2">Next</a></p>]]></content:encoded>`;
    expect(await entryOf(rss(item), "/f.rss")).toMatchObject({
      kind: "article",
      url: "https://a.example/p/1",
      category: "deep-dives",
      summary: "Short.",
      body: `${ESSAY} [Next](https://a.example/p/2)`,
    });
  });

  it("keeps angle brackets that are text", async () => {
    const item = "<title>List&lt;String&gt;</title><description>Use Flow&lt;T&gt; here.</description>";
    expect(await entryOf(rss(item), "/f.rss")).toMatchObject({ title: "List<String>", summary: "Use Flow<T> here." });
  });

  it("names an untitled item by its first sentence", async () => {
    expect((await entryOf(rss("<description>It is out. Get it now.</description>"), "/f.rss"))?.title).toBe(
      "It is out.",
    );
  });

  it("files a feed of releases under releases", async () => {
    expect((await entryOf(atom("<title>2.1</title>", "Release notes from coil"), "/f.atom"))?.category).toBe(
      "releases",
    );
  });

  it("keeps an item's key when it is edited", async () => {
    expect(await keysOf("<guid>7</guid><title>A</title>")).toEqual(await keysOf("<guid>7</guid><title>B</title>"));
    expect(await keysOf("<link>/1</link><title>A</title>")).toEqual(await keysOf("<link>/1</link><title>B</title>"));
  });

  it("gives each distinct item a key of its own, in any order", async () => {
    const item = fc.tuple(
      fc.constantFrom("", "<guid>same</guid>"),
      fc.constantFrom("", "<link>/1</link>", "<link>/2</link>"),
    );
    const property = fc.asyncProperty(fc.array(item, { minLength: 1 }), async (parts) => {
      const items = parts.map((part, index) => `<title>Post ${index}</title>${part.join("")}`);
      const keys = await keysOf(...items, ...items);
      expect(new Set(keys).size).toBe(items.length);
      expect(await keysOf(...items.toReversed())).toEqual(keys.toReversed());
    });
    await fc.assert(property, { numRuns: 30 });
  });

  it("reports doubtful dates once", async () => {
    const items = [1, 2, 3].map((day) => `<title>Post ${day}</title><pubDate>0${day}/04/2026</pubDate>`);
    const { entries, warnings } = await read(rss(...items), "/f.rss");
    expect(entries.map(({ date }) => date)).toEqual([null, null, null]);
    expect(warnings).toEqual([expect.stringContaining("01/04/2026"), expect.stringContaining("2 more dates")]);
  });

  it("may have no items", async () => {
    expect(await read(rss(), "/f.rss")).toEqual({
      format: "feed",
      entries: [],
      warnings: ["The feed has no items yet."],
    });
  });

  it("expands no entity that it defines itself", async () => {
    const text = `<!DOCTYPE rss [<!ENTITY big "boom">]>${rss("<title>&big;</title>").replace(/<\?.*?>/, "")}`;
    expect((await entryOf(text, "/f.xml"))?.title).toBe("&big;");
  });

  it("splits each item when it is a feed of issues", async () => {
    const issue = (n: number) =>
      `<guid>${n}</guid><title>Weekly ${n}</title><description><![CDATA[<h2>Videos</h2><ul><li><a href="/v">Flows</a></li></ul>]]></description>`;
    const { entries } = await read(rss(issue(2), issue(1)), "/f.rss", { as: "issue" });
    expect(entries.map(({ kind, key }) => `${kind} ${key}`)).toEqual([
      "issue 2",
      "resource 2 https://a.example/v",
      "issue 1",
      "resource 1 https://a.example/v",
    ]);
  });

  it("is refused when it is cut off or broken", async () => {
    await expect(read(rss("<title>A</title>").slice(0, -20), "/f.xml")).rejects.toThrow(/cut off/);
    await expect(read('{"version": "https://jsonfeed.org/version/1", "items": [{}', "/f.json")).rejects.toThrow(
      /JSON is broken/,
    );
  });

  it("is told from other data, which a folder walk may skip", async () => {
    await expect(read('{"name": "app"}', "/package.json")).rejects.toThrow(NotAFeedError);
    await expect(read("<project><rss/></project>", "/pom.xml")).rejects.toThrow(NotAFeedError);
    await expect(read("Not found", "/news.rss")).rejects.not.toBeInstanceOf(NotAFeedError);
  });
});
