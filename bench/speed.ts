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

/** One contender's process, with the stand-ins and the 100 workspaces that it serves. */
interface Entrant {
  name: string;
  world: World;
  workspaces: Workspace[];
}

type Contender = [name: string, launch: Launch];
type Part = (contenders: Contender[]) => Promise<Column[]>;

const BURSTS = 5;

/** Starts the contenders, and ends them after `use`. */
async function running<Result>(
  contenders: Contender[],
  use: (entrants: Entrant[]) => Promise<Result>,
): Promise<Result> {
  const entrants: Entrant[] = [];
  try {
    for (const [name, launch] of contenders) {
      const entrant: Entrant = { name, world: await World.create({ slack: "oauth" }), workspaces: [] };
      entrants.push(entrant);
      await entrant.world.start({ ...launch, nodeFlags: ["--expose-gc"] });
      entrant.workspaces = await installMany(entrant.world.slack, 100);
    }
    return await use(entrants);
  } finally {
    for (const { name, world } of entrants) {
      for (const violation of world.violations) console.error(`  ${name} was refused: ${violation}`);
      await world.close();
    }
  }
}

/** Measures each contender while no other runs. */
async function oneByOne<Result>(contenders: Contender[], measure: (entrant: Entrant) => Promise<Result>) {
  const results: Result[] = [];
  for (const contender of contenders)
    results.push(...(await running([contender], (entrants) => Promise.all(entrants.map(measure)))));
  return results;
}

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

async function firstWords({ name, world, workspaces: [workspace] }: Entrant): Promise<Column> {
  const { time, floor, modelCalls } = await firstWord(world, world.slack, workspace);
  const hard = await firstWord(world, world.slack, workspace, QUESTIONS.hard);
  return {
    "Mention to first word": ms(time),
    "The floor": ms(floor),
    "First word over the floor": ratio(time, floor),
    "Model calls": modelCalls,
    "First word, where the question's own words find nothing": ms(hard.time),
    ...(name === "dove" && {
      "First word over the floor, with three sources": await withThreeSources(world, workspace),
    }),
  };
}

async function burst({ world, workspaces }: Entrant) {
  simulate(world, DELAYS);
  const start = performance.now();
  const asked = await Promise.all(
    Array.from({ length: 300 }, (_, index) => sleep(index * 10).then(() => ask(world.slack, workspaces[index % 100]))),
  );
  const time = performance.now() - start;
  // A second answer would come late.
  await sleep(3000);
  const waits = asked.map(({ at, acknowledgedAt = Number.POSITIVE_INFINITY }) => acknowledgedAt - at);
  const { peak } = await world.bot.usage();
  return { once: asked.filter(isAnsweredOnce).length, p99: percentile(waits, 99), time, peak };
}

/** One burst varies widely, so the contenders take turns at several, each in a new process. */
async function bursts(contenders: Contender[]): Promise<Column[]> {
  const rounds: Awaited<ReturnType<typeof burst>>[][] = [];
  while (rounds.length < BURSTS) rounds.push(await oneByOne(contenders, burst));
  return contenders.map((_, index) => {
    const all = (figure: "once" | "p99" | "time" | "peak") => rounds.flatMap((round) => round[index]?.[figure] ?? []);
    return {
      "Burst: answered once, of 300, in the worst": Math.min(...all("once")),
      "Burst: p99 acknowledgement, median": ms(percentile(all("p99"), 50)),
      "Burst: p99 acknowledgement, worst": ms(Math.max(...all("p99"))),
      "Burst: last answer after, median": seconds(percentile(all("time"), 50)),
      "Burst: peak memory, median": megabytes(percentile(all("peak"), 50)),
    };
  });
}

/** The machine's speed drifts, so the contenders take turns at 100 questions each. */
async function processorTimes(entrants: Entrant[]): Promise<Column[]> {
  const afterRounds = async (rounds: number) => {
    for (let round = 0; round < rounds; round++) {
      for (const { world, workspaces } of entrants) await askMany(world.slack, workspaces, 100, 20);
    }
    return Promise.all(entrants.map(async ({ world }) => (await world.bot.usage()).cpuMs));
  };
  for (const { world } of entrants) simulate(world, NO_DELAYS);
  const warm = await afterRounds(5);
  return (await afterRounds(10)).map((cpuMs, index) => ({
    "Processor time for a question": `${((cpuMs - (warm[index] ?? 0)) / 1000).toFixed(1)} ms`,
  }));
}

async function memory({ world, workspaces }: Entrant): Promise<Column> {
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
}

const PARTS: Record<string, Part> = {
  "first-word": (contenders) => oneByOne(contenders, firstWords),
  burst: bursts,
  processor: (contenders) => running(contenders, processorTimes),
  memory: (contenders) => oneByOne(contenders, memory),
};

function chosen<Value>(all: Record<string, Value>): [string, Value][] {
  const named = Object.entries(all).filter(([name]) => process.argv.includes(name));
  return named.length ? named : Object.entries(all);
}

const contenders = chosen(CONTENDERS);
const columns: Record<string, Column> = {};
for (const [name, part] of chosen(PARTS)) {
  console.error(name);
  const figures = await part(contenders);
  for (const [index, [contender]] of contenders.entries())
    columns[contender] = { ...columns[contender], ...figures[index] };
}

printTable(columns);
