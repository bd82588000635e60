// The seed fixes which faults come and when. Which call meets each still depends on the machine.
import { parseArgs } from "node:util";
import { chaos } from "../tests/e2e/chaos.ts";
import { scratchDatabase } from "../tests/e2e/postgres.ts";
import { printTable } from "./figures.ts";

const PLAN = { questions: 1000, digests: 200, kills: 20 };
const LEAST_ANSWERS = 990;
const MOST_CALLS_AN_ANSWER = 1.25;

const { values } = parseArgs({ options: { seed: { type: "string", default: "1" }, postgres: { type: "boolean" } } });
const columns: Parameters<typeof printTable>[0] = {};

for (const seed of values.seed.split(",").map(Number)) {
  const began = performance.now();
  const database = values.postgres ? await scratchDatabase() : undefined;
  const tally = await chaos({ ...PLAN, seed, env: database?.env }).finally(database?.drop);
  const { verdicts, failures, violations, requests } = tally;
  const callsAnAnswer = tally.modelCalls / verdicts.answer;
  const problems = [...failures, ...violations];
  if (verdicts.answer < LEAST_ANSWERS) problems.push(`Fewer than ${LEAST_ANSWERS} questions were answered.`);
  if (callsAnAnswer < 1) problems.push("The calls to the answer model were not counted.");
  if (callsAnAnswer > MOST_CALLS_AN_ANSWER) problems.push(`An answer took over ${MOST_CALLS_AN_ANSWER} model calls.`);
  for (const problem of problems) console.error(`Seed ${seed}: ${problem}\n`);
  if (problems.length) process.exitCode = 1;
  columns[`Seed ${seed}`] = {
    "Really answered, of 1,000": verdicts.answer,
    "Got passages, because the model kept failing": verdicts.passages,
    "Told to try again, because the search failed": verdicts.explanation,
    "Told to ask again, after repeated crashes": verdicts.givenUp,
    "Digests posted whole, of 200": verdicts.digest,
    Lost: verdicts.lost,
    Doubled: verdicts.doubled,
    "Answer-model calls for each answer": callsAnAnswer.toFixed(2),
    "Faults injected": tally.faults,
    "Discord requests (refused by a rate limit)": `${requests.discord.all} (${requests.discord.limited})`,
    "Slack requests (refused by a rate limit)": `${requests.slack.all} (${requests.slack.limited})`,
    Seconds: Math.round((performance.now() - began) / 1000),
  };
}
printTable(columns);
