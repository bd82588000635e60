import { pino } from "pino";
import { describe, expect, onTestFinished, test } from "vitest";
import { Draft } from "../../src/answers/draft.ts";
import { openModels } from "../../src/answers/model.ts";
import { excerptOf } from "../../src/answers/passages.ts";
import { queriesFor } from "../../src/answers/question.ts";
import { toolboxOf } from "../../src/answers/tools.ts";
import { loadConfig } from "../../src/config.ts";
import { Claude } from "../stand-ins/claude/claude.ts";

describe("citations", () => {
  const [a, b] = [{ title: "A", url: "https://docs.example/a" }, { title: "B" }];

  function drafted(...passages: [string, ...object[]][]) {
    const draft = new Draft();
    for (const [text, ...sources] of passages) {
      draft.begin(text);
      for (const source of sources) draft.cite(source);
      draft.end();
    }
    return draft;
  }

  test("are numbered as they first appear, and each source is listed once", () => {
    const draft = drafted(["First.", b], [" Second.", a, { ...b }], [" Uncited."]);
    expect(draft.markdown).toBe("First. \\[1\\] Second. \\[2\\]\\[1\\] Uncited.");
    expect(draft.citations).toEqual([b, a]);
  });

  test("never land inside code", () => {
    expect(drafted(["```kotlin\nval x", a], [" = 1\n```"]).markdown).toBe("```kotlin\nval x = 1\n```\n\n\\[1\\]\n\n");
    expect(drafted(["Use `remem", a], ["ber`."]).markdown).toBe("Use `remember`. \\[1\\]");
  });
});

describe("what is searched", () => {
  const history = [{ question: "How does stability work in Compose?", answer: "…", links: [] }];

  test("a bare follow-up takes its thread's subject", () => {
    expect(queriesFor({ text: "and why?", history })).toEqual(["and why? How does stability work in Compose?"]);
  });

  test("a question that may change the subject is searched both ways", () => {
    expect(queriesFor({ text: "How do Gradle version catalogs work?", history })).toHaveLength(2);
  });
});

const toolboxFor = (tools) => toolboxOf(tools.map((tool) => ({ name: tool.name, tool })));

test("an old or faulty schema is mended", () => {
  const number = { type: "number" };
  const properties = {
    range: { type: "array", items: [number, number], additionalItems: false },
    size: { type: "int", required: true, minimum: 0, exclusiveMinimum: true, pattern: "(" },
    node: { $ref: "#/definitions/node" },
    lost: { $ref: "#/nowhere", description: "Anything" },
  };
  const definitions = { node: { type: "object", properties: { next: { $ref: "#/definitions/node" } } } };
  expect(toolboxFor([{ name: "a", inputSchema: { properties, definitions } }]).offered[0].input_schema).toEqual({
    type: "object",
    properties: {
      range: { type: "array", prefixItems: [number, number] },
      size: { minimum: 0 },
      node: { type: "object", properties: { next: {} } },
      lost: { description: "Anything" },
    },
  });
});

test("tools get distinct legal names and plain schemas", () => {
  const { offered, byName } = toolboxFor([
    {
      name: "kb.search",
      inputSchema: { anyOf: [{ properties: { a: { type: "string" } } }, { properties: { b: { type: "string" } } }] },
    },
    { name: "kb_search", inputSchema: {} },
  ]);
  expect(Object.fromEntries([...byName].map(([legal, { name }]) => [legal, name]))).toEqual({
    kb_search_2: "kb.search",
    kb_search: "kb_search",
  });
  expect(offered[0]?.input_schema).toMatchObject({ type: "object", properties: { a: { type: "string" } } });
  expect(offered[0]?.input_schema).not.toHaveProperty("anyOf");
});

test("an argument whose name the API refuses is left out, and so is a tool that needs one", () => {
  const properties = { query: { type: "string" }, "filter[tag]": { type: "string" } };
  const { offered } = toolboxFor([
    { name: "search", inputSchema: { properties } },
    { name: "filter", inputSchema: { properties, required: ["filter[tag]"] } },
  ]);
  expect(offered.map(({ name, input_schema }) => [name, input_schema.properties])).toEqual([
    ["search", { query: { type: "string" } }],
  ]);
});

test("half a character never reaches the API", async () => {
  const claude = await new Claude().start();
  onTestFinished(() => claude.stop());
  const model = openModels(loadConfig(claude.env, "no such file")).answers;
  await model.respond(
    { messages: [{ role: "user", content: "Fast 🚀".slice(0, -1) }], max_tokens: 100 },
    pino({ enabled: false }),
  );
  expect(claude.prompts[0]?.question).toBe("Fast \ufffd");
});

test("an excerpt holds a code block whole or not at all", () => {
  const markdown = `Intro.\n\n\`\`\`\n${"val a = 1\n".repeat(30)}\`\`\``;
  expect(excerptOf(markdown, 100).map((block) => block.type)).toEqual(["prose"]);
  expect(excerptOf(markdown, 400).at(-1)).toMatchObject({ text: "val a = 1\n".repeat(30) });
});

test("an excerpt does not end on a sentence that only leads into what was left out", () => {
  const markdown = `Intro.\n\nLike this:\n\n\`\`\`\n${"val a = 1\n".repeat(30)}\`\`\``;
  expect(excerptOf(markdown, 100)).toHaveLength(1);
  expect(excerptOf(markdown, 200)).toHaveLength(3);
});
