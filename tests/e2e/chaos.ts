import { setTimeout as sleep } from "node:timers/promises";
import { settings } from "../../src/settings.ts";
import type { ChatFault, ChatStandIn, Place, Said, Workspace } from "../stand-ins/chat/chat.ts";
import { type ClaudeFault, markIn } from "../stand-ins/claude/claude.ts";
import { inPieces, saying } from "../stand-ins/claude/turn.ts";
import { MINUTE } from "../stand-ins/clock.ts";
import { document, issue } from "../stand-ins/knowledge/documents.ts";
import { Random } from "../stand-ins/random.ts";
import { caughtUp, drained, question, subscribe } from "./steps.ts";
import { copiesOf, textOf } from "./text.ts";
import { until } from "./waiting.ts";
import { type Setup, World } from "./world.ts";

export interface Plan {
  seed: number;
  questions: number;
  digests: number;
  /** At most 60: each moves the clock on by a minute, at which some of the digests fall due. */
  kills: number;
  env?: Setup["env"];
}

type Verdict = "answer" | "passages" | "explanation" | "givenUp" | "digest" | "lost" | "doubled";

export interface Tally {
  verdicts: Record<Verdict, number>;
  /** What stands in the chat for each one that was lost or doubled. */
  failures: string[];
  faults: number;
  /** Requests to the model that writes answers, including those that failed or were cut off. */
  modelCalls: number;
  /** Requests to each platform, and how many of them a rate limit refused. */
  requests: Record<ChatStandIn["name"], { all: number; limited: number }>;
  violations: string[];
}

const ANSWER_MODEL = settings.DOVE_MODEL.default;
const FAULT_SHARE = 0.05;
const SHARE_WHILE_DOWN = 0.2;
const CHAT_FAULTS: ChatFault[] = [
  { kind: "rate-limit" },
  { kind: "unavailable" },
  { kind: "lost-reply" },
  { kind: "lost-reply", status: 502 },
];
const MODEL_FAULTS: ClaudeFault[] = [
  { kind: "status", status: 429, retryAfterSeconds: 1 },
  { kind: "status", status: 529 },
  { kind: "overload" },
  { kind: "reset" },
];

/** More than the channel's own message holds, so each digest has a thread too. */
const NEWS = Array.from({ length: 20 }, (_, index) => document("Articles", `Story ${index} of the week`));

/** Every tenth answer needs several messages. */
function paragraphsOf(mark: string): string[] {
  const count = mark.endsWith("0x") ? 30 : 3;
  return Array.from({ length: count }, (_, index) =>
    `Point ${index} of ${mark}. ${"Stable inputs skip. ".repeat(count)}`.trim(),
  );
}

/** Asks questions and lets digests fall due on both platforms, while services fail and the process is killed. */
export async function chaos(plan: Plan): Promise<Tally> {
  const world = await World.create({ slack: "oauth", discord: true, at: "2027-03-02T12:00:00Z", env: plan.env });
  try {
    return await rage(world, plan);
  } finally {
    await world.close();
  }
}

