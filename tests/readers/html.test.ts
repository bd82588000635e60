import { describe, expect, it } from "vitest";
import { ESSAY, entryOf, itemsOf, read } from "./support.ts";

const page = (html: string, url?: string) => entryOf(html, "/site/page.HTML", { url });

describe("an HTML page", () => {
  it("gives its text and fields, without the site around it", async () => {
    const entry = await page(`<!DOCTYPE html><html><head><title>Caf&eacute; flows | Example</title>
      <meta name="Description" content="In short."><meta property="article:published_time" content="2026-03-04T10:00Z">
      <link rel="canonical" href="https://a.example/p/"><style>p { color: red }</style><script>track("<p>")</script></head>
      <body><header><h1><a href="/">Example</a></h1></header><nav>Home</nav><div class="cookie-banner">Accept</div>
      <main><article><h1>Café flows</h1><p>See <a href="../q(1)">the <b>next</b></a> one.<img src="x.png"></p></article>
      </main><aside>Popular</aside><footer>Imprint</footer></body></html>`);
    expect(entry).toMatchObject({
      title: "Café flows",
      body: "See [the **next**](https://a.example/q%281%29) one.",
      summary: "In short.",
      date: "2026-03-04",
      url: "https://a.example/p/",
    });
  });

  it("does not take the site's name for its title", async () => {
    const entry = await page(
      "<title>Streams - Acme Docs</title><header><h1>Acme docs</h1></header><main><p>Text.</main>",
    );
    expect(entry?.title).toBe("Streams");
  });

  it("is found among unmarked boxes", async () => {
    const menu = Array.from({ length: 12 }, (_, n) => `<a href="/${n}">Menu entry ${n}</a>`).join(" ");
    const entry = await page(
      `<title>Caches</title><div id="l">${menu}</div><div id="r"><p>${ESSAY}</p><p>${ESSAY}</p></div>`,
    );
    expect(entry).toMatchObject({ title: "Caches", body: `${ESSAY}\n\n${ESSAY}` });
  });

  it.each([
    "<h1>Flows</h1><p>See <a href=https://a.example/>this</a>.",
    '<HTML><HEAD><TITLE>Flows</TITLE></HEAD><BODY><P>See <A HREF="https://a.example/">this</A>.</BODY></HTML>',
    '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><head><title>Flows</title><script src="a"/></head><body><form><p>See <a href="https://a.example/">this</a>.</p></form></body></html>',
  ])("may be a fragment, upper case or XHTML: %s", async (html) => {
    expect(await page(html)).toMatchObject({ title: "Flows", body: "See [this](https://a.example/)." });
  });

  it("keeps code, identifiers, lists and tables", async () => {
    const entry = await page(`<main><h2>Use<a href="#use">¶</a></h2><p>MAX_VALUE</p>
      <pre><code class="language-kotlin"><span class="comment">// a \`\`\`</span><br>val a: List&lt;Int&gt;</code></pre>
      <ol start="3"><li>c<ul><li>d</li></ul></li><li>e</li></ol>
      <table><tr><th>Key</th><th>Use</th></tr><tr><td><code>a</code></td><td>b|c</td></tr></table></main>`);
    expect(entry?.body.split("\n\n")).toEqual([
      "## Use",
      "MAX_VALUE",
      "````kotlin\n// a ```\nval a: List<Int>\n````",
      "3. c\n   - d\n4. e",
      "| Key | Use |\n| --- | --- |\n| `a` | b\\|c |",
    ]);
  });

  it("drops a link that is not a web address", async () => {
    expect((await page('<p><a href="javascript:go()">Go</a> on</p>'))?.body).toBe("Go on");
  });

  it("is known by its contents or its content type", async () => {
    const title = "Flows";
    expect(await entryOf("<!doctype html><title>Flows</title><p>Text", "https://a.example/feed.xml")).toMatchObject({
      title,
    });
    expect(await entryOf("<h1>Flows</h1>Text", "https://a.example/", { contentType: "text/html" })).toMatchObject({
      title,
    });
  });

  it("keeps its words when it is nested without end", async () => {
    expect(await page(`<title>Deep</title>${"<div><b>".repeat(20_000)}Found`)).toMatchObject({
      title: "Deep",
      body: "Found",
    });
  });

  it("keeps its headings, code and words when it is too long for a DOM", async () => {
    const opening = "<title>Long</title><h2>Use</h2><p>One\nline.</p><pre>if (a &lt; b)\n  <b>go</b>()</pre>";
    const { body } = await page(opening + `<p>${ESSAY}</p>`.repeat(2000));
    expect(body.split("\n\n", 4)).toEqual(["## Use", "One line.", "```\nif (a < b)\n  go()\n```", ESSAY]);
  });

  it("keeps its links when only embedded images make it long", async () => {
    const image = `<img src="data:image/png;base64,${"QUJD".repeat(1_000_000)}">`;
    expect((await page(`<p><a href="https://a.example/">Go</a>${image}</p>`))?.body).toBe("[Go](https://a.example/)");
  });

  it.each([
    "<code>a()</code><code>b()</code><button>copy</button>",
    '<code><div class="line"><div>a()</div></div><div class="line"><div>b()</div></div></code>',
    '<span class="linenos">1</span>a()\n<span class="linenos">2</span>b()',
  ])("gives code line by line, without what stands beside it: %s", async (code) => {
    expect((await page(`<main><pre>${code}</pre></main>`))?.body).toBe("```\na()\nb()\n```");
  });

  it("takes no button into its title, and no title for its summary", async () => {
    const head = '<title>Flows</title><meta name="description" content="Flows">';
    expect(await page(`${head}<main><h1>Flows <button>Copy link</button></h1><p>They wait.</p></main>`)).toMatchObject({
      title: "Flows",
      summary: "They wait.",
    });
  });

  it("is refused when scripts draw it", async () => {
    await expect(read('<html><title>App</title><div id="root"></div>', "/a.html")).rejects.toThrow(/scripts/);
  });

  it("splits as an issue, from an e-mail's tables or from linked cards", async () => {
    const items = await itemsOf(
      `<html><title>Weekly 9</title><table><tr><td><h2>Articles</h2></td></tr>
      <tr><td><table><tr><td><a href="https://a.example/1">Cold flows</a> — Why they wait.</td></tr></table></td></tr>
      <tr><td><h2>Videos</h2><a href="/2"><h3>Hot flows</h3><p>Why they never end.</p></a></td></tr>
      <tr><td><a href="https://a.example/u">Unsubscribe</a></td></tr></table>`,
      "/9.html",
      "https://a.example/9",
    );
    expect(items).toMatchObject([
      { title: "Cold flows", url: "https://a.example/1", summary: "Why they wait.", category: "articles" },
      { title: "Hot flows", url: "https://a.example/2", summary: "Why they never end.", category: "talks" },
    ]);
  });
});
