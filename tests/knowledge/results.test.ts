import { encodeXML } from "entities";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fillArguments, matchArguments } from "../../src/knowledge/arguments.ts";
import { readDocument, readListing } from "../../src/knowledge/results/results.ts";
import { awkwardText } from "../arbitraries.ts";

const read = (text: string) => readListing({ content: [{ type: "text", text }] });
const [ONE, TWO] = ["https://docs.example/one", "https://docs.example/two"];

test.each([
  ["numbered headings", `# Results\n\n## 1. One\n**URL**: ${ONE}\n\nFirst.\n\n## 2. Two\n**URL**: ${TWO}\n\nSecond.`],
  ["linked headings", `### [One](${ONE})\nFirst.\n\n### [Two](${TWO})\nSecond.`],
  ["bold lines", `**1. One**\n${ONE}\nFirst.\n\n**2. Two**\n${TWO}\nSecond.`],
  ["bullets", `Found 2:\n- **One** — First. ${ONE}\n- **Two** — Second. ${TWO}`],
  ["labelled lines", `Title: One\nLink: ${ONE}\nSummary: First.\n\nTitle: Two\nLink: ${TWO}\nSummary: Second.`],
  ["a table", `| Title | Summary |\n|-|-|\n| [One](${ONE}) | First. |\n| [Two](${TWO}) | Second. |`],
  [
    "nested JSON",
    JSON.stringify({
      data: {
        results: [
          { name: "One", href: ONE, description: "First." },
          { name: "Two", href: TWO, description: "Second." },
        ],
      },
    }),
  ],
  [
    "fenced JSON",
    `\`\`\`json\n${JSON.stringify([
      { title: "One", url: ONE, snippet: "First." },
      { title: "Two", url: TWO, snippet: "Second." },
    ])}\n\`\`\``,
  ],
])("results as %s", (_, text) => {
  expect(read(text).items).toMatchObject([
    { title: "One", url: ONE, summary: "First." },
    { title: "Two", url: TWO, summary: "Second." },
  ]);
});

test("text that lists nothing is kept as it is", () => {
  const text = "Prefer immutable collections in composable parameters.";
  expect(read(text)).toMatchObject({ items: [], text });
});

