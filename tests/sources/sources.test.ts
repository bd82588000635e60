import { describe, expect, onTestFinished, test, vi } from "vitest";
import { rejected, unavailable } from "../../src/knowledge/errors.ts";
import { Knowledge } from "../../src/knowledge/knowledge.ts";
import { proseOf } from "../../src/markdown/tree.ts";
import { SourceDirectory } from "../../src/sources/directory.ts";
import { SavedAnswers } from "../../src/sources/saved.ts";
import { Sources } from "../../src/sources/sources.ts";
import { Health, troubleNote } from "../../src/sources/troubles.ts";
import { warningsOf } from "../../src/workspaces/exposure.ts";
import { configOf, DATABASES, silentLog, temporaryStore } from "../temporary.ts";

const inputSchema = { properties: { query: { type: "string" } } };

function source(name, answer = async () => [`Ferry news from ${name}`], kind = "server") {
  const call = vi.fn(async (_tool, { query }) => {
    const items = (await answer(query)).map((title) => ({ title, text: "Some words." }));
    return { content: [], structuredContent: { items } };
  });
  const tools = [
    { name: "search_pages", inputSchema },
    { name: "erase", inputSchema, annotations: { readOnlyHint: false } },
  ];
  return {
    name,
    kind,
    server: name,
    id: name,
    call,
    knowledge: new Knowledge({ offer: async () => ({ tools }), call }),
  };
}

const failing = (error) => () => Promise.reject(error);
const together = (all, health = new Health()) => new Sources(all, health, silentLog);
const noteOf = (sources) => proseOf(troubleNote(sources.troubles));

test("hits and tools say whose they are only where there are several sources", async () => {
  const [one, both] = [together([source("wiki")]), together([source("wiki"), source("notes")])];
  expect((await one.search("ferry", 5)).items).toMatchObject([{ title: "Ferry news from wiki" }]);
  expect((await both.search("ferry", 5)).items.map((item) => item.source)).toEqual(["wiki", "notes"]);
  expect((await one.tools()).map(({ name }) => name)).toEqual(["search_pages"]);
  expect((await both.tools()).map(({ name }) => name)).toEqual(["wiki__search_pages", "notes__search_pages"]);
});

test("a good hit in one source spares the others a second round", async () => {
  const empty = source("notes", async () => []);
  await together([source("wiki"), empty]).search("ferry news", 5);
  expect(empty.call).toHaveBeenCalledTimes(1);
});

test("sources in trouble are named in one line, and their tools are not offered", async () => {
  const sources = together([
    source("letter", failing(rejected("")), "linked"),
    source("wiki", failing(unavailable(""))),
    source("notes"),
  ]);
  expect((await sources.search("ferry", 5)).items).toHaveLength(1);
  expect(noteOf(sources)).toBe(
    "Not included: letter no longer accepts its key (an admin can renew it with /dove link); wiki did not answer.",
  );
  expect((await sources.tools()).map(({ name }) => name)).toEqual(["notes__search_pages"]);
});

test("only where no source answers does the search fail", async () => {
  const down = (name) => source(name, failing(unavailable("")));
  await expect(together([down("wiki"), down("notes")]).search("ferry", 5)).rejects.toThrow(
    /wiki did not answer; notes did not/,
  );
});

describe("a slow source", () => {
  const slow = (ms) => source("wiki", () => new Promise((resolve) => setTimeout(resolve, ms, ["Slow page"])));
  async function resultWithin(ms, work) {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    let result: unknown;
    void work().then((value) => {
      result = value;
    });
    await vi.advanceTimersByTimeAsync(ms);
    return result;
  }

  test("delays all the rounds of a search by two seconds at most", async () => {
    const sources = together([slow(12_000), source("notes")]);
    expect(await resultWithin(2000, () => sources.search("harbour lantern winter", 5))).toMatchObject({
      items: [{ source: "notes" }],
    });
    expect(noteOf(sources)).toContain("wiki was too slow");
  });

  test("that answers each round just in time is still not waited for twice", async () => {
    const sources = together([slow(1500), source("notes")]);
    expect((await resultWithin(2000, () => sources.search("harbour lantern winter", 5))).items).toHaveLength(2);
  });

  test("does not use up the time of a healthy one's second round", async () => {
    const exact = (query) =>
      new Promise((resolve) => setTimeout(resolve, 80, query === "lantern" ? ["Lantern care"] : []));
    const sources = together([slow(12_000), source("notes"), source("letter", exact)]);
    const { items } = await resultWithin(2100, () => sources.search("harbour lantern winter", 5));
    expect(items.map(({ title }) => title)).toContain("Lantern care");
  });

  test("is waited for while no other has results", async () => {
    const sources = together([slow(5000), source("notes", async () => [])]);
    expect(await resultWithin(5100, () => sources.search("page", 5))).toMatchObject({
      items: [{ title: "Slow page" }],
    });
  });
});

