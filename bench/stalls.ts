// How long the worst results of a knowledge server hold up the thread that acknowledges messages.
import { setTimeout as sleep } from "node:timers/promises";
import { answered, run } from "../tests/e2e/steps.ts";
import { World } from "../tests/e2e/world.ts";
import { document } from "../tests/stand-ins/knowledge/documents.ts";
import { type Column, ms, printTable } from "./figures.ts";
import { TEXTS } from "./texts.ts";

/** Just under the 1 MB that a result may have, once it is written as JSON. */
const SIZE = 850_000;

const world = await World.create({ slack: "http", env: { MEASURE_STALLS: "true" } });
const { slack, knowledge } = world;
const bot = await world.start();

/** The longest delay of the process's event loop during `work`. */
async function longestStall(work: () => Promise<unknown>): Promise<string> {
  await bot.usage();
  await work();
  await sleep(50);
  return ms((await bot.usage()).longestStallMs);
}

const columns: Record<string, Column> = { "/dove article": {}, "/dove explain": {}, "An answer": {} };
try {
  await answered(await slack.mention("compose"));
  for (const [name, [start, unit]] of Object.entries(TEXTS)) {
    knowledge.operator.documents = [document("articles", "Compose", start + unit.repeat(SIZE / unit.length))];
    const [article = {}, explain = {}, answer = {}] = Object.values(columns);
    article[name] = await longestStall(() => run(slack, "article compose", {}));
    explain[name] = await longestStall(() => run(slack, "explain compose", {}));
    answer[name] = await longestStall(async () => answered(await slack.mention("compose")));
  }
  printTable(columns);
} finally {
  await world.close();
}