async function rage(world: World, { seed, questions, digests, kills }: Plan): Promise<Tally> {
  const { slack, discord, claude, knowledge } = world;
  const random = new Random(seed);
  const account = knowledge.addAccount({ issues: [issue("2027-03-01", [document("Articles", "An old story")])] });
  world.env.DOVE_MCP_KEY = account.key;
  await world.start();
  const teams: { chat: ChatStandIn; workspace: Workspace }[] = [];
  for (let count = 0; count < Math.max(1, questions / 100); count++) {
    for (const chat of [slack, discord]) teams.push({ chat, workspace: await chat.addWorkspace() });
  }
  const channels = await Promise.all(
    Array.from({ length: digests }, async (_, index) => {
      const { chat, workspace } = random.pick(teams);
      const place: Place = chat.addChannel(workspace);
      await subscribe(chat, workspace, place, `monday 09:${String(index % kills).padStart(2, "0")} UTC`);
      return () => chat.visibleWithThreads(place);
    }),
  );
  await drained(world.bot);
  await world.stop();
  account.issues?.unshift(issue("2027-03-08", NEWS));
  await world.moveClock("2027-03-08T09:00:00Z");

  const promptsBefore = claude.prompts.length;
  slack.calls.length = discord.calls.length = 0;
  slack.hasLimits = discord.hasLimits = true;
  claude.pieceMs = 15;
  claude.script = (prompt) => saying(...inPieces(paragraphsOf(markIn(prompt.question)).join("\n\n"), 200));
  const sometimes = (name: string) => ({ share: FAULT_SHARE, seed: `${seed} ${name}` });
  slack.faults.randomly(/^(chat|reactions|conversations)\./, CHAT_FAULTS, sometimes("slack"));
  discord.faults.randomly(/\/channels\//, CHAT_FAULTS, sometimes("discord"));
  claude.faults.randomly("messages", MODEL_FAULTS, sometimes("claude"));
  knowledge.faults.randomly(/_/, [{ kind: "page", status: 503 }, { kind: "reset" }], sometimes("knowledge"));

  const asking: Promise<Said>[] = [];
  const ask = () => {
    const { chat, workspace } = random.pick(teams);
    const isRepeated = random.fraction() < FAULT_SHARE;
    const arrival = chat.mention(question(), { by: workspace.member });
    asking.push(arrival.then((said) => (isRepeated ? said.redeliver().then(() => said) : said)));
  };
  for (let life = 1; life <= kills; life++) {
    // These come while Dove is down. Slack tries three more times, and Discord never does.
    while (asking.length < (questions * (life - 1 + SHARE_WHILE_DOWN)) / kills) ask();
    await world.start();
    while (asking.length < (questions * life) / kills) {
      ask();
      await sleep(random.between(0, 120));
    }
    await sleep(random.between(0, 300));
    await world.stop("SIGKILL");
    await world.moveClock(MINUTE);
  }
  await world.start();
  const said = await Promise.all(asking);
  await until("Slack's retries to end", () => slack.delivery.pending === 0);
  await caughtUp(world.bot);
  // A job that was put off may wait for minutes. Those are skipped, and the services are well again.
  await world.stop();
  for (const { faults } of [slack, discord, claude, knowledge]) faults.clear();
  await world.restart({ clock: 10 * MINUTE });
  await until("Slack's history to be read", () => world.bot.stderr.includes("caught up with Slack"));
  await drained(world.bot, 10 * MINUTE);

  const judged = [
    ...said.map((each) => ({ verdict: judgeReply(each), text: `${storyOf(each)}\n${each.text()}` })),
    ...channels.map((messages) => ({ verdict: judgeDigest(messages()), text: textOf(messages()) })),
  ];
  const verdicts = { answer: 0, passages: 0, explanation: 0, givenUp: 0, digest: 0, lost: 0, doubled: 0 };
  for (const { verdict } of judged) verdicts[verdict] += 1;
  const failures = judged.filter(({ verdict }) => verdict === "lost" || verdict === "doubled");
  return {
    verdicts,
    failures: failures.map(({ verdict, text }) => `${verdict}: ${text.replace(/( ?Stable inputs skip\.)+/g, " …")}`),
    faults: [slack, discord, claude, knowledge].reduce((sum, { faults }) => sum + faults.injected.length, 0),
    modelCalls: claude.prompts.slice(promptsBefore).filter(({ request }) => request.model === ANSWER_MODEL).length,
    requests: {
      slack: { all: slack.calls.length, limited: slack.limited.length },
      discord: { all: discord.calls.length, limited: discord.limited.length },
    },
    violations: world.violations,
  };
}

/** Tells a question that never reached Dove from one that Dove took and then lost. */
function storyOf({ message, at, acknowledgedAt }: Said): string {
  const receipt = acknowledgedAt ? `acknowledged after ${Math.round(acknowledgedAt - at)} ms` : "never acknowledged";
  return `${message.text} (${receipt})`;
}

/** Half an answer counts as lost, and as doubled if it stands beside another reply. */
function judgeReply(said: Said): Verdict {
  const text = said.text();
  const points = paragraphsOf(markIn(said.message.text)).map((paragraph) => copiesOf(paragraph, text));
  const found = {
    answer: Math.max(...points, copiesOf("Point 0", text)),
    passages: copiesOf("best passages", text),
    explanation: copiesOf("try again", text),
    givenUp: copiesOf("ask again", text),
  };
  const kinds = Object.entries(found).flatMap(([kind, count]) => Array<Verdict>(count).fill(kind as Verdict));
  if (kinds.length > 1) return "doubled";
  const isCut = found.answer > 0 && (points.includes(0) || !text.includes("Sources"));
  return isCut || said.replies().some(({ unfinished }) => unfinished) ? "lost" : (kinds[0] ?? "lost");
}

function judgeDigest(messages: { text: string }[]): Verdict {
  const copies = NEWS.map(({ url }) => copiesOf(url, textOf(messages)));
  if (copies.some((count) => count > 1)) return "doubled";
  return copies.includes(0) ? "lost" : "digest";
}
