import { existsSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect } from "vitest";
import { STORE_FILE } from "../../src/store/files.ts";
import { saying } from "../stand-ins/claude/turn.ts";
import { DAY, MINUTE } from "../stand-ins/clock.ts";
import { document } from "../stand-ins/knowledge/documents.ts";
import { inOwnWorld } from "./own-world.ts";
import { answered, asked, drained, question, run, shown, subscribe } from "./steps.ts";
import { newMark } from "./text.ts";
import { Gate, until } from "./waiting.ts";

const BOTH = { slack: "http", discord: true };

inOwnWorld("while the database is busy nothing is acknowledged, and nothing is lost", BOTH, async (world) => {
  const { slack, discord } = world;
  await world.start();
  await drained(world.bot);
  slack.delivery.retryPausesMs = Array(100).fill(500);
  const rival = new Sqlite(join(world.dataFolder, STORE_FILE)).exec("begin immediate");
  const questions = [await discord.mention(question()), await slack.mention(question())];
  expect(questions[1].acknowledgedAt).toBeUndefined();
  expect((await run(slack, `ask ${question()}`, {})).text()).toContain("try again");
  rival.close();
  for (const said of questions) await answered(said);
});

describe.runIf(existsSync("/usr/bin/prlimit"))("on a full disk", () => {
  inOwnWorld("nothing is acknowledged, and an answer under way ends once there is room", BOTH, async (world) => {
    const { slack, discord, claude } = world;
    const [bot, mark, gate] = [await world.start(), newMark(), new Gate()];
    claude.on(mark, saying("First words, ", gate.wait, "last words."));
    const underWay = await slack.mention(question(mark));
    await shown(underWay, "First words");
    slack.delivery.retryPausesMs = Array(100).fill(500);
    bot.limitFiles(0);
    const questions = [await discord.mention(question()), await slack.mention(question())];
    expect(questions[1].acknowledgedAt).toBeUndefined();
    gate.open();
    await until("the job to meet the full disk", () => bot.stderr.includes("the job will run again"));
    bot.limitFiles("unlimited");
    for (const said of [underWay, ...questions]) await answered(said);
    await drained(bot);
    expect([underWay, ...questions].map((said) => said.replies().length)).toEqual([1, 1, 1]);
  });
});

inOwnWorld("one workspace can't fill the queue for the others", { slack: "oauth" }, async (world) => {
  const { slack, claude } = world;
  await world.start();
  const [noisy, quiet, mark] = [await slack.addWorkspace(), await slack.addWorkspace(), newMark()];
  claude.on(mark, { passages: [{ pieces: [() => new Promise(() => {})] }] });
  const { thread } = await slack.mention(question(mark), { by: noisy.member });
  for (let count = 1; count < 520; count++) await slack.mention(question(mark), { by: noisy.member, in: thread });
  await shown(() => slack.privately(noisy.member), "Too many questions");
  await asked(slack, { by: quiet.member });
});

inOwnWorld(
  "an open bot warns about its key, and a list keeps others out",
  { slack: "oauth", discord: true },
  async (world) => {
    const { slack, discord, knowledge } = world;
    await world.start();
    expect(world.logs).toContain("DOVE_ALLOWED_WORKSPACES");
    const [allowed, earlier] = [await slack.addWorkspace(), await slack.addWorkspace()];
    world.env.DOVE_ALLOWED_WORKSPACES = allowed.id;
    await world.restart();
    expect(world.bot.stderr).not.toContain("DOVE_ALLOWED_WORKSPACES");

    expect((await slack.install(slack.createWorkspace())).status).toBe(403);
    await shown(await slack.mention(question(), { by: earlier.member }), "not open");
    await shown(await discord.command("search compose"), "not open");
    await shown(await discord.dm(question()), "only from members");
    expect(knowledge.callsBy(knowledge.operator)).toEqual([]);
    await asked(slack, { by: allowed.member });
  },
);

const KEEPING = { slack: "http", env: { DOVE_RETENTION_DAYS: "7" } };

inOwnWorld("conversations go after their days, and limits start anew", KEEPING, async (world) => {
  const { slack } = world;
  const word = `harrier${newMark()}`;
  await world.start();
  await run(slack, "budget 1", { by: slack.home.admin });
  await asked(slack, {}, question(word));
  expect((await asked(slack, {})).text()).toContain("budget");
  await drained(world.bot);
  await world.restart({ clock: 6 * DAY });
  expect((await asked(slack, {})).text()).toContain("Begin");
  expect(world.filesWith(word)).not.toEqual([]);
  await drained(world.bot);
  await world.restart({ clock: 2 * DAY });
  await until("the erasure", () => world.filesWith(word).length === 0);
  expect(world.logs).not.toContain(word);
});

inOwnWorld(
  "a digest keeps its hour across a clock change, and weeks down give one catch-up",
  { slack: "http", at: "2027-03-23T12:00:00Z" },
  async (world) => {
    const { slack, knowledge } = world;
    const publish = (title) => knowledge.operator.documents.unshift(document("tips", title));
    await world.start();
    await subscribe(slack, slack.home, slack.home.channel, "monday 09:00 Europe/Berlin");
    publish("Summer time");
    // Berlin went from UTC+1 to UTC+2 the day before.
    await world.restart({ clock: "2027-03-29T06:55:00Z" });
    await drained(world.bot);
    expect(slack.visible()).toHaveLength(1);
    await world.moveClock(5 * MINUTE);
    await shown(() => slack.visible(), "Summer time");

    await drained(world.bot);
    publish("April");
    await world.restart({ clock: 30 * DAY });
    await drained(world.bot);
    publish("May");
    await world.restart();
    await drained(world.bot);
    expect(slack.visible().map(({ text }) => /April|May/.exec(text)?.[0])).toEqual([undefined, undefined, "April"]);
  },
);

inOwnWorld(
  "a server that removed Dove while it was down is erased after a grace period",
  { discord: true },
  async (world) => {
    const { discord } = world;
    const word = `buzzard${newMark()}`;
    await world.start();
    await asked(discord, {}, question(word));
    await world.stop();
    await discord.uninstall(discord.home);
    await world.start();
    expect(world.filesWith(word)).not.toEqual([]);
    await world.restart({ clock: 4 * DAY });
    await until("the erasure", () => world.filesWith(word).length === 0);
  },
);
