// The same results, as different authors of a server might write them.
import { expect, test } from "vitest";
import { categoriesIn } from "../../src/knowledge/categories.ts";
import { readListing } from "../../src/knowledge/results/results.ts";

const HITS = [
  {
    title: "Soft shadows in Compose",
    url: "https://blog.example/one",
    slug: "soft-shadows",
    about: "How they are drawn.",
  },
  {
    title: "Watchlist: Multiplatform - 10 talks",
    url: "https://blog.example/two_(x)?a=1&b=2",
    slug: "ten-talks",
    about: "Ten talks, with https://other.example/slides beside them.",
  },
];
type Hit = (typeof HITS)[number];

const read = (text: string) => readListing({ content: [{ type: "text", text }] }).items;
const each = (write: (hit: Hit, number: number) => string, gap = "\n\n") =>
  HITS.map((hit, index) => write(hit, index + 1)).join(gap);
const json = (value: unknown) => JSON.stringify(value, null, 2);
const records = HITS.map(({ title, url, about }) => ({ title, url, description: about }));
const bullets = (indent = "") => each((hit) => `${indent}- [${hit.title}](${hit.url}): ${hit.about}`, "\n");

test.each([
  each((hit, n) => `### ${n}. ${hit.title} [Article]\n${hit.about}\n🔗 ${hit.url}`),
  each((hit, n) => `## Result ${n}: ${hit.title} (score: 0.9)\nSource: ${hit.url}\n\n${hit.about}`),
  each((hit) => `### 📄 ${hit.title} (Issue #8)\n📅 2026-01-02\n${hit.about}\nRead more: ${hit.url}`),
  each((hit) => `### ${hit.title}\n**Difficulty:** easy | **Article URL:** ${hit.url}\n\n${hit.about}`),
  each((hit, n) => `--- Result ${n} ---\nTitle: ${hit.title}\nURL: ${hit.url}\nContent: ${hit.about}`),
  each((hit) => `📄 **${hit.title}**\n   ${hit.about}\n   🔗 ${hit.url}`),
  each((hit, n) => `[${n}] ${hit.title}\n${hit.url}\n${hit.about}`),
  each((hit, n) => `${n}. [Tips] ${hit.title}\n   URL: ${hit.url}\n   ${hit.about}`),
  each((hit) => `**${hit.title}** (Issue #8, 2026-01-02)\n${hit.about}\n${hit.url}`),
  each((hit) => `[${hit.title}](${hit.url}) - ${hit.about}`, "\n"),
  each((hit) => `- 2026-01-02: [${hit.title}](${hit.url}) — ${hit.about}`, "\n"),
  each((hit) => `- **Issue #8** [${hit.title}](${hit.url}): ${hit.about}`, "\n"),
  each((hit) => `- **${hit.title}**: ${hit.about}\n  ${hit.url}`, "\n"),
  each((hit) => `- **${hit.title}**: ${hit.about} [Read more](${hit.url})`, "\n"),
  each((hit) => `- ${hit.title} (${hit.url}): ${hit.about}`, "\n"),
  each((hit) => `- title: "${hit.title}"\n  url: ${hit.url}\n  summary: ${hit.about}`, "\n"),
  `Found 2:\n\n${each((hit) => `${hit.title}\n${hit.about}\nURL: ${hit.url}`, "\n\n---\n\n")}`,
  `## Search results for "x"\n\n${each((hit) => `## ${hit.title}\n${hit.about}\n${hit.url}`)}`,
  `Results:\n${bullets("  ")}\n\nShowing 2 of 40.`,
  `**Articles**\n${bullets()}`,
  `- **Articles**\n${bullets("  ")}`,
  `# Guide\n\n## Talks\nNo talks found.\n\n## Articles\n${bullets()}\n\n---\n*Use get_article to read one.*`,
  `| # | Resource | Link | Notes |\n|-|-|-|-|\n${each((hit, n) => `| ${n} | ${hit.title} | [open](${hit.url}) | ${hit.about} |`, "\n")}`,
  each((hit, n) => `**${n}. ${hit.title}** (score: 0.87)\n*Tips* | Issue #8 | 2026-01-02\n${hit.about}\n${hit.url}`),
  each((hit, n) => `## ${n}. ${hit.title} — 92% match\n*Weekly #8 — January 2, 2026*\n${hit.url}\n${hit.about}`),
  each((hit) => `### ${hit.title} [score: 12.5]\n${hit.about}\nURL: ${hit.url}\nRelevance Score: 3\nIssue Number: 8`),
  each((hit) => `### ${hit.title}\n- **Week**: 8\n- **Keywords**: a, b\n- **URL**: ${hit.url}\n\n${hit.about}`),
  each((hit, n) => `### Result ${n}\n**${hit.title}**\n${hit.about}\n${hit.url}`),
  each((hit) => `=== ${hit.title} ===\n${hit.about}\n${hit.url}`),
  `## Articles\n${each((hit) => `${hit.title}\nURL: ${hit.url}\n${hit.about}`)}`,
  `${bullets()}\n\n---\n💡 Tip: Use \`get_article\` with a slug to read one.`,
  `<results count="2">\n${each((hit) => `<result><title>${hit.title}</title>\n<url>${hit.url}</url><snippet>${hit.about}</snippet></result>`)}\n</results>`,
  `Found 2:\n${each((hit) => `<document title="${hit.title}" href="${hit.url.replace("&", "&amp;")}">\n${hit.about}\n</document>`)}`,
  each(
    (hit) =>
      `<hit><name>${hit.title}</name><meta><link>${hit.url}</link></meta><text><![CDATA[${hit.about}]]></text></hit>`,
  ),
  `<search><query>x</query><category name="Tips">${each((hit) => `<item title='${hit.title}' url='${hit.url}' summary='${hit.about}' />`)}</category></search>`,
  each((hit) => `<result>\n## ${hit.title}\nURL: ${hit.url}\n${hit.about}\n</result>`),
  json(HITS.map(({ title, url, about }) => ({ title, links: [{ text: "Read", url }], desc: about }))),
  json(records.map((each) => ({ ...each, description: each.description.replace(/^\w+/, "<mark>$&</mark>") }))),
  `Found 2:\n${json(records)}\n\nAsk for more.`,
  records.map((record) => JSON.stringify(record)).join("\n"),
  json(HITS.map((hit) => ({ articleTitle: hit.title, canonical_url: hit.url, shortDescription: hit.about }))),
  json(records.map(({ url, ...rest }) => ({ ...rest, links: [url], author: { name: "A", url: "https://a.example" } }))),
  json({ category: { name: "Tips", slug: "tips" }, items: records, facets: { tips: 2, talks: 1 } }),
  json({ groups: [{ category: "Tips", entries: records }] }),
])("titles, links and summaries are read from %j", (text) => {
  expect(read(text)).toMatchObject(HITS.map(({ title, url, about }) => ({ title, url, summary: about })));
});

