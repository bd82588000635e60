// What Discord's rate limits leave of Dove's speed: under a backlog, and when catching up after a restart.
import { caughtUp, drained } from "../tests/e2e/steps.ts";
import { World } from "../tests/e2e/world.ts";
import { printTable, seconds } from "./figures.ts";
import { ask, DELAYS, firstWordMs, installMany, simulate } from "./questions.ts";

const QUESTIONS = 600;
const ACTIVE_CHANNELS = 150;

const world = await World.create({ discord: true });
const { discord } = world;
try {
  await caughtUp(await world.start());
  const servers = await installMany(discord, 30);
  const channels = Array.from({ length: ACTIVE_CHANNELS }, () => discord.addChannel());
  await drained(world.bot);
  simulate(world, DELAYS);
  discord.hasLimits = true;

  const [began, callsBefore] = [performance.now(), discord.calls.length];
  await Promise.all(Array.from({ length: QUESTIONS }, (_, index) => ask(discord, servers[index % servers.length])));
  await drained(world.bot);
  const backlog = {
    "Answers a second, with 600 waiting": ((QUESTIONS * 1000) / (performance.now() - began)).toFixed(1),
    "Requests for each answer": ((discord.calls.length - callsBefore) / QUESTIONS).toFixed(1),
    "Requests refused by a rate limit": discord.limited.length,
  };

  await world.stop();
  // The first is in a channel that holds threads of Dove's. The second is older than all other news, so it is read last.
  const missed = [ask(discord, servers[0]), ask(discord, discord.home)];
  for (const channel of channels) await discord.say("lunch?", { in: channel });
  await world.start();
  const readyAt = world.clock.now();
  const [likely, unlikely] = (await Promise.all(missed)).map((said) => seconds(said.at + firstWordMs(said) - readyAt));
  printTable({
    Dove: {
      ...backlog,
      "Restart to a missed mention's first word, where Dove was asked before": likely ?? "",
      "The same in the last of 150 active channels": unlikely ?? "",
    },
  });
} finally {
  await world.close();
}
