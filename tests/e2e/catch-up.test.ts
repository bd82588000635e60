import { cpSync, rmSync } from "node:fs";
import { expect } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/common/time.ts";
import { saying } from "../stand-ins/claude/turn.ts";
import { shardOf } from "../stand-ins/discord/gateway.ts";
import { inOwnWorld } from "./own-world.ts";
import { answered, asked, caughtUp, drained, question } from "./steps.ts";
import { always } from "./suite.ts";
import { newMark } from "./text.ts";
import { Gate, until } from "./waiting.ts";

const DISCORD = { discord: true };

async function start(world) {
  const bot = await world.start();
  await caughtUp(bot);
  await drained(bot);
}

async function restart(world, meanwhile) {
  await world.stop();
  const done = await meanwhile();
  await start(world);
  return done;
}

inOwnWorld("what was asked on Discord while Dove was down is answered once", DISCORD, async (world) => {
  const { discord, claude } = world;
  const [quiet, busy, closed] = [1, 2, 3].map(() => discord.addChannel());
  discord.deny(closed, "history");
  await start(world);
  const earlier = await asked(discord, {});
  const { missed, chatter } = await restart(world, async () => {
    await world.moveClock(HOUR);
    await discord.say("and why is that?", { in: earlier.thread });
    await discord.mention(question(), { in: closed });
    const missed = await discord.mention(question(), { in: busy });
    const chatter = [];
    for (let count = 0; count < 150; count++) chatter.push(await discord.say("lunch?", { in: busy }));
    return { missed, chatter };
  });
  await Promise.all([answered(missed), answered(earlier, 2)]);
  expect(chatter.flatMap((said) => said.replies())).toEqual([]);
  for (const place of [quiet, closed]) expect(discord.calls.filter(discord.concerns(place))).toEqual([]);

  await restart(world, async () => {});
  expect([missed, earlier].map((said) => said.replies().length)).toEqual([1, 2]);
  expect(claude.calls).toHaveLength(3);
});

inOwnWorld("a session that can't be resumed loses nothing, also while history fails", DISCORD, async (world) => {
  const { discord } = world;
  await start(world);
  const lift = discord.faults.add(discord.methods.history, { kind: "unavailable" }, always);
  discord.gateway.expireSessions();
  const missed = await discord.mention(question());
  await until("a round of tries to fail", () => world.bot.stderr.includes("Dove was away failed"));
  lift();
  await answered(missed);
  expect(discord.gateway.identifies).toBe(2);
});

inOwnWorld("nothing from before the first start, or from over a day ago, is answered", DISCORD, async (world) => {
  const { discord } = world;
  const tooEarly = await discord.mention(question());
  await world.moveClock(HOUR);
  await start(world);
  const [tooOld, recent] = await restart(world, async () => {
    const first = await discord.mention(question());
    await world.moveClock(DAY + HOUR);
    return [first, await discord.mention(question())];
  });
  await answered(recent);
  expect([...tooEarly.replies(), ...tooOld.replies()]).toEqual([]);
});

inOwnWorld("a restored backup answers nothing a second time", DISCORD, async (world) => {
  const { discord, dataFolder, claude } = world;
  const voice = discord.addChannel(discord.home, "voice");
  await start(world);
  const copy = `${dataFolder}-copy`;
  await world.dove(["backup", copy]);
  const first = await asked(discord, {});
  await discord.mention("and why is that?", { in: first.thread });
  await answered(first, 2);
  await asked(discord, { in: voice });
  const asking = discord.mention(question());
  const { id } = discord.board.inChannel(discord.home.channel.channel).at(-1);
  await discord.say("Good question.", { by: discord.home.admin, in: { ...discord.home.channel, thread: id } });
  await answered(await asking);
  const missed = await restart(world, () => {
    rmSync(dataFolder, { recursive: true });
    cpSync(copy, dataFolder, { recursive: true });
    return discord.mention(question());
  });
  await answered(missed);
  expect(claude.calls).toHaveLength(5);
});

inOwnWorld("a follow-up that comes while the last answers drain is answered", DISCORD, async (world) => {
  const { discord, claude } = world;
  const [mark, gate] = [newMark(), new Gate()];
  await start(world);
  claude.on(mark, saying(gate.wait, "Late words."));
  const said = await discord.mention(question(mark));
  await until("the model to be asked", () => claude.promptsWith(mark).length);
  const exit = world.stop();
  await until("the gateway to close", () => discord.sockets === 0);
  await discord.mention(question(), { in: said.thread });
  gate.open();
  await exit;
  await start(world);
  await answered(said, 2);
});

inOwnWorld("what Dove heard and left alone stays unanswered", DISCORD, async (world) => {
  const { discord, claude } = world;
  await start(world);
  const said = await asked(discord, {});
  const colleague = { by: discord.home.admin, in: said.thread };
  await discord.say("I am off to lunch", colleague);
  await discord.mention(question(), colleague);
  await answered(said, 2);
  await restart(world, async () => {});
  expect(claude.calls).toHaveLength(2);
});

const STRICT = { discord: true, env: { DOVE_USER_QUESTIONS_PER_MINUTE: "1" } };

inOwnWorld("missed questions count against the rate limit by when they were asked", STRICT, async (world) => {
  await start(world);
  const missed = await restart(world, async () => {
    const first = await world.discord.mention(question());
    await world.moveClock(5 * MINUTE);
    return [first, await world.discord.mention(question())];
  });
  for (const said of missed) await answered(said);
});

inOwnWorld("a server is caught up on when its outage ends, also on a new shard", DISCORD, async (world) => {
  const { discord } = world;
  let workspace = discord.home;
  while (shardOf(workspace.id, 2) === 0) workspace = await discord.addWorkspace();
  await start(world);
  await world.stop();
  const missed = await discord.mention(question(), { by: workspace.member });
  discord.outage(workspace);
  const bot = await world.start({ env: { DISCORD_SHARD_COUNT: "2", DISCORD_SHARDS: "1" } });
  await until("the outage to be noticed", () => bot.stderr.includes("A server is unavailable"));
  discord.join(workspace);
  await answered(missed);
});

inOwnWorld(
  "a catch-up takes the likeliest channel first, skips finished threads, and resumes",
  DISCORD,
  async (world) => {
    const { discord } = world;
    const [stuck, ...others] = Array.from({ length: 20 }, () => discord.addChannel());
    const read = () => discord.callsTo(discord.methods.history).map(({ args }) => args.channel);
    await start(world);
    const finished = await asked(discord, {});
    await world.stop();
    const missed = [await discord.mention(question()), await discord.mention(question(), { in: stuck })];
    for (const place of others) await discord.say("lunch?", { in: place });
    const lift = discord.faults.add(
      discord.methods.history,
      { kind: "unavailable" },
      { ...always, when: discord.concerns(stuck) },
    );
    discord.calls.length = 0;
    await world.start();
    await answered(missed[0]);
    await until("a round of tries to fail", () => world.bot.stderr.includes("Dove was away failed"));
    expect(read().slice(0, 8)).toContain(discord.home.channel.channel);
    expect(read()).not.toContain(finished.thread.thread);

    await restart(world, () => {
      lift();
      discord.calls.length = 0;
    });
    await answered(missed[1]);
    expect(read().filter((id) => others.some(({ channel }) => channel === id))).toEqual([]);
  },
);
