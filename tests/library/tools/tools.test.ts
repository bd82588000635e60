import { describe, expect, onTestFinished, test } from "vitest";
import { Knowledge } from "../../../src/knowledge/knowledge.ts";
import { Session } from "../../../src/knowledge/session.ts";
import { clientOn, filler, libraryOf, note, toolsOn, transportTo } from "../support.ts";

const issue = (date, title) =>
  note(`Weekly ${date}`, `## Talks\n\n- [${title}](https://a.example/${title}): A talk.`, { kind: "issue", date });
const code = `\`\`\`kotlin\n${"val queue = Queue()\n\n".repeat(500)}queue.close()\n\`\`\``;
const files = {
  "plain.md": note("Queues", "A queue holds work."),
  "deep.md": note("Inside the scheduler", "The queue is a ring buffer.", { category: "deep-dives" }),
  "talk.md": note("One or many", "A single queue is simpler.", { category: "discussions" }),
  "tip.md": note("Closing", `Close a queue like this:\n\n${code}\n\nAfterwards.`, { category: "tips" }),
  "ask.md": note("When is a queue fair?", "When work leaves in order.", { category: "interviews" }),
  "old.md": note("Widgets 1.9.0", "Fixes.", { category: "releases", date: "2025-01-05" }),
  "new.md": note("Widgets 1.10.0", "Faster than gadgets.", { category: "releases", date: "2025-03-01" }),
  "next.md": note("Widgets 2.0.0", "Undated.", { category: "releases" }),
  "gadgets.md": note("Gadgets changelog", "## 0.2.0 (2025-02-01)\n\nNew.\n\n## 0.1.0\n\n_5 May 2024_\n\nFirst."),
  "1.md": issue("2025-06-02", "Tracing"),
  "2.md": issue("2025-06-09", "Fonts"),
};

test("all 14 tools are read-only, and describe themselves and their results", async () => {
  const { tools } = await toolsOn({});
  expect(new Set(tools.map(({ description }) => description)).size).toBe(14);
  for (const tool of tools) expect(tool).toMatchObject({ annotations: { readOnlyHint: true }, outputSchema: {} });
});