test.each([
  each((hit) => `- \`${hit.slug}\`: ${hit.title}`, "\n"),
  each((hit) => `- **${hit.slug}**: ${hit.title}`, "\n"),
  each((hit) => `- ${hit.title} [${hit.slug}]`, "\n"),
  each((hit) => `- ${hit.title} (slug: "${hit.slug}")`, "\n"),
  each((hit) => `- **${hit.title}** (\`${hit.slug}\`): ${hit.about}`, "\n"),
  each((hit) => `### ${hit.title} (\`${hit.slug}\`)\n${hit.about}`),
  each((hit) => `${hit.slug}: ${hit.title}`, "\n"),
  each((hit) => `- ${hit.title} → \`${hit.slug}\``, "\n"),
  each((hit) => `- [${hit.title}](/articles/${hit.slug}): ${hit.about}`, "\n"),
  each((hit) => `### ${hit.title}\n${hit.about}\n→ get_article("${hit.slug}")`),
  each((hit) => `## ${hit.title}\n**Type:** article | **Views:** 12 | **Slug:** ${hit.slug}\n\n${hit.about}`),
  `| Slug | Article |\n|-|-|\n${each((hit) => `| ${hit.slug} | ${hit.title} |`, "\n")}`,
])("titles and slugs are read from %j", (text) => {
  expect(read(text)).toMatchObject(HITS.map(({ title, slug }) => ({ title, slug, url: undefined })));
});

test("the headings of a quoted article are not results", () => {
  const text = each((hit, n) => `## ${n}. ${hit.title}\nURL: ${hit.url}\n\n## Basics\nWords.\n\n# Conclusion\nWords.`);
  expect(read(text)).toMatchObject(HITS.map(({ title, url }) => ({ title, url })));
});

