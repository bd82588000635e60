import fc from "fast-check";
import { expect, test } from "vitest";
import { readDocument, readListing } from "../../src/knowledge/results/results.ts";

const blocks = (...texts) => ({ content: texts.map((text) => ({ type: "text", text })) });
const json = (value) => blocks(JSON.stringify(value));
const [OARS, SAILS] = ["https://boats.example/oars", "https://boats.example/sails"];
const [ROW, REEF] = ["Row with a straight back.", "Reef the sail before the storm."];

test.each([
  [
    "an unknown field",
    json([
      { title: "Oars", url: OARS, gist: ROW },
      { title: "Sails", url: SAILS, gist: REEF },
    ]),
  ],
  [
    "nested chunks",
    json({
      hits: [
        ["Oars", OARS, ROW],
        ["Sails", SAILS, REEF],
      ].map(([title, link, value]) => ({ title, link, chunks: [{ kind: "p", value }] })),
    }),
  ],
  [
    "one block each",
    blocks("Found 2 pages:", `# Oars\n${OARS}\n\n## How\n${ROW}`, `# Sails\n${SAILS}\n\n## How\n${REEF}`),
  ],
  [
    "labels in one block",
    blocks(
      `Title: Oars\nPath: a/b\nURL: ${OARS}\nBody: ## How\n${ROW}\n\nTitle: Sails\nURL: ${SAILS}\nBody: ## How\n${REEF}`,
    ),
  ],
  [
    "text beside an index",
    {
      ...blocks(`1. **Oars**\n   ${ROW}\n2. **Sails**\n   ${REEF}`),
      structuredContent: {
        pages: [
          { title: "Oars", url: OARS },
          { title: "Sails", url: SAILS },
        ],
      },
    },
  ],
  [
    "the link before the title",
    blocks(`URL: ${OARS}\nTitle: Oars\nText: ${ROW}\n\nURL: ${SAILS}\nTitle: Sails\nText: ${REEF}`),
  ],
  [
    "an address in the text",
    blocks(
      `Title: Oars\nLink: ${OARS}\nContent: ${ROW}\nURL: https://api.example/v1`,
      `Title: Sails\nLink: ${SAILS}\n${REEF}\nName: main`,
    ),
  ],
  [
    "a page's address beside an API's",
    json(
      [
        ["Oars", OARS, ROW],
        ["Sails", SAILS, REEF],
      ].map(([title, link, body]) => ({ title, url: "https://api.example/1", html_url: link, body })),
    ),
  ],
])("each hit keeps its text: %s", (_, result) => {
  expect(readListing(result)).toMatchObject({
    text: "",
    items: [
      { title: "Oars", url: OARS, body: expect.stringContaining(ROW) },
      { title: "Sails", url: SAILS, body: expect.stringContaining(REEF) },
    ],
  });
});

test("a description and a snippet are both kept, and a name serves as the slug", () => {
  const [item] = readListing(json([{ name: "boat-care", description: ROW, snippet: REEF, level: "easy" }])).items;
  expect(item).toMatchObject({ slug: "boat-care", body: `${REEF}\n\n${ROW}`, details: "level: easy" });
});

test("chunks with no title are items, and get no link", () => {
  expect(readListing(json({ matches: [{ doc: "a/b", passage: ROW }] })).items).toMatchObject([
    { body: ROW, url: undefined },
  ]);
});

test("prose beside the items is passed on, and the server's introduction is not", () => {
  const list = `- [Oars](${OARS}): ${ROW}\n- [Sails](${SAILS}): ${REEF}`;
  expect(readListing(json({ advice: "Never sail alone at night.", links: [{ title: "Oars", url: OARS }] })).text).toBe(
    "Never sail alone at night.",
  );
  expect(readListing(blocks(`Here is what matches your boat query:\n\n${list}`)).text).toBe("");
});

