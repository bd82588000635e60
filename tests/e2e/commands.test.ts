import { expect } from "vitest";
import { CANCELLING, CATALOGS, document, RELEASE, SEALED, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { SHAPES } from "../stand-ins/knowledge/shapes.ts";
import { asked, run, shown, subscribe } from "./steps.ts";
import { by, suite } from "./suite.ts";
import { newMark, textOf } from "./text.ts";
import { Gate } from "./waiting.ts";

const { both, slack, discord } = suite({}, (world) => world.restart());

const LOOKUPS = [
  ["search gradle", "search_knowledge_base", CATALOGS.title],
  ["explain coroutines", "explain_internals", CANCELLING.summary],
  ["architecture gradle", "get_architecture_guide", CATALOGS.title],
  ["examples coroutines", "get_code_examples", CANCELLING.title],
  ["practices compose", "get_best_practices", SKIPPING.title],
  ["interview", "prepare_for_interview", SEALED.title],
  ["updates", "check_library_updates", RELEASE.title],
  ["articles", "list_articles", CANCELLING.title],
  [`article ${SKIPPING.slug}`, "get_article", SKIPPING.body],
  ["browse", "list_categories", "interviews"],
  ["browse tips", "browse_category", CATALOGS.title],
];

for (const [name, shape] of Object.entries(SHAPES)) {
  both(`every command, an answer and a digest work on a server of shape "${name}"`, async (team) => {
    const { world, chat, member, workspace } = team;
    const account = await team.linked({}, shape);
    for (const [line, tool, wanted] of LOOKUPS) {
      expect((await run(chat, line, member)).text()).toContain(wanted);
      expect(world.knowledge.callsBy(account).at(-1).method).toBe(tool);
    }
    expect(chat.visibleWithThreads(member.in)).toEqual([]);

    const [answer] = (await asked(chat, member)).replies();
    expect(answer.text).toContain(SKIPPING.title);
    expect(answer.links).toEqual(shape.hasLinks ? [SKIPPING.url] : []);
    await subscribe(chat, workspace, member.in);
    await shown(() => chat.visible(member.in), RELEASE.title);
    for (const { title } of account.documents) expect(textOf(chat.visible(member.in))).toContain(title);
  });
}

both("a search is acknowledged before the server answers, and calls no model", async (team) => {
  const { world, chat, member } = team;
  const [mark, gate] = [newMark(), new Gate()];
  world.knowledge.faults.add("search_knowledge_base", { kind: "hold", until: gate.opened }, by(await team.linked()));
  const search = await chat.command(`search gradle ${mark}`, member);
  expect(search.acknowledgedAt).toBeDefined();
  gate.open();
  const text = await shown(search, CATALOGS.title);
  for (const part of [CATALOGS.url, CATALOGS.category, CATALOGS.summary]) expect(text).toContain(part);
  expect(search.replies()).toMatchObject([{ privateTo: member.by.id }]);
  expect(world.claude.promptsWith(mark)).toEqual([]);
});

both("no hits, and an unknown article or category, get a next step", async ({ chat, member }) => {
  expect((await run(chat, "search sourdough", member)).text()).toMatch(/nothing|browse/i);
  expect((await run(chat, "article sourdough", member)).text()).toContain("/dove articles");
  expect((await run(chat, "browse sourdough", member)).text()).toContain("/dove browse tips");
});

both("More and Back turn pages, also after a restart", async ({ chat, member, linked, turn }) => {
  await linked({ documents: Array.from({ length: 12 }, (_, index) => document("tips", `Gradle tip ${index}.`)) });
  const [page] = (await run(chat, "search gradle", member)).replies();
  await turn();
  for (const [label, first] of [
    ["More", 5],
    ["More", 10],
    ["Back", 5],
  ]) {
    const text = await shown(await chat.press(page, label), `Gradle tip ${first}.`);
    expect(text).not.toContain(`Gradle tip ${first - 1}.`);
  }
});

both("an article is read page by page, and shared once without its body", async ({ chat, member, linked }) => {
  const paragraphs = Array.from({ length: 40 }, (_, index) => `Paid paragraph ${index}. ${"Filler. ".repeat(30)}`);
  const article = document("articles", "Slot tables", "How a composition is stored.", paragraphs.join("\n\n"));
  await linked({ documents: [article] });
  const [page] = (await run(chat, `article ${article.slug}`, member)).replies();
  await shown(await chat.press(page, "Share"), /Shared|on its way/);
  await shown(() => chat.visible(member.in), article.title);
  await shown(await chat.press(page, "Share"), "already");
  let read = page.text;
  while (page.buttons.some(({ label }) => label === "More")) {
    const last = read.match(/Paid paragraph \d+/g).length;
    read += await shown(await chat.press(page, "More"), `Paid paragraph ${last}.`);
  }
  expect(read.match(/Paid paragraph \d+/g)).toHaveLength(40);
  expect(chat.visible(member.in)).toMatchObject([{ links: [article.url], previews: false }]);
  expect(textOf(chat.visible(member.in))).toContain(article.summary);
  expect(textOf(chat.visible(member.in))).not.toContain("Paid paragraph");
});

both("Share posts the results on the page, and not those after it", async ({ chat, member, linked }) => {
  const long = `How to catch it. ${"Filler. ".repeat(330)}`;
  await linked({ documents: ["One", "Two", "Three"].map((name) => document("tips", `Exceptions ${name}`, long)) });
  const [page] = (await run(chat, "examples exceptions", member)).replies();
  await shown(await chat.press(page, "Share"), /Shared|on its way/);
  const shared = await shown(() => chat.visible(member.in), "Shared by");
  expect(page.text.match(/Exceptions \w+/g)).toHaveLength(1);
  expect(shared.match(/Exceptions \w+/g)).toEqual(page.text.match(/Exceptions \w+/g));
});

both("a button from another workspace or person opens nothing", async ({ chat, member, admin, linked }) => {
  await linked({ documents: [document("tips", "Gradle secrets")] });
  const [paid] = (await run(chat, "search gradle", member)).replies();
  const stranger = await chat.addWorkspace();
  for (const scene of [admin, { by: stranger.member, in: chat.addChannel(stranger) }]) {
    const [own] = (await run(chat, "search compose", scene)).replies();
    await shown(await chat.press(own, paid.buttons[0], scene.by), "expired");
    expect(chat.visible(scene.in)).toEqual([]);
  }
});

slack("capitals, curly quotes, no-break spaces and Slack's escapes are read as meant", async (team) => {
  const account = await team.linked();
  await run(team.chat, "SEARCH\u00a0“List<String> && <http://kotlinx.io|kotlinx.io>”", team.member);
  expect(team.world.knowledge.callsBy(account).map(({ args }) => args.subject)).toContain("List<String> && kotlinx.io");
});

slack("a slip gets the nearest command, a missing argument an example, and nothing gets help", async (team) => {
  const { chat, member } = team;
  expect((await run(chat, "serach gradle", member)).text()).toContain("`/dove search`");
  expect((await run(chat, "explain", member)).text()).toMatch(/example: `\/dove explain \w/);
  expect((await run(chat, "", member)).text()).toContain("/dove subscribe");
});

discord("articles, categories and time zones autocomplete", async ({ chat, admin }) => {
  const offered = async (line) => (await chat.autocomplete(line, admin)).map(({ value }) => value);
  expect(await offered("article skips")).toEqual([SKIPPING.slug]);
  expect(await offered("browse inter")).toEqual(["interviews"]);
  expect(await offered("subscribe monday 9am berl")).toEqual(["Europe/Berlin"]);
  expect(await offered("subscribe monday 9am a")).toHaveLength(25);
});

discord("autocomplete answers while the knowledge server hangs", async ({ world, chat, member, linked }) => {
  const gate = new Gate();
  world.knowledge.faults.add("list_articles", { kind: "hold", until: gate.opened }, by(await linked()));
  expect(await chat.autocomplete("article skips", member)).toEqual([]);
  gate.open();
});
