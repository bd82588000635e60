import { cpSync, rmSync } from "node:fs";
import { expect } from "vitest";
import { DAY, HOUR, MINUTE } from "../stand-ins/clock.ts";
import { ALL_SCOPES } from "../stand-ins/slack/workspaces.ts";
import { inOwnWorld } from "./own-world.ts";
import { answered, asked, drained, question } from "./steps.ts";
import { copiesOf } from "./text.ts";
import { until } from "./waiting.ts";

/** What is said `meanwhile` comes an hour after the stop, and Slack gives up on its events. */
async function down(world, meanwhile) {
  await world.stop();
  await world.moveClock(HOUR);
  world.slack.delivery.dropsEvents = true;
  const done = await meanwhile();
  world.slack.delivery.dropsEvents = false;
  await world.start();
  return done;
}

async function caughtUp({ bot }) {
  await until("Slack's history to be read", () => bot.stderr.includes("caught up with Slack"));
  await drained(bot);
}

inOwnWorld("what was asked on Slack in a day of downtime is answered once", { slack: "socket" }, async (world) => {
  const { slack, claude, dataFolder } = world;
  const [busy, closed] = [slack.addChannel(), slack.addChannel()];
  await world.start();
  const earlier = await asked(slack, {});
  await world.dove(["backup", `${dataFolder}-copy`]);
  const { missed, ignored } = await down(world, async () => {
    const ignored = [await slack.mention(question(), { in: busy })];
    await world.moveClock(DAY + MINUTE);
    await slack.say("and why is that?", { in: earlier.thread });
    const missed = [await slack.mention(question(), { in: busy }), await slack.dm(question())];
    for (let count = 0; count < 40; count++) ignored.push(await slack.say("lunch?", { in: busy }));
    slack.faults.add(slack.methods.history, { kind: "unavailable" });
    slack.faults.add(
      slack.methods.history,
      { kind: "error", code: "not_in_channel" },
      { when: slack.concerns(closed) },
    );
    return { missed, ignored };
  });
  await Promise.all([...missed.map((said) => answered(said)), answered(earlier, 2)]);
  await caughtUp(world);
  expect(ignored.flatMap((said) => said.replies())).toEqual([]);

  await down(world, () => {
    rmSync(dataFolder, { recursive: true });
    cpSync(`${dataFolder}-copy`, dataFolder, { recursive: true });
  });
  await caughtUp(world);
  expect(claude.calls, "also after a backup was restored").toHaveLength(4);
});

inOwnWorld("with one history call a minute, the likeliest channel is first", { slack: "oauth" }, async (world) => {
  const { slack } = world;
  await world.start();
  const [first, second] = await slack.addOrganisation({ scopes: ALL_SCOPES.filter((scope) => scope !== "im:read") });
  await answered(await slack.dm(question(), second.member));
  await drained(world.bot);
  [slack.hasLimits, slack.isUnlisted] = [true, true];
  const [unlikely, likely] = await down(world, async () => [
    await slack.mention(question(), { by: first.member }),
    await slack.dm(question(), second.member),
  ]);
  await answered(likely);
  await until("the next call to be refused", () => slack.limited.length);
  expect(unlikely.replies()).toEqual([]);

  await world.restart({ clock: MINUTE });
  await answered(unlikely);
  const read = slack.callsTo("conversations.history").filter((call) => !slack.limited.includes(call));
  expect(read.map(({ args }) => args.channel)).toEqual([likely.thread.channel, first.channel.channel]);
  expect(copiesOf("lacks the scope im:read", world.logs)).toBe(1);
});

inOwnWorld("a machine that slept catches up with no restart", { slack: "socket" }, async (world) => {
  const { slack } = world;
  await world.start();
  await asked(slack, {});
  slack.delivery.dropsEvents = true;
  await world.moveClock(HOUR);
  const missed = await slack.mention(question());
  slack.dropSocket();
  await answered(missed);
});
