import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { hashOf } from "../../../src/common/text.ts";
import { watchLibrary } from "../../../src/library/sources/refresh.ts";
import { remove } from "../../../src/library/sources/remove.ts";
import { sitemapLinks } from "../../../src/library/sources/site/listing.ts";
import { SiteScope } from "../../../src/library/sources/site/scope.ts";
import { silentLog } from "../../temporary.ts";
import { libraryOf, serving } from "../support.ts";

const page = (title, ...links) =>
  `<html><body><nav>${links.map((link) => `<a href="${link}">Go</a>`).join("")}</nav><main><h1>${title}</h1><p>All about ${title}.</p></main></body></html>`;
const sitemap = (...paths) => `<urlset>${paths.map((path) => `<url><loc>BASE${path}</loc></url>`).join("")}</urlset>`;
const moved = (status, location) => ({ status, headers: { location } });
const linked = () => ({ "/docs/": page("Home", "a", "b"), "/docs/a": page("Almonds"), "/docs/b": page("Basil") });

/** A route is a body, `{ status, headers }`, or a function that gives either. BASE stands for the site's address. */
async function siteOf(routes, options = {}) {
  const asked = [];
  const load = { now: 0, most: 0 };
  const base = await serving(async ({ url, headers }, response) => {
    load.most = Math.max(load.most, ++load.now);
    const route = (typeof routes[url] === "function" ? await routes[url](base) : routes[url]) ?? { status: 404 };
    load.now--;
    const body = typeof route === "string" ? route.replaceAll("BASE", base) : route.status ? "" : route;
    const etag = `"${hashOf(String(body))}"`;
    const status = route.status ?? (headers["if-none-match"] === etag ? 304 : 200);
    asked.push(`${status} ${url}`);
    response.writeHead(status, { etag, ...route.headers }).end(body);
  });
  const shelf = await libraryOf();
  await shelf.add([`${base}/docs/`], { site: true, ...options });
  return { ...shelf, base, routes, asked, load };
}

