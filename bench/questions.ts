// The questions that the benchmarks ask, and the simulated services that answer them.
import { setTimeout as sleep } from "node:timers/promises";
import { copiesOf, newMark } from "../tests/e2e/text.ts";
import { until } from "../tests/e2e/waiting.ts";
import type { World } from "../tests/e2e/world.ts";
import type { ChatStandIn, Said, Workspace } from "../tests/stand-ins/chat/chat.ts";
import { markIn } from "../tests/stand-ins/claude/claude.ts";
import { inPieces, saying } from "../tests/stand-ins/claude/turn.ts";
import { percentile } from "./figures.ts";

export const DELAYS = { searchMs: 200, firstTokenMs: 600, pieceMs: 15 };
export const NO_DELAYS: typeof DELAYS = { searchMs: 0, firstTokenMs: 0, pieceMs: 0 };

const PARAGRAPH = "Compose compares each stable argument with its last value, and skips the call if all are equal. ";
const PROSE = `${PARAGRAPH.repeat(2)}\n\n`.repeat(4);

/** Like a real one, the model searches when it has been given nothing to read. Its answer has 800 characters. */
export function simulate({ claude, knowledge, slack }: World, delays: typeof DELAYS): void {
  Object.assign(claude, { firstTokenMs: delays.firstTokenMs, pieceMs: delays.pieceMs });
  knowledge.delayMs = delays.searchMs;
  slack.deadlineMs = 3000;
  claude.termScript = () => ({ passages: [{ pieces: ["recomposition\n", "stable arguments\n", "Compose skips"] }] });
  claude.script = ({ question, results, round, mayUseTools }) =>
    mayUseTools && round === 1 && !results.length
      ? { tools: [{ name: "search_knowledge_base", input: { query: "Compose skips" } }] }
      : saying(...inPieces(`Begin ${markIn(question)}. ${PROSE}End ${markIn(question)}.`));
}

export async function installMany(chat: ChatStandIn, count: number): Promise<Workspace[]> {
  const workspaces: Workspace[] = [];
  while (workspaces.length < count) workspaces.push(await chat.addWorkspace());
  return workspaces;
}

/** The first search finds the easy question's page. Only a model's terms find the hard one's. */
export const QUESTIONS = {
  easy: "when does Compose skip?",
  hard: "why is my whole screen redrawn whenever a single counter ticks?",
};

/** Resolves once the answer is whole. */
export async function ask(chat: ChatStandIn, workspace?: Workspace, text: string = QUESTIONS.easy): Promise<Said> {
  const mark = newMark();
  const said = await chat.mention(`${text} ${mark}`, { by: workspace?.member });
  const isWhole = () => said.text().includes(`End ${mark}`) && !said.replies().some(({ unfinished }) => unfinished);
  await until(() => `the answer to ${mark}; shown: ${said.text()}`, isWhole, 120_000);
  return said;
}

export const isAnsweredOnce = (said: Said): boolean =>
  ["Begin ", "End "].every((word) => copiesOf(word, said.text()) === 1);

export function firstWordMs(said: Said): number {
  const frames = said.replies().flatMap((message) => message.frames);
  return (frames.find(({ text }) => text.includes("Begin"))?.at ?? Number.NaN) - said.at;
}

/** One search and the model's first token, with no bot between them. */
export async function floorMs({ claude, knowledge }: World): Promise<number> {
  const post = (url: string, key: string | undefined, body: object) => {
    const types = { "content-type": "application/json", accept: "application/json, text/event-stream" };
    return fetch(url, {
      method: "POST",
      headers: { authorization: `Bearer ${key}`, ...types },
      body: JSON.stringify(body),
    });
  };
  const start = performance.now();
  const params = { name: "search_knowledge_base", arguments: { query: "compose" } };
  await (
    await post(knowledge.url, knowledge.operator.key, { jsonrpc: "2.0", id: 1, method: "tools/call", params })
  ).text();
  const request = {
    model: "claude-sonnet-5-5",
    max_tokens: 99,
    stream: true,
    messages: [{ role: "user", content: "?" }],
  };
  const { body } = await post(`${claude.origin}/v1/messages`, claude.env.ANTHROPIC_API_KEY, request);
  for await (const chunk of body ?? []) if (Buffer.from(chunk).includes("text_delta")) break;
  return performance.now() - start;
}

/** The medians of 11 questions, one at a time, after one that opens the connections. */
export async function firstWord(
  world: World,
  chat: ChatStandIn,
  workspace?: Workspace,
  text?: string,
): Promise<{ time: number; floor: number; modelCalls: number }> {
  simulate(world, DELAYS);
  await ask(chat, workspace);
  const [times, floors, calls]: [number[], number[], number[]] = [[], [], []];
  while (times.length < 11) {
    await sleep(100);
    floors.push(await floorMs(world));
    const said = await ask(chat, workspace, text);
    times.push(firstWordMs(said));
    calls.push(world.claude.promptsWith(markIn(said.message.text)).length);
  }
  return { time: percentile(times, 50), floor: percentile(floors, 50), modelCalls: percentile(calls, 50) };
}

/** Keeps `atOnce` questions open until `count` are answered. */
export async function askMany(
  chat: ChatStandIn,
  workspaces: Workspace[],
  count: number,
  atOnce: number,
): Promise<void> {
  let asked = 0;
  const asker = async () => {
    while (asked < count) await ask(chat, workspaces[asked++ % workspaces.length]);
  };
  await Promise.all(Array.from({ length: atOnce }, asker));
}
