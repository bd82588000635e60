// A million expired turns are deleted while questions are answered, on SQLite, or with --postgres on PostgreSQL.
import { parseArgs } from "node:util";
import { sql } from "drizzle-orm";
import pino from "pino";
import { openPostgres } from "../src/store/postgres.ts";
import { openSqlite } from "../src/store/sqlite.ts";
import { scratchDatabase } from "../tests/e2e/postgres.ts";
import { World } from "../tests/e2e/world.ts";
import { ms, percentile, printTable, seconds } from "./figures.ts";
import { ask, DELAYS, firstWordMs, simulate } from "./questions.ts";

const TURNS = 1_000_000;
/** Inserted at a time, to stay inside the timeout of a PostgreSQL query. */
const STEP = 50_000;
const ASKERS = 4;

/** Expired turns with a question of 80 characters and an answer of 800, spread over 1,000 workspaces. */
const turnsAfter = (done: number) => sql`
  insert into turns (id, workspace, conversation, person, question, answer, links, sourced, direct, created_at)
  with recursive numbers(n) as (select ${sql.raw(String(done + 1))} union all select n + 1 from numbers where n < ${sql.raw(String(done + STEP))})
  select (n % 9973) || ' turn ' || n, 'slack:T' || (n % 1000), (n % 9967) || ' thread ' || n, 'U1',
    ${"question ".repeat(9)}, ${"answers ".repeat(100)}, '[]', true, false, n
  from numbers`;

async function askWhile(world: World, goesOn: () => boolean | Promise<boolean>) {
  const [acknowledgements, firstWords]: [number[], number[]] = [[], []];
  const asker = async () => {
    do {
      const said = await ask(world.slack, world.slack.home);
      acknowledgements.push((said.acknowledgedAt ?? Number.POSITIVE_INFINITY) - said.at);
      firstWords.push(firstWordMs(said));
    } while (await goesOn());
  };
  await Promise.all(Array.from({ length: ASKERS }, asker));
  const spread = (times: number[]) => `${ms(percentile(times, 50))}, ${ms(Math.max(...times))}`;
  return { count: firstWords.length, acknowledged: spread(acknowledgements), firstWord: spread(firstWords) };
}

const { values } = parseArgs({ options: { postgres: { type: "boolean" } } });
const scratch = values.postgres ? await scratchDatabase() : undefined;
const world = await World.create({ slack: "http", env: { ...scratch?.env, DOVE_MAX_ANSWERS_PER_DAY: "100000" } });
const database = scratch ? await openPostgres(scratch.env.DATABASE_URL, pino()) : openSqlite(world.dataFolder);
try {
  const { db, tables } = database;
  await db.insert(tables.workspaces).values({ id: `slack:${world.slack.home.id}`, budget: 100_000 });
  // Only this benchmark runs a raw statement, and the two drivers name that differently.
  const driver = db as unknown as Record<string, (statement: unknown) => unknown>;
  if (!scratch) driver.run?.(sql`pragma cache_size = -400000`);
  for (let done = 0; done < TURNS; done += STEP) await driver[scratch ? "execute" : "run"]?.(turnsAfter(done));
  await database.scrub(0);
  simulate(world, DELAYS);
  const hasExpired = async () => {
    const { createdAt } = tables.turns;
    const [oldest] = await db.select({ createdAt }).from(tables.turns).orderBy(createdAt).limit(1);
    return (oldest?.createdAt ?? Number.POSITIVE_INFINITY) <= TURNS;
  };

  await world.start();
  const began = performance.now();
  const during = await askWhile(world, hasExpired);
  const took = performance.now() - began;
  const after = await askWhile(world, () => performance.now() < began + took + 10_000);
  const figures = {
    "Time to delete a million turns": seconds(took),
    "Questions answered meanwhile": during.count,
    "Acknowledged meanwhile: median, slowest": during.acknowledged,
    "Acknowledged afterwards": after.acknowledged,
    "First word meanwhile: median, slowest": during.firstWord,
    "First word afterwards": after.firstWord,
  };
  printTable({ [scratch ? "PostgreSQL" : "SQLite"]: figures });
} finally {
  await database.close();
  await world.close();
  await scratch?.drop();
}