describe("a site's pages", () => {
  const sitemaps = {
    "/robots.txt": "Sitemap: BASE/maps/index.xml\nSitemap: http://other.example/map.xml",
    "/maps/index.xml":
      "<sitemapindex><sitemap><loc>BASE/maps/1.xml.gz</loc></sitemap><sitemap><loc>BASE/maps/index.xml</loc></sitemap></sitemapindex>",
    "/maps/1.xml.gz": (base) => gzipSync(sitemap("/docs/b", "/blog/c").replaceAll("BASE", base)),
  };
  const llms = {
    "/llms.txt": "# Site\n\n- [A](docs/a.md): Nuts\n- [C](BASE/blog/c)",
    "/docs/a.md": "# Nuts\n\nToast.",
  };

  test.each([
    ["llms.txt", { ...sitemaps, ...llms }, ["Nuts"]],
    ["sitemap index", { ...sitemaps, "/llms.txt": page("Not found", "/docs/a") }, ["Basil"]],
    ["undeclared sitemap", { "/docs/sitemap.xml": sitemap("/docs/a") }, ["Almonds"]],
    ["links", { "/sitemap.xml": sitemap("/blog/c"), "/llms.txt": { status: 500 } }, ["Almonds", "Basil", "Home"]],
  ])("are found by its %s", async (_, routes, wanted) => {
    const { titles, failures } = await siteOf({ ...linked(), "/blog/c": page("Cocoa"), ...routes });
    expect([titles(), failures]).toEqual([wanted, []]);
  });

  test("stay within its host, its path and robots.txt, also through redirects", async () => {
    const elsewhere = [];
    const other = await serving((request, response) => response.end(String(elsewhere.push(request.url))));
    const links = [
      "out",
      "away",
      "sneak",
      "old",
      "private/p",
      "/docs-old/x",
      `${other}/docs/`,
      "x/..%2f..%2fblog",
      "logo.png",
      "costs.xlsx",
    ];
    const { titles, asked, failures, warnings, skipped } = await siteOf({
      "/robots.txt": "User-agent: *\nDisallow: /\n\nUser-agent: dove\nDisallow: /docs/private/",
      "/docs/": page("Home", ...links, "index.html", "./?utm_source=x#top"),
      "/docs/index.html": page("Home"),
      "/docs/out": moved(302, "/blog/"),
      "/docs/away": moved(301, `${other}/docs/`),
      "/docs/sneak": moved(302, "/docs/private/p"),
      "/docs/old": moved(301, "new"),
      "/docs/new": page("New"),
    });
    expect([titles(), elsewhere, failures, skipped]).toEqual([["Home", "New"], [], [], ["xlsx"]]);
    expect(asked.filter((line) => /private|blog|-old|png|utm/.test(line))).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining("robots.txt keeps Dove from 2 addresses")]);
  });

  test("are fetched a few at a time, up to the limit, which a later run can raise", async () => {
    const names = Array.from({ length: 12 }, (_, n) => `p${n}`);
    const slow = (name) => () => new Promise((resolve) => setTimeout(resolve, 5, page(name)));
    const routes = {
      "/docs/": page("Home", ...names),
      ...Object.fromEntries(names.map((name) => [`/docs/${name}`, slow(name)])),
    };
    const { titles, warnings, load, sync, add, base, asked } = await siteOf(routes, { maxPages: 10 });
    expect(asked.filter((line) => line.startsWith("200"))).toHaveLength(10);
    expect(load.most).toBeLessThanOrEqual(4);
    expect(await sync()).toEqual({ added: 0, updated: 0, unchanged: 10, removed: 0 });
    expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/stopped at 10 pages.*--max-pages/)));
    await add([`${base}/docs/`], { site: true, maxPages: 13 });
    expect([titles().length, warnings.length]).toEqual([13, 2]);
  });

  test("are reached through a page that only redirects", async () => {
    const stub = '<html><head><meta http-equiv="refresh" content="0; url=a"></head><body>Redirecting…</body></html>';
    const { titles, failures, warnings } = await siteOf({ ...linked(), "/docs/": stub });
    expect([titles(), failures, warnings]).toEqual([["Almonds"], [], []]);
  });

  test("wait for Retry-After", async () => {
    const times = [];
    const busy = () =>
      times.push(performance.now()) > 1 ? page("Almonds") : { status: 429, headers: { "retry-after": "1" } };
    const { titles } = await siteOf({ ...linked(), "/docs/a": busy });
    expect(titles()).toContain("Almonds");
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  });

  test.each([
    ["forbids Dove", { "/robots.txt": "User-agent: *\nDisallow: /" }, /does not let Dove/],
    ["can't give its robots.txt", { "/robots.txt": { status: 500 } }, /robots\.txt answered 500/],
    ["starts with a redirect to another path", { "/docs/": moved(301, "/manual/") }, /redirects out.*\/manual\//],
    ["redirects in a circle", { "/docs/": moved(302, "/docs/") }, /circle/],
  ])("are not added if it %s", async (_, routes, cause) => {
    const { failures, library } = await siteOf({ ...linked(), ...routes });
    expect(failures).toMatchObject([{ cause: expect.stringMatching(cause) }]);
    expect(library.db.prepare("SELECT * FROM origins").all()).toEqual([]);
  });
});