test("a source that keeps failing is skipped for a minute, unless it is the only one", async () => {
  const [health, wiki] = [new Health(), source("wiki", failing(unavailable("")))];
  const ask = async () => {
    const sources = together([wiki, source("notes")], health);
    return sources.search("ferry", 5).then(() => noteOf(sources));
  };
  for (let time = 0; time < 3; time++) await ask();
  expect(await ask()).toContain("skipped");
  expect(wiki.call).toHaveBeenCalledTimes(3);
  await expect(together([wiki], health).search("ferry", 5)).rejects.toThrow(/did not answer/);
  const later = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 61_000);
  onTestFinished(() => later.mockRestore());
  expect(await ask()).toContain("wiki did not answer");
});

const KEY = { DOVE_MCP_KEY: "operators-key" };
const OPEN = { DISCORD_TOKEN: "token" };
const WIKI = { DOVE_SOURCES: '{"servers": {"wiki": {"url": "https://wiki.example/mcp"}}}' };

test.each([
  [{}, false, "slack:T1", "library"],
  [KEY, false, "slack:T1", "letter"],
  [KEY, true, "slack:T1", "letter library"],
  [WIKI, false, "slack:T1", "wiki"],
  [{ ...KEY, ...OPEN }, true, "discord:1", "letter"],
  [{ ...KEY, ...OPEN }, true, "terminal:local", "letter library"],
  [{ ...KEY, ...OPEN, DOVE_ALLOWED_WORKSPACES: "1" }, true, "discord:1", "letter library"],
  [{ ...KEY, ...OPEN, DOVE_ALLOWED_WORKSPACES: "1" }, true, "discord:@7", "library"],
])("with %j, and documents in the library: %s, %s reads %s", async (settings, hasDocuments, workspace, names) => {
  const config = configOf(settings);
  const connections = {
    library: source("library"),
    letter: () => source("letter"),
    servers: config.DOVE_SOURCES ? [source("wiki")] : [],
  };
  const [keys, saved] = [{ of: async () => undefined }, { sourceFor: async () => undefined }];
  const directory = new SourceDirectory({ config, keys, saved, connections, libraryHasDocuments: () => hasDocuments });
  expect((await directory.ofWorkspace(workspace)).map(({ name }) => name).join(" ")).toBe(names);
});

test("the warnings name exactly what is open", () => {
  const warnings = (settings, hasDocuments = false) => warningsOf(configOf(settings), hasDocuments).join("\n");
  const model = { ANTHROPIC_API_KEY: "key" };
  expect(warnings({ ...OPEN, ...model, ...WIKI }, true)).toMatch(/ANTHROPIC_API_KEY.*library's documents.*\(wiki\)/);
  expect(warnings({ ...OPEN, ...KEY }, true)).toMatch(/then use DOVE_MCP_KEY\. .*\nThe library's documents are hidden/);
  expect(warnings({ ...OPEN, ...model, DOVE_TOTAL_ANSWERS_PER_DAY: "5" })).toBe("");
  expect(warnings({ ...OPEN, ...model, ...KEY, DOVE_ALLOWED_WORKSPACES: "1" }, true)).toBe("");
  expect(warnings({ ...model, ...KEY }, true)).toBe("");
});

describe.each(DATABASES)("saved answers on $name", ({ name, isMissing }) => {
  const answer = (id, more = {}) => ({
    id,
    workspace: "slack:T1",
    question: "Who has the harbour key?",
    answer: "It hangs in the office.",
    url: null,
    ...more,
  });

  test.skipIf(isMissing)("lead when they match, follow edits, and stay in their workspace", async () => {
    const { store } = await temporaryStore(name);
    const saved = new SavedAnswers(store.savedAnswers);
    const search = async (query) =>
      (await together([source("wiki"), await saved.sourceFor("slack:T1")]).search(query, 5)).items;
    await store.savedAnswers.save(answer("one"));
    expect((await search("where is the harbour key?"))[0]).toMatchObject({
      source: "saved",
      title: expect.stringMatching(/team's answer, saved \d{4}-/),
    });
    expect((await search("ferry news")).map((item) => item.source)).toEqual(["wiki"]);
    await store.savedAnswers.save(answer("one", { answer: "It is in the boathouse." }));
    expect((await search("harbour key"))[0].body).toContain("boathouse");
    expect(await saved.sourceFor("slack:T2")).toBeUndefined();
    expect(await store.savedAnswers.remove("slack:T2", "one")).toBe(false);
    expect(await store.savedAnswers.remove("slack:T1", "one")).toBe(true);
    expect(await saved.sourceFor("slack:T1")).toBeUndefined();
  });

  test.skipIf(isMissing)("are 2,000 at most, and outlast retention", async () => {
    const { store } = await temporaryStore(name);
    await Promise.all(Array.from({ length: 1999 }, (_, n) => store.savedAnswers.save(answer(`a${n}`))));
    const saves = [];
    for (const id of ["last", "too many", "a7"]) saves.push(await store.savedAnswers.save(answer(id)));
    expect(saves).toEqual([true, false, true]);
    await store.erase.expired(-1);
    expect(await store.savedAnswers.list("slack:T1")).toHaveLength(2000);
  });
});
