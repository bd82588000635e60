// One answer from start to end, against the stand-ins and with no chat platform.
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { answer } from "../../src/answers/answerer.ts";
import { openModels } from "../../src/answers/model.ts";
import { queriesIn } from "../../src/answers/search-terms.ts";
import { fairShare } from "../../src/common/text.ts";
import { Connections } from "../../src/sources/connections.ts";
import { Sources } from "../../src/sources/sources.ts";
import { Health } from "../../src/sources/troubles.ts";
import { Claude } from "../stand-ins/claude/claude.ts";
import { saying } from "../stand-ins/claude/turn.ts";
import { CANCELLING, document, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { KnowledgeServer } from "../stand-ins/knowledge/knowledge.ts";
import { configOf, silentLog } from "../temporary.ts";

let server: KnowledgeServer;
let connections: Connections;
beforeAll(async () => {
  server = await new KnowledgeServer().start();
  connections = new Connections({ url: server.url, openLibrary: () => expect.unreachable() });
});
afterAll(() => connections.close().then(() => server.stop()));

async function setUp({ shelf, settings, hasBudget = true } = {}) {
  const claude = await new Claude().start();
  onTestFinished(async () => {
    await claude.stop();
    expect(claude.violations).toEqual([]);
  });
  const models = openModels(configOf({ ...claude.env, ...settings }));
  const { key } = server.addAccount(shelf);
  const ask = (text, more = {}) => {
    const sources = new Sources([connections.letter(key, "linked")], new Health(), silentLog);
    const occasion = {
      sources,
      log: silentLog,
      takeFromBudget: async () => hasBudget,
      onSearchTokens() {},
      onDraft() {},
    };
    return answer({ text, history: [], ...more }, models, occasion);
  };
  return { claude, models, ask };
}

const writes =
  (...pieces) =>
  () => ({ passages: [{ pieces }] });
const never = () => new Promise(() => {});
const HARD = "my spinner never quits after leaving the screen";

test("a search that finds too little gets the small model's terms, and the thread's subject goes with them", async () => {
  const { claude, ask } = await setUp();
  claude.termScript = writes("cooperative cancellation\n");
  const history = [{ question: "How are background jobs stopped?", answer: "By their scope.", links: [] }];
  expect((await ask(HARD, { history })).citations).toMatchObject([{ url: CANCELLING.url }]);
  expect(claude.termPrompts[0].question).toContain("background jobs");
});

test("a good first search never waits for terms", async () => {
  const { claude, ask } = await setUp();
  claude.termScript = writes(never);
  await ask("when does Compose skip a function?");
  expect(claude.termPrompts).toEqual([]);
  const timers = vi.spyOn(silentLog, "warn");
  await ask("when does Compose skip recomposition of a function with stable and equal arguments?");
  expect(timers).not.toHaveBeenCalled();
  timers.mockRestore();
});

test("a small model that fails or falls silent costs no answer, and its whole lines are still used", async () => {
  const { claude, ask } = await setUp();
  claude.faults.add("terms", { kind: "status", status: 500 });
  expect((await ask(HARD)).kind).toBe("answer");
  claude.termScript = writes("cooperative cancellation\nGrad", never);
  expect((await ask(HARD)).citations).toMatchObject([{ url: CANCELLING.url }]);
  expect(claude.termPrompts).toHaveLength(2);
});

test.each([
  ["the budget is spent", { hasBudget: false }, {}],
  ["it is off", { settings: { DOVE_SEARCH_MODEL: "off" } }, {}],
  ["nobody asked, and it is small talk", {}, { unasked: true }],
])("the small model is not called where %s", async (_, setup, question) => {
  const { claude, ask } = await setUp(setup);
  await ask("anyone joining us for pizza and bowling downtown on Friday evening?", question);
  expect(claude.termPrompts).toEqual([]);
});

test("the small model's lines are queries and nothing else", () => {
  const written = `Here are queries:\n1. "StateFlow"\n- \`stateIn\`\nStateFlow\nhttps://x.example\n${"word ".repeat(30)}\n\nhot flow\nshareIn\nfifth`;
  expect(queriesIn(written)).toEqual(["StateFlow", "stateIn", "hot flow", "shareIn"]);
});

test("the model gets the date outside the cached prefix, and earlier answers with their numbered sources", async () => {
  const { claude, ask } = await setUp();
  const citations = [{ title: "An old page", url: "https://notes.example/old" }];
  await ask("when does Compose skip?", { history: [{ question: "Why?", answer: "Because.", links: [], citations }] });
  const { system, messages } = claude.prompts[0].request;
  const today = new Date().toISOString().slice(0, 10);
  expect([JSON.stringify(system).includes(today), JSON.stringify(messages).includes(today)]).toEqual([false, true]);
  expect(messages[1].content[0].text).toContain("[1] An old page https://notes.example/old");
});

test("a round's calls and an answer's characters are capped, and the cache is written from round two", async () => {
  const documents = Array.from({ length: 9 }, (_, n) =>
    document("articles", `Compose part ${n}`, "Short.", "Long text. ".repeat(5000)),
  );
  const { claude, ask } = await setUp({ shelf: { documents } });
  const tools = documents.map(({ slug }) => ({ name: "get_article", input: { slug } }));
  claude.script = ({ mayUseTools }) => (mayUseTools ? { tools } : saying("Done."));
  await ask("Compose");
  const [first, second] = claude.prompts.map(({ request }) => request.messages);
  expect(second.at(-1).content.filter((result) => !result.is_error)).toHaveLength(5);
  const sent = claude.prompts.at(-1).results.flatMap(({ content }) => content.map(({ text }) => text));
  expect(sent.join("").length).toBeLessThan(62_000);
  expect([first, second].map((messages) => JSON.stringify(messages).includes("cache_control"))).toEqual([false, true]);
});

test("a page that the model fetches by a hit's link is cited as that hit", async () => {
  const extraTools = [{ name: "fetch_page", inputSchema: { type: "object", properties: { url: { type: "string" } } } }];
  const { claude, ask } = await setUp({ shelf: { extraTools } });
  claude.script = ({ round }) =>
    round === 1
      ? { tools: [{ name: "fetch_page", input: { url: SKIPPING.url } }] }
      : { passages: [{ pieces: ["So."], cites: [1] }] };
  expect((await ask("Compose skips")).citations).toMatchObject([{ title: SKIPPING.title, url: SKIPPING.url }]);
});

test("pings keep a stream alive past the idle limit", async () => {
  const { claude, models } = await setUp();
  // Dove's 20 seconds of patience become 400 ms, and the model is silent but for pings for a second.
  const real = globalThis.setTimeout;
  const timers = vi
    .spyOn(globalThis, "setTimeout")
    .mockImplementation((work, ms, ...rest) => real(work, ms === 20_000 ? 400 : ms, ...rest));
  onTestFinished(() => timers.mockRestore());
  const pause = (ping) => new Promise((resolve) => real(resolve, 20)).then(ping);
  claude.script = () => saying(...Array(50).fill(pause), "Thought through.");
  await models.answers.respond({ messages: [{ role: "user", content: "Think." }], max_tokens: 100 }, silentLog);
  expect(claude.prompts).toHaveLength(1);
});

test.each([
  { status: 400, message: "Your credit balance is too low." },
  { status: 402, message: "Payment required" },
])("an account with no credit is named, and not retried: %j", async (fault) => {
  const { claude, models, ask } = await setUp();
  claude.faults.add("messages", { kind: "status", ...fault }, { times: 2 });
  expect(await models.answers.check()).toMatch(/no credit/);
  expect((await ask("Compose skips")).text).toContain("dove doctor");
  expect(claude.prompts).toHaveLength(2);
});

test("short texts leave their room to long ones", () => {
  expect([fairShare([10, 500, 900], 410), fairShare([10, 20], 100)]).toEqual([200, 100]);
});