describe("a site's refresh", () => {
  test("is conditional, and follows new, changed and deleted pages", async () => {
    const { routes, asked, refresh, titles } = await siteOf({ ...linked(), "/docs/": page("Home", "a", "b", "soon") });
    Object.assign(routes, {
      "/docs/a": page("Almond flour", "g"),
      "/docs/b": { status: 410 },
      "/docs/g": page("Ginger"),
      "/docs/soon": page("Soon"),
    });
    await refresh();
    expect(asked).toContain("304 /docs/");
    expect(titles()).toEqual(["Almond flour", "Ginger", "Home", "Soon"]);
  });

  test("drops what the sitemap drops, but nothing when the sitemap itself goes", async () => {
    const { routes, sync, titles } = await siteOf({
      ...linked(),
      "/docs/": page("Home"),
      "/sitemap.xml": sitemap("/docs/", "/docs/a", "/docs/b"),
    });
    routes["/sitemap.xml"] = sitemap("/docs/", "/docs/a");
    await sync();
    delete routes["/sitemap.xml"];
    await sync();
    expect(titles()).toEqual(["Almonds", "Home"]);
  });

  test.each([
    ["a page fails", { "/docs/a": { status: 500 } }],
    ["a page becomes a sign-in form", { "/docs/a": '<html><h1>Log in</h1><input type="password"></html>' }],
    ["a page wants a login", { "/docs/a": { status: 401 } }],
    ["a page redirects to a login elsewhere", { "/docs/a": moved(302, "/login") }],
    [
      "the site asks for a long pause",
      { "/docs/a": { status: 503, headers: { "retry-after": new Date(2e13).toUTCString() } } },
    ],
    ["the sitemap fails", { "/sitemap.xml": { status: 502 } }],
    ["the sitemap is cut off", { "/sitemap.xml": sitemap("/docs/a", "/docs/b").slice(0, -30) }],
    ["every page is missing", { "/docs/a": { status: 404 } }],
  ])("removes nothing if %s", async (_, change) => {
    const { routes, sync, titles, failures } = await siteOf({
      ...linked(),
      "/sitemap.xml": sitemap("/docs/a", "/docs/b"),
    });
    Object.assign(routes, { "/docs/b": { status: 404 } }, change);
    await sync();
    expect([titles(), failures.length]).toEqual([["Almonds", "Basil"], 1]);
  });

  test("keeps a page that redirects for the time being, and drops one that has moved for good", async () => {
    const { routes, sync, titles } = await siteOf(linked());
    Object.assign(routes, { "/docs/a": moved(307, "/docs/"), "/docs/b": moved(308, "/docs/") });
    await sync();
    expect(titles()).toEqual(["Almonds", "Home"]);
  });

  test("runs by itself once a day has passed, in a thread of its own", async () => {
    const { routes, library, titles, asked } = await siteOf(linked());
    const before = asked.length;
    await watchLibrary(library.db, silentLog).stop();
    expect(asked).toHaveLength(before);
    routes["/docs/a"] = page("Almond flour");
    library.db.exec("UPDATE origins SET checked_at = checked_at - 86400000");
    onTestFinished(watchLibrary(library.db, silentLog).stop);
    await expect.poll(titles).toEqual(["Almond flour", "Basil", "Home"]);
  });
});

test("a removed page stays out, and removing the site's address removes the rest", async () => {
  const { library, sync, titles, base } = await siteOf(linked());
  for (const target of ["home", `${base}/docs/a`]) expect(await remove(library.db, target)).toBe(1);
  await sync();
  expect(titles()).toEqual(["Basil"]);
  expect(await remove(library.db, `${base}/docs`)).toBe(1);
  await sync();
  expect(titles()).toEqual([]);
});

test.each([
  ["/docs", "/docs/a", true],
  ["/docs/", "/docs", true],
  ["/docs/index.html", "/docs/a", true],
  ["/v1.2", "/v1.3/a", false],
  ["/docs", "/docs2", false],
])("the site at %s has %s: %s", (start, path, isIn) => {
  expect(new SiteScope(`https://a.example${start}`).has(`https://a.example${path}`)).toBe(isIn);
});

test("a sitemap gives back its addresses, however they are written", () => {
  const written = fc.tuple(fc.webUrl({ withQueryParameters: true }), fc.boolean());
  fc.assert(
    fc.property(fc.array(written), fc.constantFrom("", "sm:"), (pages, prefix) => {
      const urls = pages.map(([url, isRaw]) => {
        const loc = isRaw ? `<![CDATA[${url}]]>` : url.replaceAll("&", "&amp;");
        return `<${prefix}url><${prefix}loc>\n ${loc} </${prefix}loc><image:loc>https://a.example/i</image:loc></${prefix}url>`;
      });
      expect(sitemapLinks(`<${prefix}urlset>${urls.join("")}</${prefix}urlset>`).links).toEqual(
        pages.map(([url]) => url),
      );
    }),
  );
});