describe("each tool does its own job", () => {
  test("examples are whole blocks with the words that lead in", async () => {
    const { items } = await (await toolsOn(files)).call("get_code_examples", { topic: "queue" });
    expect(items.map(({ text }) => text)).toEqual([`Close a queue like this:\n\n${code}`]);
  });

  test("examples take indented code, and code out of a list", async () => {
    const text =
      "Start it:\n\n    queue.start()\n\n    queue.poll()\n\n1. Stop the queue:\n\n   ```\n   stop()\n   ```";
    const { items } = await (await toolsOn({ "a.md": note("A", text) })).call("get_code_examples", { topic: "queue" });
    expect(items[0].text.match(/^```\n[^`]*^```/gm)).toEqual([
      "```\nqueue.start()\n\nqueue.poll()\n```",
      "```\nstop()\n```",
    ]);
  });

  test("a code block may open on a list item's own line", async () => {
    const text = "- ```js\n  queue.stop()\n  ```\n\nProse on the queue.";
    const { items } = await (await toolsOn({ "a.md": note("A", text) })).call("get_code_examples", { topic: "queue" });
    expect(items.map(({ text }) => text)).toEqual(["```js\nqueue.stop()\n```"]);
  });

  test("updates are newest first, with versions and dates, also from a changelog", async () => {
    const { call } = await toolsOn(files);
    const updates = async (input) =>
      (await call("check_library_updates", input)).items.map(({ version, date }) => `${version} ${date}`);
    expect(await updates({ library: "widgets" })).toEqual(["2.0.0 null", "1.10.0 2025-03-01", "1.9.0 2025-01-05"]);
    expect(await updates({ library: "gadgets" })).toEqual(["0.2.0 2025-02-01", "0.1.0 2024-05-05"]);
    expect(await updates({ library: "widgets v1.9" })).toEqual(["1.9.0 2025-01-05"]);
    expect(await updates({})).toHaveLength(5);
  });

  test("updates are a project's own, and never those of one that mentions it", async () => {
    const { call } = await toolsOn({
      "gadgets/CHANGELOG.md": "## 2.0.0\n\nFaster.\n\n## 1.0.0\n\nWorks with sprockets.",
      "a.md": note("Widget Kit 1.0 released", "Set `widgetKit`. Then `widgetKit` starts."),
      "b.md": note("Widget Kit 1.1 released", "Fixes."),
    });
    const updates = (library) => call("check_library_updates", { library });
    expect((await updates("widget kit")).items).toMatchObject([{ version: "1.1" }, { version: "1.0" }]);
    expect((await updates("gadgets")).titles).toEqual(["gadgets changelog: 2.0.0", "gadgets changelog: 1.0.0"]);
    expect((await updates("sprockets")).markdown).toMatch(/^The library has no release notes/);
  });

  test("a passage is no table of contents, and holds no badges or tags of a site generator", async () => {
    const badge = "[![Build](https://a.example/b.svg)](https://a.example)";
    const contents = "- [Ring buffers](#ring)\n- [Ring buffers again](#again)";
    const text = `${contents}\n\n${filler(1500)}\n\n## Storage\n${badge} ${badge}\n<show-structure depth="1"/>\nRing buffers wrap.`;
    const { items } = await (await toolsOn({ "a.md": note("A", text) })).call("explain_internals", {
      topic: "ring buffers",
    });
    expect(items[0].text).toBe("## Storage\nRing buffers wrap.");
  });

  test("interview gives a question and its answer, also from a heading", async () => {
    const faq = note("Help", "## Is it free?\n\nYes.\n\n## Why do locks starve?\n\nWriters wait.\n\n## More\n\nNo.");
    const { call } = await toolsOn({ ...files, "faq.md": faq });
    expect((await call("prepare_for_interview")).items).toMatchObject([
      { title: "When is a queue fair?", text: "When work leaves in order." },
    ]);
    expect((await call("prepare_for_interview", { topic: "locks" })).items).toMatchObject([
      { title: "Why do locks starve?", text: "Writers wait." },
    ]);
  });

  test("architecture groups articles, discussions and tips", async () => {
    const { markdown } = await (await toolsOn(files)).call("get_architecture_guide", { topic: "queue" });
    expect(markdown.match(/^## .*/gm)).toEqual(["## Articles", "## Discussions", "## Tips"]);
  });

  test("internals and practices each lean towards their own passages", async () => {
    const { call } = await toolsOn({
      "a.md": note("First", "Internally the pool is a stack."),
      "b.md": note("Second", "You should keep the pool small."),
    });
    expect((await call("explain_internals", { topic: "pool" })).titles).toEqual(["First", "Second"]);
    expect((await call("get_best_practices", { topic: "pool" })).titles).toEqual(["Second", "First"]);
  });

  test("issues are newest first, and open by slug, by date or as the latest", async () => {
    const { call } = await toolsOn(files);
    const { items } = await call("list_issues");
    expect(items.map(({ date }) => date)).toEqual(["2025-06-09", "2025-06-02"]);
    expect(await call("get_issue")).toMatchObject({
      slug: items[0].slug,
      items: [{ title: "Fonts", section: "Talks" }],
    });
    for (const slug of [items[1].slug, "2025-06-02"])
      expect((await call("get_issue", { slug })).titles).toEqual(["Tracing"]);
  });

  test("categories are counted, and browsed by a loosely typed name", async () => {
    const { call } = await toolsOn(files);
    expect((await call("list_categories")).items[0]).toEqual({ slug: "releases", title: "Releases", count: 3 });
    expect((await call("browse_category", { category: "Deep Dive" })).titles).toEqual(["Inside the scheduler"]);
  });
});

test.each([
  ["get_architecture_guide", "topic"],
  ["explain_internals", "topic"],
  ["get_code_examples", "topic"],
  ["get_best_practices", "topic"],
  ["prepare_for_interview", "topic"],
  ["check_library_updates", "library"],
])("on a plain folder, %s still gives the best passage", async (tool, argument) => {
  const { call } = await toolsOn({ "plain.md": files["plain.md"] });
  expect((await call(tool, { [argument]: "queue" })).markdown).toContain("A queue holds work.");
  expect((await call(tool, { [argument]: "sourdough" })).items).toEqual([]);
});

test.each([
  ["search_knowledge_base", { query: "queue" }],
  ["get_best_practices", { topic: "queue" }],
  ["list_articles", {}],
  ["list_articles", { topic: "queue" }],
  ["browse_category", { category: "releases" }],
  ["check_library_updates", {}],
  ["list_categories", {}],
])("the pages of %s %j add up to the whole", async (tool, input) => {
  const { call } = await toolsOn(files);
  const pages = [await call(tool, { ...input, limit: 2 })];
  while (pages.at(-1).nextCursor) pages.push(await call(tool, { ...input, limit: 2, cursor: pages.at(-1).nextCursor }));
  expect(pages.length).toBeGreaterThan(1);
  expect(pages.flatMap(({ titles }) => titles)).toEqual((await call(tool, { ...input, limit: 20 })).titles);
});

test.each([
  ["get_article", { slug: "ring-buffer" }, /nearest are: inside-the-scheduler/],
  ["get_issue", { slug: "queues" }, /list_issues/],
  ["browse_category", { category: "cooking" }, /Choose from: releases/],
  ["list_articles", { cursor: "-1" }, /nextCursor/],
])("%s %j says what to do instead", async (tool, input, advice) => {
  expect(await (await toolsOn(files)).call(tool, input)).toMatchObject({
    isError: true,
    markdown: expect.stringMatching(advice),
  });
});

test("a long run of blank lines is no part of a result", async () => {
  const { call } = await toolsOn({ "a.md": note("A", `A queue.${"\n".repeat(100_000)}Another queue.`) });
  expect((await call("search_knowledge_base", { query: "queue" })).items[0].text).toBe(
    "A queue.\n\n…\n\nAnother queue.",
  );
});

test("the bot's client reads items, categories, issues and a long article whole", async () => {
  const long = Array.from({ length: 200 }, (_, n) => filler(60, n)).join("\n\n");
  const { library } = await libraryOf({ ...files, "long.md": note("Long", long, { url: "https://a.example/long" }) });
  const session = new Session(() => transportTo(library));
  onTestFinished(() => session.close());
  const knowledge = new Knowledge(session);
  expect((await knowledge.lookUp("search_knowledge_base", "ring buffer", 5)).items).toMatchObject([
    { slug: "inside-the-scheduler", category: "deep-dives", body: "The queue is a ring buffer." },
  ]);
  expect((await knowledge.categories())[0]).toMatchObject({ slug: "releases", title: "Releases" });
  expect((await knowledge.lookUp("get_issue", "2025-06-02", 50)).items).toMatchObject([
    { title: "Tracing", url: "https://a.example/Tracing", section: "Talks", summary: "A talk." },
  ]);
  expect(await knowledge.article("long")).toMatchObject({ url: "https://a.example/long", body: long });
});

test("in a feed of issues, each issue has only its own items, and none is listed again as a feed item", async () => {
  const post = (id, title) => ({
    id,
    title: `Weekly ${id}`,
    content_html: `<h2>Talks</h2><ul><li><a href="https://a.example/${title}">${title}</a>: A talk.</li></ul>`,
  });
  const feed = {
    version: "https://jsonfeed.org/version/1.1",
    title: "Weekly",
    items: [post("1", "Tracing"), post("10", "Fonts")],
  };
  const { library, add, write } = await libraryOf();
  await add([write("weekly.json", JSON.stringify(feed))], { as: "issue" });
  const { call } = await clientOn(transportTo(library));
  expect((await call("get_issue", { slug: "weekly-1" })).titles).toEqual(["Tracing"]);
  expect((await call("list_feed_items")).titles).toEqual([]);
  expect((await call("search_knowledge_base", { query: "tracing" })).items[0].text).toBe("A talk.");
});
