// 10,000 Slack channels fall due in the same minute. They are in 100 workspaces, each with its own key and stack.
// Usage: tsx bench/digests.ts [--beside BUILT_CHECKOUT] [--workspaces N] [--channels N] [--profile FOLDER] [--downtime]
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import Sqlite from "better-sqlite3";
import { STORE_FILE } from "../src/store/files.ts";
import { DOVE } from "../tests/e2e/process.ts";
import { drained, link, run, subscribe } from "../tests/e2e/steps.ts";
import { copiesOf, textOf } from "../tests/e2e/text.ts";
import { World } from "../tests/e2e/world.ts";
import type { Place } from "../tests/stand-ins/chat/chat.ts";
import { document } from "../tests/stand-ins/knowledge/documents.ts";
import { type Column, megabytes, ms, percentile, printTable, ratio, seconds } from "./figures.ts";
import { DELAYS, installMany, simulate } from "./questions.ts";

const { values: flags } = parseArgs({
  options: {
    beside: { type: "string" },
    workspaces: { type: "string", default: "100" },
    channels: { type: "string", default: "100" },
    profile: { type: "string" },
    downtime: { type: "boolean" },
  },
});

const DUE = "2027-03-08T09:00:00Z";
const LIBRARIES = ["Room", "Coil", "OkHttp", "Hilt", "Ktor", "Retrofit", "DataStore"];
const NEWS = [
  ...LIBRARIES.slice(0, 3).map((name) => document("releases", `${name} 3.0.0`)),
  ...LIBRARIES.map((name) => document("tips", `A week with ${name} in production`)),
];

/** The bits of its number choose a workspace's libraries, so no two workspaces have the same. */
const stackOf = (number: number): string =>
  LIBRARIES.flatMap((name, bit) => ((number + 1) & (1 << bit) ? `${name} 2.${number}.0` : [])).join(", ");

/** Subscribes the first channel of each workspace. A build with no `/dove stack` says so, and its channels go without. */
async function subscribeFirst({ slack, knowledge }: World) {
  const workspaces = await installMany(slack, Number(flags.workspaces));
  return Promise.all(
    workspaces.map(async (workspace, number) => {
      const account = knowledge.addAccount();
      await link(slack, workspace, account.key);
      const first = slack.addChannel(workspace);
      await run(slack, `stack ${stackOf(number)}`, { by: workspace.admin, in: first });
      await subscribe(slack, workspace, first);
      const others = Array.from({ length: Number(flags.channels) - 1 }, () => slack.addChannel(workspace));
      return { workspace, account, first, others };
    }),
  );
}

/** Gives the other channels a copy of the first one's rows. Subscribing each by command would take seven minutes. */
function copySubscriptions(file: Sqlite.Database, teams: { first: Place; others: Place[] }[]): void {
  const tables = file
    .prepare("select name from sqlite_master where name in ('subscriptions', 'channels')")
    .pluck()
    .all();
  for (const table of tables) {
    for (const { first, others } of teams) {
      const row = file.prepare(`select * from ${table} where channel = ?`).get(first.channel) as object;
      const insert = file.prepare(`insert into ${table} values (${Object.keys(row).map((column) => `@${column}`)})`);
      for (const { channel } of others) insert.run({ ...row, channel });
    }
  }
}

async function measure(world: World, script: string): Promise<{ lastMs: number; cpuMs: number; column: Column }> {
  const { slack, knowledge, clock } = world;
  await world.start({ script });
  console.error(`subscribing with ${script}`);
  const teams = await subscribeFirst(world);
  await drained(world.bot);

  console.error("delivering");
  for (const { account } of teams) account.documents.unshift(...NEWS);
  await world.stop();
  await world.moveClock("2027-03-08T08:59:45Z");
  const file = new Sqlite(join(world.dataFolder, STORE_FILE));
  file.transaction(copySubscriptions)(file, teams);
  // The clock skips a week. Dove would take that for downtime, and read every channel's history during the wave.
  if (!flags.downtime) file.prepare("update listeners set heard_until = ?").run(clock.now());
  file.close();
  const profiling = flags.profile ? ["--cpu-prof", `--cpu-prof-dir=${resolve(flags.profile)}`] : [];
  await world.start({ script, nodeFlags: profiling });
  simulate(world, DELAYS);
  knowledge.calls.length = world.claude.calls.length = 0;
  const cpuBefore = (await world.bot.usage()).cpuMs;
  const channels = teams.flatMap(({ first, others }) => [first, ...others]);
  const digestIn = (channel: Place) => slack.visible(channel).find(({ at }) => at >= Date.parse(DUE));
  const waits: number[] = [];
  for (let waiting = channels; waiting.length && clock.now() < Date.parse(DUE) + 600_000; await sleep(250)) {
    const { at, acknowledgedAt } = await slack.command("search compose", {
      by: teams[waits.length % teams.length]?.workspace.member,
    });
    waits.push((acknowledgedAt ?? Number.POSITIVE_INFINITY) - at);
    waiting = waiting.filter((channel) => !digestIn(channel));
  }
  await drained(world.bot);
  const usage = await world.bot.usage();
  await world.stop();

  const texts = channels.map((channel) => textOf(slack.visibleWithThreads(channel)));
  const times = channels.map((each) => (digestIn(each)?.at ?? Number.POSITIVE_INFINITY) - Date.parse(DUE));
  const [lastMs, cpuMs] = [Math.max(...times), usage.cpuMs - cpuBefore];
  const isWhole = (text: string) => NEWS.every(({ url }) => copiesOf(url, text) === 1);
  const column = {
    [`Channels that got it once, of ${channels.length.toLocaleString("en")}`]: texts.filter(isWhole).length,
    'Channels with "For your stack"': texts.filter((text) => text.includes("For your stack")).length,
    "First digest, after the hour": seconds(Math.min(...times)),
    "Last digest, after the hour": seconds(lastMs),
    "Processor time": seconds(cpuMs),
    [`Catalog fetches, for ${teams.length} keys`]: knowledge.callsTo("list_categories").length,
    "Model calls for openings": world.claude.calls.length,
    "Peak memory": megabytes(usage.peak),
    "`/dove search` acknowledged, median": ms(percentile(waits, 50)),
    "`/dove search` acknowledged, slowest": ms(Math.max(...waits)),
  };
  return { lastMs, cpuMs, column };
}

async function measured(script: string) {
  const world = await World.create({ slack: "oauth", at: "2027-03-02T12:00:00Z" });
  return measure(world, script).finally(() => world.close());
}

const own = await measured(DOVE);
if (flags.beside) {
  const other = await measured(resolve(flags.beside, "dist/commands/dove.js"));
  const ratios = {
    "Last digest, after the hour": ratio(own.lastMs, other.lastMs),
    "Processor time": ratio(own.cpuMs, other.cpuMs),
  };
  printTable({ Dove: own.column, "The other build": other.column, Ratio: ratios });
} else printTable({ Dove: own.column });
