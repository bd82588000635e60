import { expect } from "vitest";
import { saying } from "../stand-ins/claude/turn.ts";
import { SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { inOwnWorld } from "./own-world.ts";
import { answered, asked, link, question, run, shown } from "./steps.ts";
import { always } from "./suite.ts";
import { newMark } from "./text.ts";
import { Gate, until } from "./waiting.ts";

const BOTH = { slack: "socket", discord: true };

inOwnWorld("dropped and refreshed sockets come back, and what was sent meanwhile is answered", BOTH, async (world) => {
  const { slack, discord, knowledge } = world;
  await world.start();
  slack.delivery.retryPausesMs = Array(200).fill(200);
  slack.faults.add("apps.connections.open", { kind: "unavailable" });
  for (const chat of [slack, discord]) chat.dropSocket();
  await Promise.all([asked(slack, {}), asked(discord, {})]);

  slack.delivery.requestRefresh();
  discord.gateway.requestReconnect();
  await until(
    "new connections",
    () => slack.callsTo("apps.connections.open").length > 3 && discord.gateway.resumes > 1,
  );
  await world.bot.serves("/readyz");
  for (const chat of [slack, discord]) {
    await link(chat, chat.home, knowledge.addAccount().key);
    expect((await run(chat, "search compose", {})).text()).toContain(SKIPPING.url);
  }
  expect(discord.gateway.identifies).toBe(1);
});

for (const [down, up] of [
  ["slack", "discord"],
  ["discord", "slack"],
]) {
  inOwnWorld(`${up} is served while ${down} is down, and that joins later`, BOTH, async (world) => {
    const lift = world[down].faults.add(/./, { kind: "unavailable" }, always);
    const bot = await world.start({}, "/healthz");
    await until("a connection", () => world[up].sockets);
    await asked(world[up], {});
    expect(await bot.status("/readyz")).toBe(503);
    lift();
    await bot.serves("/readyz");
    await asked(world[down], {});
  });
}

inOwnWorld("a gateway that closes for good ends the process, naming the setting", { discord: true }, async (world) => {
  const bot = await world.start();
  world.discord.gateway.drop(4004);
  expect(await bot.exited).toBe(1);
  expect(bot.stderr).toContain("DISCORD_TOKEN");
});

inOwnWorld("a revoked app token does too", { slack: "socket" }, async (world) => {
  const bot = await world.start();
  world.slack.faults.add("apps.connections.open", { kind: "error", code: "invalid_auth" }, always);
  world.slack.dropSocket();
  expect(await bot.exited).toBe(1);
  expect(bot.stderr).toContain("SLACK_APP_TOKEN");
});

inOwnWorld("so does a revoked bot token, but not one refusal", { slack: "http" }, async (world) => {
  const { slack } = world;
  const [bot, revoked] = [await world.start(), { kind: "error", code: "token_revoked" }];
  slack.faults.add("reactions.add", revoked);
  await asked(slack, {});
  expect(await bot.status("/healthz")).toBe(200);
  slack.faults.add(/./, revoked, always);
  await slack.mention(question());
  expect(await bot.exited).toBe(1);
  expect(bot.stderr).toContain("SLACK_BOT_TOKEN");
});

inOwnWorld("SIGTERM stops intake, lets answers finish and exits 0", { slack: "http", discord: true }, async (world) => {
  const { slack, discord, claude } = world;
  const [bot, mark, gate] = [await world.start(), newMark(), new Gate()];
  claude.on(mark, saying("First words, ", gate.wait, "last words."));
  const underWay = await Promise.all([slack, discord].map((chat) => chat.mention(question(mark))));
  for (const said of underWay) await shown(said, "First words");
  const exit = bot.stop();
  await until("the bot to turn unready", async () => (await bot.status("/readyz")) !== 200);
  expect((await slack.mention(question())).acknowledgedAt).toBeUndefined();
  gate.open();
  expect(await exit).toBe(0);
  for (const said of underWay) expect(said.text()).toMatch(/First words, last words.*Sources/s);
});

const LEAN = { discord: true, env: { DISCORD_MESSAGE_CONTENT: undefined, ANTHROPIC_API_KEY: undefined } };

inOwnWorld("with neither a model nor Discord's content intent, Dove says what it can't do", LEAN, async (world) => {
  const { discord } = world;
  discord.state.contentAllowed = false;
  await world.start();
  expect(await answered(await discord.mention(question()))).toMatch(/best passages.*When Compose skips/s);
  await shown(await discord.mentionRole(question()), /mention/i);
  expect((await run(discord, "autoanswer on", { by: discord.home.admin })).text()).toContain("Message Content");

  const refused = world.launch(["start"], {
    env: { DISCORD_MESSAGE_CONTENT: "true", DOVE_DATA_DIR: "other", PORT: "0" },
  });
  expect(await refused.exited).toBe(1);
  expect(refused.stderr).toContain("Message Content intent is off");
});

inOwnWorld("one workspace keeps its set-up when its token is replaced", { slack: "http" }, async (world) => {
  const { slack } = world;
  const [team, admin] = [slack.state.team(slack.home.id), { by: slack.home.admin }];
  await world.start();
  await run(slack, "budget 42", admin);
  await slack.emit(team, { type: "tokens_revoked", tokens: { oauth: [], bot: [team.installation.botUser] } });
  expect((await run(slack, "status", admin)).text()).toContain("of 42");
  await slack.emit(team, { type: "app_uninstalled" });
  expect((await run(slack, "status", admin)).text()).not.toContain("of 42");
});
