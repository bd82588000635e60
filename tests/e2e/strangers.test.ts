import { expect } from "vitest";
import { MINUTE } from "../stand-ins/clock.ts";
import { placeOf } from "../stand-ins/discord/state.ts";
import { inOwnWorld } from "./own-world.ts";
import { answered, drained, question, run, shown } from "./steps.ts";
import { always } from "./suite.ts";
import { until } from "./waiting.ts";

const LOOKUP = "GET /guilds/:guild/members/:user";

inOwnWorld("with an allow-list, Discord's direct messages are for members", { discord: true }, async (world) => {
  const { discord, claude } = world;
  world.env.DOVE_ALLOWED_WORKSPACES = `T1,123456789012345678,${discord.home.id}`;
  await world.start();
  const directly = (by) => ({ by, in: placeOf(discord.state.directChannel(by.id)) });
  const [member, stranger] = [discord.home.member, discord.addPerson({ workspace: "elsewhere" })];

  const refused = await Promise.all([1, 2, 3].map(() => discord.dm(question(), stranger)));
  await shown(refused[0], "only from members");
  expect((await run(discord, "search compose", directly(stranger))).text()).toContain("only work for members");
  expect(await discord.autocomplete("browse ", directly(stranger))).toEqual([]);
  await drained(world.bot);
  expect(discord.visible(directly(stranger).in)).toHaveLength(1);
  expect([claude.calls.length, discord.callsTo(/typing/).length, discord.callsTo(LOOKUP).length]).toEqual([0, 0, 2]);

  const lift = discord.faults.add(LOOKUP, { kind: "unavailable" }, always);
  await shown(await discord.dm(question(), member), "couldn't confirm");
  lift();
  const said = await discord.dm(question(), member);
  await answered(said);
  expect(await discord.autocomplete("browse ", directly(member))).not.toEqual([]);
  expect((await discord.press(said.replies()[0], "Helpful", member)).acknowledgedAt).toBeDefined();
});

const STRICT = { slack: "http", discord: true, env: { DOVE_USER_QUESTIONS_PER_MINUTE: "3" } };

inOwnWorld("a question past the rate limit gets no thread or sign, and one notice a minute", STRICT, async (world) => {
  const { slack, discord } = world;
  await world.start();
  await drained(world.bot);
  const notices = (chat) => chat.board.all().filter(({ text }) => text.includes("3 a minute"));
  const flood = async (chat, count) => {
    const all = [];
    for (let index = 0; index < 10; index++) {
      all.push(await chat.mention(question()));
      await all[index].redeliver();
    }
    await Promise.all(all.slice(0, 3).map((said) => answered(said)));
    await until("the notice", () => notices(chat).length >= count);
  };
  for (const minute of [1, 2]) {
    await Promise.all([flood(slack, minute), flood(discord, minute)]);
    await drained(world.bot);
    expect([notices(slack).length, notices(discord).length]).toEqual([minute, minute]);
    expect([slack.callsTo("reactions.add").length, discord.callsTo(/threads$/).length]).toEqual([
      3 * minute,
      3 * minute,
    ]);
    await world.moveClock(MINUTE);
  }
});
