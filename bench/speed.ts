// Dove beside two peers, against the same stand-ins. Arguments choose among the parts and the contenders.
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { DOVE, type Launch } from "../tests/e2e/process.ts";
import { World } from "../tests/e2e/world.ts";
import type { Workspace } from "../tests/stand-ins/chat/chat.ts";
import { type Column, megabytes, ms, percentile, printTable, ratio, seconds } from "./figures.ts";
import {
  ask,
  askMany,
  DELAYS,
  firstWord,
  installMany,
  isAnsweredOnce,
  NO_DELAYS,
  QUESTIONS,
  simulate,
} from "./questions.ts";

const peer = (name: string): string => fileURLToPath(new URL(`peers/${name}.js`, import.meta.url));
const env = { SEARCH_FIRST: "true" };
const CONTENDERS: Record<string, Launch> = {
  dove: { script: DOVE },
  "chat-sdk": { script: peer("chat-sdk") },
  bolt: { script: peer("bolt") },
  "chat-sdk-search-first": { script: peer("chat-sdk"), env },
  "bolt-search-first": { script: peer("bolt"), env },
};

type Part = (world: World, workspaces: Workspace[], contender: string) => Promise<Column>;

/** The two further sources are as slow as the first, so the floor stays the same. */
async function withThreeSources(world: World, workspace?: Workspace): Promise<string> {
  const entry = () => ({
    url: world.knowledge.url,
    headers: { authorization: `Bearer ${world.knowledge.addAccount().key}` },
  });
  world.env.DOVE_SOURCES = JSON.stringify({ servers: { wiki: entry(), notes: entry() } });
  await world.restart();
  const { time, floor } = await firstWord(world, world.slack, workspace);
  return ratio(time, floor);
}

const PARTS: Record<string, Part> = {
  async "first-word"(world, [workspace], contender) {
    const { time, floor, modelCalls } = await firstWord(world, world.slack, workspace);
    const hard = await firstWord(world, world.slack, workspace, QUESTIONS.hard);
    return {
      "Mention to first word": ms(time),
      "The floor": ms(floor),
      "First word over the floor": ratio(time, floor),
      "Model calls": modelCalls,
      "First word, where the question's own words find nothing": ms(hard.time),
      ...(contender === "dove" && {
        "First word over the floor, with three sources": await withThreeSources(world, workspace),
      }),
    };
  },

  async burst(world, workspaces) {
    simulate(world, DELAYS);
    const start = performance.now();
    const asked = await Promise.all(
      Array.from({ length: 300 }, (_, index) =>
        sleep(index * 10).then(() => ask(world.slack, workspaces[index % 100])),
      ),
    );
    const time = performance.now() - start;
    // A second answer would come late.
    await sleep(3000);
    const waits = asked.map(({ at, acknowledgedAt = Number.POSITIVE_INFINITY }) => acknowledgedAt - at);
    return {
      "Burst: answered once, of 300": asked.filter(isAnsweredOnce).length,
      "Burst: p99 acknowledgement": ms(percentile(waits, 99)),
      "Burst: last answer after": seconds(time),
      "Burst: peak memory": megabytes((await world.bot.usage()).peak),
    };
  },

  async processor(world, workspaces) {
    simulate(world, NO_DELAYS);
    await askMany(world.slack, workspaces, 500, 20);
    const warm = await world.bot.usage();
    await askMany(world.slack, workspaces, 1000, 20);
    return { "Processor time for a question": ms(((await world.bot.usage()).cpuMs - warm.cpuMs) / 1000) };
  },

  async memory(world, workspaces) {
    simulate(world, NO_DELAYS);
    await askMany(world.slack, workspaces, 1000, 20);
    const early = await world.bot.usage(true);
    await askMany(world.slack, workspaces, 9000, 20);
    const late = await world.bot.usage(true);
    const growth = (kind: "rss" | "heapUsed") =>
      `${ratio(late[kind], early[kind])} (${megabytes(early[kind])} to ${megabytes(late[kind])})`;
    return {
      "Resident memory, 10,000 questions over 1,000": growth("rss"),
      "Live heap, the same": growth("heapUsed"),
    };
  },
};

function chosen<Value>(all: Record<string, Value>): [string, Value][] {
  const named = Object.entries(all).filter(([name]) => process.argv.includes(name));
  return named.length ? named : Object.entries(all);
}

const columns: Record<string, Column> = {};
for (const [name, part] of chosen(PARTS)) {
  for (const [contender, launch] of chosen(CONTENDERS)) {
    console.error(`${name}: ${contender}`);
    const world = await World.create({ slack: "oauth" });
    try {
      await world.start({ ...launch, nodeFlags: ["--expose-gc"] });
      const figures = await part(world, await installMany(world.slack, 100), contender);
      columns[contender] = { ...columns[contender], ...figures };
      for (const violation of world.violations) console.error(`  refused: ${violation}`);
    } finally {
      await world.close();
    }
  }
}

printTable(columns);