test("any text is read without an error, and every link found is a web address", () => {
  fc.assert(
    fc.property(awkwardText(60), (text) => {
      for (const { title, url } of read(text).items) {
        expect(title).not.toBe("");
        expect(url ?? "https://").toMatch(/^https?:\/\//);
      }
    }),
    { numRuns: 300 },
  );
});

test("any title and text come back whole from escaped tags", () => {
  const words = fc.stringMatching(/^[a-z][a-z<>&"'/= ]{0,30}[a-z]$/).map((text) => text.replace(/ +/g, " "));
  fc.assert(
    fc.property(fc.array(fc.record({ title: words, body: words }), { minLength: 1, maxLength: 4 }), (items) => {
      const tags = items.map(({ title, body }) => `<hit title="${encodeXML(title)}">${encodeXML(body)}</hit>`);
      expect(read(`<hits>${tags.join("\n")}</hits>`).items).toMatchObject(items);
    }),
  );
});

test.each([
  { content: [{ type: "text", text: "No results for that." }], isError: true },
  { content: [{ type: "text", text: "## Tips\n\n_No items in this category._" }] },
  { content: [{ type: "text", text: 'The search for "x" returned no results.' }] },
  { content: [{ type: "text", text: '# Guide: x\n\nNo specific guidance for "x".' }] },
  { content: [{ type: "text", text: `No results found. Try one of these:\n${"- Another topic\n".repeat(40)}` }] },
  { content: [{ type: "text", text: '<results count="0"></results>' }] },
  { content: [{ type: "text", text: 'Results for "x" (0 items)' }] },
  { content: [], structuredContent: { message: "No articles found", total: 0 } },
])("%j found nothing", (result) => {
  expect(readListing(result)).toMatchObject({ items: [], text: "" });
});

test("a result about Kotlin's Nothing is a result", () => {
  expect(read("Nothing is the bottom type.").text).toBe("Nothing is the bottom type.");
});

test.each([
  ["Authentication required", true, "rejected"],
  ["Your subscription is not active", true, "rejected"],
  ['{"error": "Invalid API key"}', false, "rejected"],
  ['{"error": {"message": "Rate limit exceeded"}}', false, "unavailable"],
  ['{"success": false, "message": "Database unavailable"}', false, "unavailable"],
  ['Unknown category "x". There are:\n- tips\n- talks', false, "declined"],
  ["Error: database connection failed", false, "unavailable"],
  ["Article 'request-timeout' not found", true, "declined"],
])("%j, with isError %s, is %s", (text, isError, fault) => {
  expect(() => readListing({ content: [{ type: "text", text }], isError })).toThrow(expect.objectContaining({ fault }));
});

test.each([
  ["---\ntitle: Lazy\ntags:\n  - kotlin\n---\n\nBody.", [{ title: "Lazy", body: "Body." }]],
  ['{"article": {"title": "Lazy", "content": "Body."}, "related": {"title": "Eager"}}', [{ title: "Lazy" }]],
  ['{"ok": true, "data": {"article": {"title": "Lazy", "content": "Body."}}}', [{ title: "Lazy", body: "Body." }]],
  ['{"title": "Lazy", "sections": [{"heading": "One", "text": "Body."}]}', [{ body: "## One\n\nBody." }]],
  [
    "<article><title>Lazy</title><content>\n## One\nBody.\n</content></article>",
    [{ title: "Lazy", body: "## One\nBody." }],
  ],
  ["# Lazy\n*By Ann | 5 min read*\n\n---\n\n# Lazy\nBody.", [{ title: "Lazy", body: expect.stringMatching(/^Body/) }]],
  ['# Lazy\n\n```json\n{"name": "x", "text": "y"}\n```', [{ title: "Lazy" }]],
  ['No article with slug "lazy". Did you mean:\n- eager', []],
  ['{"content": "Body."}', [{ title: "lazy", body: "Body." }]],
  [`Article "lazy" not found. There are:\n${"- another-article\n".repeat(40)}`, []],
])("an article is read from %j", (text, items) => {
  expect(readDocument({ content: [{ type: "text", text }] }, "lazy").items).toMatchObject(items);
});

test("an article is asked for by its number where the server takes one", () => {
  const inputSchema = { properties: { article_id: { type: "integer" } }, required: ["article_id"] };
  const match = matchArguments({ name: "get_article", inputSchema });
  expect(fillArguments(match, { text: "12" })).toEqual({ article_id: 12 });
  expect(() => fillArguments(match, { text: "lazy" })).toThrow(/number/);
});

test.each([
  ["browse_category", { topic: "tips", sortBy: "newest" }],
  ["search_knowledge_base", { topic: "tips" }],
])("%s is asked with %j where it can be sorted", (name, input) => {
  const properties = { topic: { type: "string" }, sortBy: { enum: ["relevance", "oldest", "newest"] } };
  expect(fillArguments(matchArguments({ name, inputSchema: { properties } }), { text: "tips" })).toEqual(input);
});

const [string, number] = [{ type: "string" }, { type: "number" }];
test.each([
  [{ properties: { needle: string }, required: ["needle"] }, { needle: "flow" }],
  [{ properties: { language: string, q: string, top_k: { type: "integer", maximum: 3 } } }, { q: "flow", top_k: 3 }],
  [{ properties: { keywords: { type: "array", items: string } }, required: ["keywords"] }, { keywords: ["flow"] }],
  [{ properties: { request: { type: "object", properties: { query: string } } } }, { request: { query: "flow" } }],
  [{ properties: { query: { anyOf: [string, { type: "null" }] } } }, { query: "flow" }],
  [
    { properties: { query: string, scope: { enum: ["tips", "all"] } }, required: ["query", "scope"] },
    { query: "flow", scope: "all" },
  ],
  [{ properties: { context: string, tags: { type: "array" }, query: string } }, { query: "flow" }],
  [{ properties: { search_type: { enum: ["fuzzy"] }, input: string } }, { input: "flow" }],
  [
    { properties: { min_results: number, snippet_size: number, max_weeks: number, max_hits: number } },
    { max_hits: 10 },
  ],
  [{ properties: { count: { type: "integer", enum: [5, 25, 50] } } }, { count: 25 }],
])("arguments are filled by meaning and type: %j", (schema, input) => {
  const match = matchArguments({ name: "search_knowledge_base", inputSchema: { type: "object", ...schema } });
  expect(fillArguments(match, { text: "flow", limit: 10 })).toEqual(input);
});