test("the ways of saying that nothing was found are not passed on as an answer", () => {
  const question =
    "why does my dinghy drift off its mooring when the tide turns at night, and how do I stop it doing so?";
  const results = [
    { ...blocks("The manual does not cover that. Try other words."), structuredContent: { items: [] } },
    json({ hits: [], hint: "Fewer words may help here." }),
    blocks(`Your search for "${question}" and the like, in all sections, did not match any pages.`),
  ];
  for (const result of results) expect(readListing(result, [question])).toMatchObject({ items: [], text: "" });
});

test("hits that are known only by their links keep them", () => {
  const results = [
    blocks(`-----\nResult 1: ${OARS}\n\n${ROW}\n\n-----\nResult 2: ${SAILS}\n\n${REEF}`),
    json([
      { url: OARS, content: null },
      { url: SAILS, title: "Sails" },
    ]),
  ];
  for (const result of results) expect(readListing(result).items.map(({ url }) => url)).toEqual([OARS, SAILS]);
});

test("a short answer beside an empty list is kept", () => {
  for (const result of [
    { ...blocks(REEF), structuredContent: { citations: [] } },
    json({ message: REEF, sources: [] }),
  ]) {
    expect(readListing(result).text).toBe(REEF);
  }
});

test("a document keeps all its parts, even if it begins with something that was not found", () => {
  const parts = json([
    { title: "Oars", content: ROW },
    { title: "Sails", content: REEF },
  ]);
  expect(readDocument(parts, "boats").items).toMatchObject([{ body: `${ROW}\n\n## Sails\n\n${REEF}` }]);
  expect(readDocument(blocks(`When an oar is not found, paddle.\n${`${ROW} `.repeat(30)}`), "x").items).toHaveLength(1);
  const others = json([
    { title: "Oars", url: OARS, text: ROW },
    { title: "Sails", url: SAILS, text: REEF },
  ]);
  expect(readDocument(others, "boats").items.map(({ url }) => url)).toEqual([OARS, SAILS]);
});

test("an article's name in its front matter is its title", () => {
  expect(readDocument(blocks("---\nname: boat-care\n---\n\n## Oars\nRow."), "x").items).toMatchObject([
    { title: "boat-care", body: "## Oars\n\nRow." },
  ]);
});

const word = fc.stringMatching(/^[b-df-hj-np-tv-z]{3}[aeiou]{2}z$/);
const sentence = fc.uniqueArray(word, { minLength: 5, maxLength: 8 }).map((words) => `${words.join(" ")}.`);
const keptOf = ({ items, text }) => JSON.stringify([items, text]);

test("every sentence of any JSON is kept", () => {
  const name = fc.constantFrom(
    "title",
    "name",
    "url",
    "text",
    "summary",
    "items",
    "results",
    "meta",
    "author",
    "tags",
    "other",
    "id",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      sentence,
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(name, tie("value"), { maxKeys: 4 }),
    ),
  }));
  fc.assert(
    fc.property(fc.dictionary(name, value, { maxKeys: 4 }), (data) => {
      const kept = keptOf(readListing(json(data)));
      for (const each of JSON.stringify(data).match(/(?:\w{6} )+\w{6}\./g) ?? []) expect(kept).toContain(each);
    }),
    { numRuns: 300 },
  );
});

test("every sentence of any Markdown is kept", () => {
  const start = fc.constantFrom(
    "",
    "",
    "# ",
    "## ",
    "### 1. ",
    "- ",
    "1. ",
    "  ",
    "Title: ",
    "Summary: ",
    "Note: ",
    "> ",
  );
  const line = fc.oneof(
    fc.tuple(start, sentence).map((parts) => parts.join("")),
    fc.constantFrom("", "---", `URL: ${OARS}`, `- [Sails](${SAILS})`),
  );
  fc.assert(
    fc.property(fc.array(fc.array(line, { maxLength: 10 }), { minLength: 1, maxLength: 2 }), (texts) => {
      const kept = keptOf(readListing(blocks(...texts.map((lines) => lines.join("\n")))));
      // A heading with nothing under it only names the result.
      const prose = texts.flat().filter((each) => !each.startsWith("#"));
      for (const each of prose.join("\n").match(/(?:\w{6} )+\w{6}/g) ?? []) expect(kept).toContain(each);
    }),
    { numRuns: 300 },
  );
});
