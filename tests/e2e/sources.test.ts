import { afterAll, beforeAll, expect } from "vitest";
import { document, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { KnowledgeServer } from "../stand-ins/knowledge/knowledge.ts";
import { inOwnWorld } from "./own-world.ts";
import { asked, link, question, run, shown } from "./steps.ts";
import { newMark } from "./text.ts";

const WIKI_PAGE = document("pages", "Compose on the wiki", "Our own numbers on skipping.");
let wiki: KnowledgeServer;
beforeAll(async () => {
  wiki = await new KnowledgeServer().start();
});
afterAll(() => wiki.stop());

inOwnWorld(
  "one question reaches every source, and a channel can be kept to some",
  { slack: "http", discord: true, env: { DOVE_MCP_KEY: undefined } },
  async (world) => {
    const account = wiki.addAccount({ documents: [WIKI_PAGE] });
    // biome-ignore lint/suspicious/noTemplateCurlyInString: a placeholder of mcp.json
    const servers = { wiki: { url: wiki.url, headers: { Authorization: "Bearer ${WIKI_KEY}" } } };
    Object.assign(world.env, { DOVE_SOURCES: JSON.stringify({ servers }), WIKI_KEY: account.key, LOG_LEVEL: "trace" });
    await world.dove([
      "library",
      "add",
      world.write("docs/list.md", "# Our Compose checklist\n\nWe check what Compose can skip.\n"),
    ]);
    await world.start();
    for (const chat of [world.slack, world.discord]) {
      const { admin } = chat.home;
      await link(chat, chat.home, world.knowledge.operator.key);
      const found = (await run(chat, "search compose", {})).text();
      for (const part of [SKIPPING.title, "letter", WIKI_PAGE.title, "wiki", "Our Compose checklist", "library"])
        expect(found).toContain(part);
      expect((await run(chat, `article ${WIKI_PAGE.slug}`, {})).text()).toContain(WIKI_PAGE.summary);

      const kept = chat.addChannel(chat.home);
      expect((await run(chat, "sources wiki, nowhere", { by: admin, in: kept })).text()).toContain(
        "Nothing was changed",
      );
      await run(chat, "sources Library wiki", { by: admin, in: kept });
      const first = await asked(chat, { in: kept });
      const mark = newMark();
      await shown(await chat.mention(question(mark), { in: first.thread }), `End ${mark}`);
      const [{ results, request }] = world.claude.promptsWith(mark);
      expect(results.map(({ title }) => title).sort()).toEqual([WIKI_PAGE.title, "Our Compose checklist"]);
      expect(new Set(request.tools.map(({ name }) => name.split("__")[0]))).toEqual(new Set(["library", "wiki"]));
      expect((await run(chat, "status", {})).text()).toContain("reads only library, wiki");
      await run(chat, "sources all", { by: admin, in: kept });
      expect((await run(chat, "search compose", { in: kept })).text()).toContain(SKIPPING.title);
    }
    expect(new Set(wiki.calls.map(({ credential }) => credential))).toEqual(new Set([account.key]));
    wiki.revoke(account);
    expect((await asked(world.slack, {})).text()).toMatch(/Begin.*Not included: wiki/s);
    expect(world.logs).not.toContain(account.key);
  },
);

const CAPPED = { slack: "oauth", discord: true, env: { DOVE_TOTAL_ANSWERS_PER_DAY: "2" } };

inOwnWorld("Search by meaning counts as one answer, under the cap over all workspaces", CAPPED, async (world) => {
  const { slack, discord, claude } = world;
  claude.termScript = () => ({ passages: [{ pieces: ["Gradle dependency"] }] });
  await world.start();
  const { member } = await slack.addWorkspace();
  const search = async () => (await run(slack, "search too many numbers", { by: member })).replies()[0];
  const empty = await search();
  expect([empty.text.includes("found nothing"), claude.termPrompts.length]).toEqual([true, 0]);
  const [button] = empty.buttons;
  for (const _ of [1, 2]) {
    await slack.press(empty, button);
    await shown(() => slack.privately(member), "Version catalogs");
  }
  expect(claude.termPrompts).toHaveLength(1);

  expect((await asked(discord, {})).text()).toContain("Begin");
  expect((await asked(slack, { by: member }, "my spinner never quits after leaving Compose screens")).text()).toContain(
    "budget",
  );
  await slack.press(await search(), "Search by meaning");
  await shown(() => slack.privately(member), "counts as one");
  expect([claude.prompts.length, claude.termPrompts.length]).toEqual([1, 1]);
});