test.each([
  `Found 2 results:\n\n${each((hit) => `${hit.title}\n${hit.about}`, "\n\n---\n\n")}`,
  `Code tips (2 items)\n\n${each((hit) => `📄 ${hit.title} (Issue #8)\n${hit.about}`, "\n\n---\n\n")}`,
  `# Tips\n\nThese cover it.\n\n---\n\n${each((hit) => `${hit.title}\n${hit.about}`, "\n\n---\n\n")}`,
  `# Tips\n\nThese cover it.\n\n${each((hit) => `## ${hit.title}\n\n${hit.about}`, "\n\n---\n\n")}`,
  each((hit) => `[ARTICLE] ${hit.title}\n${hit.about}`, "\n---\n"),
  each((hit, n) => `[${n}] (score 0.91) ${hit.title}\n${hit.about}`),
  each((hit) => `**${hit.title}** [Tips]\n${hit.about}`),
  each((hit, n) => `Result ${n} (score: 0.8):\nTitle: ${hit.title}\nText: ${hit.about}`),
  each((hit, n) => `### Question ${n}\n**Q:** ${hit.title}\n${hit.about}`),
])("titles and summaries with nothing else to go by are read from %j", (text) => {
  expect(read(text)).toMatchObject(HITS.map(({ title, about }) => ({ title, summary: about })));
});

test.each([
  each((hit) => `- [${hit.title}](${hit.url}) (Code tips, 2026-01-02)`, "\n"),
  each((hit) => `### ${hit.title}\n_Code tips · 2026-01-02_\n${hit.url}`),
  json(records.map((each) => ({ ...each, category: "Code tips", publishedDate: "2026-01-02T10:00:00Z" }))),
  json(records.map((each) => ({ ...each, category: "Code tips", created_at: 1_767_348_000 }))),
])("the category and the date are read from %j", (text) => {
  expect(read(text)).toMatchObject(HITS.map(({ title }) => ({ title, category: "Code tips", date: "2026-01-02" })));
});

test.each(["# $title", "## $title\n**Slug:** $slug"])("rules part whole articles that begin with %j", (start) => {
  const quote = ({ title, slug }: Hit) =>
    `${start.replace("$title", title).replace("$slug", slug)}\n\nWords.\n\n## Basics\n- Fixed a crash, issue 12`;
  expect(read(`# Internals\n\n${each(quote, "\n\n---\n\n")}`)).toMatchObject(
    HITS.map(({ title }) => ({ title, body: "Words.\n\n## Basics\n- Fixed a crash, issue 12" })),
  );
});

test("rules between groups leave their members apart", () => {
  const text = "## Tips\n### One\nWords.\n### Two\nWords.\n\n---\n\n## Talks\n### Three\nWords.";
  expect(read(text).map((item) => item.title)).toEqual(["One", "Two", "Three"]);
});

test("tags need not be escaped, and XML that is an example is no listing", () => {
  const [title, body] = ['Why "List<T>" is unstable', "<b>Any</b> List<T> & more."];
  expect(read(`<tip title="${title}"><content>${body}</content></tip>`)).toMatchObject([{ title, body }]);
  expect(read('```xml\n<string name="app">Dove</string>\n```')).toEqual([]);
});

test("a guide keeps its own words beside the links that it ends with", () => {
  const words = "Keep state in the view model, and pass events up to it. ".repeat(5).trim();
  expect(read(`# Architecture\n\n${words}\n\n## Related\n${bullets()}`)).toMatchObject([
    { title: "Architecture", body: words },
    ...HITS.map(({ title }) => ({ title })),
  ]);
});

test("a tip's own bullets are not results", () => {
  const text = "### One\nDo this:\n- **First**: a thing\n- **Second**: another\n\n### Two\nWords.";
  expect(read(text).map((item) => item.title)).toEqual(["One", "Two"]);
});

test.each([
  "- **Room**: 2.8.0 is out.\n- **Ktor**: 3.1.0 is out.",
  "## Room\n- 2.8.0 (2026-01-02): Faster. https://a.example/1\n## Ktor\n- 3.1.0: Smaller. https://a.example/2",
  json([
    { library: "Room", releases: [{ version: "2.8.0" }] },
    { library: "Ktor", releases: [{ version: "3.1.0" }] },
  ]),
  json([
    { library: "Room", latestVersion: "2.8.0" },
    { library: "Ktor", latestVersion: "3.1.0" },
  ]),
])("a release is named with its version in %j", (text) => {
  expect(read(text).map((item) => item.title)).toEqual(["Room 2.8.0", "Ktor 3.1.0"]);
});

const categories = (text: string, choices?: string[]) =>
  categoriesIn(readListing({ content: [{ type: "text", text }] }), choices);

test.each([
  ...[
    [
      { category: "tips", count: 3 },
      { category: "talks", total: 2 },
    ],
    { categories: { tips: { label: "Code tips" }, talks: { label: "Conference talks" } } },
    { categories: { tips: "Code tips", talks: "Conference talks" } },
    { categories: ["tips", "talks"].map((id) => ({ id, displayName: `The ${id}`, itemCount: 2 })) },
  ].map(json),
  "tips (3)\ntalks (2)",
  "Categories:\ntips: 3 items\ntalks: 2 items",
  "There are two: tips (3) and talks (2).",
  "1. Code tips — tips (3)\n2. Conference talks — talks (2)",
  '<categories><category name="tips" count="3"/><category name="talks" count="2"/></categories>',
  "<categories><category>tips</category><category>talks</category></categories>",
])("categories are read from %j", (text) => {
  expect(categories(text).map((item) => item.slug)).toEqual(["tips", "talks"]);
});

test("where the tool has fixed choices, every category is named by one", () => {
  const listed = "- Tips with Code (3)\n- Conference talks (2)";
  expect(categories(listed, ["all", "code", "tips-with-code", "talks"])).toMatchObject([
    { slug: "tips-with-code", title: "Tips with Code" },
    { slug: "talks", title: "Conference talks" },
  ]);
  expect(categories(listed, ["all", "tips", "videos"]).map(({ slug }) => slug)).toEqual(["tips", "videos"]);
});
