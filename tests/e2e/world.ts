import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Claude } from "../stand-ins/claude/claude.ts";
import { Clock } from "../stand-ins/clock.ts";
import { Discord } from "../stand-ins/discord/discord.ts";
import { KnowledgeServer } from "../stand-ins/knowledge/knowledge.ts";
import { Slack } from "../stand-ins/slack/slack.ts";
import type { SlackMode } from "../stand-ins/slack/workspaces.ts";
import { freePort, type Launch, Process } from "./process.ts";

export const METRICS_TOKEN = "metrics-token-of-the-tests";

export interface Setup {
  slack?: SlackMode;
  discord?: boolean;
  /** Settings beyond the usual ones. `undefined` takes one away. */
  env?: Launch["env"];
  /** Where the clock starts. */
  at?: string;
}

/** The four stand-ins on one clock, a scratch folder, and the processes that run against them. */
export class World {
  readonly clock: Clock = new Clock();
  readonly folder: string = mkdtempSync(join(tmpdir(), "dove-e2e-"));
  readonly dataFolder: string = join(this.folder, "data");
  readonly claude: Claude = new Claude(this.clock);
  readonly knowledge: KnowledgeServer = new KnowledgeServer(this.clock);
  readonly discord: Discord = new Discord(this.clock);
  readonly slack: Slack;
  /** A change takes effect with the next process. */
  env: NonNullable<Launch["env"]> = {};
  private readonly processes: Process[] = [];
  private readonly bots: Process[] = [];

  private constructor(mode?: SlackMode) {
    this.slack = new Slack({ mode, clock: this.clock });
  }

  /** Starts the stand-ins, and no process yet. */
  static async create(setup: Setup = {}): Promise<World> {
    const world = new World(setup.slack);
    const { slack, discord, claude, knowledge } = world;
    if (setup.at) await world.moveClock(setup.at);
    await Promise.all(world.services.map((service) => service.start()));
    // A busy machine must not fail a test. The benchmark measures acknowledgements against the real 3 seconds.
    slack.deadlineMs = discord.deadlineMs = 30_000;
    world.env = {
      DOVE_DATA_DIR: world.dataFolder,
      DOVE_MCP_URL: knowledge.url,
      DOVE_MCP_KEY: knowledge.operator.key,
      DOVE_USER_QUESTIONS_PER_MINUTE: "1000",
      DOVE_METRICS_TOKEN: METRICS_TOKEN,
      SLACK_API_URL: slack.env.SLACK_API_URL,
      DISCORD_API_URL: discord.env.DISCORD_API_URL,
      ...claude.env,
      ...(setup.slack && slack.env),
      ...(setup.discord && { ...discord.env, DISCORD_MESSAGE_CONTENT: "true" }),
      ...setup.env,
    };
    return world;
  }

  /** The bot that was started last. */
  get bot(): Process {
    const bot = this.bots.at(-1);
    if (!bot) throw new Error("No bot has been started");
    return bot;
  }

  get logs(): string {
    return this.processes.map(({ stdout, stderr }) => stdout + stderr).join("\n");
  }

  /** Requests that a real service would refuse in any state. */
  get violations(): string[] {
    return [...new Set(this.services.flatMap((service) => service.violations))];
  }

  launch(args: string[], launch: Launch = {}): Process {
    const env = { ...this.env, CLOCK_SHIFT_MS: String(this.clock.shift), ...launch.env };
    const launched = new Process(args, this.folder, { ...launch, env });
    this.processes.push(launched);
    return launched;
  }

  /** Runs a command that must succeed, and returns what it printed. */
  async dove(args: string[], launch?: Launch): Promise<string> {
    const run = this.launch(args, launch);
    const code = await run.exited;
    if (code !== 0) throw new Error(`dove ${args.join(" ")} ended with ${code}:\n${run.stderr}`);
    return run.stdout;
  }

  /** Starts one more bot. Slack's requests reach it once it answers at `ready`. */
  async start(launch: Launch = {}, ready = "/readyz"): Promise<Process> {
    const env = { PORT: String(await freePort()), ...launch.env };
    const bot = this.launch(["start"], { script: process.env.BUNDLED_DOVE, ...launch, env });
    const { delivery } = this.slack;
    const url = `${bot.url}/slack/events`;
    this.bots.push(bot);
    await bot.serves(ready);
    delivery.requestUrls.push(url);
    void bot.exited.then(() => {
      delivery.requestUrls = delivery.requestUrls.filter((each) => each !== url);
    });
    return bot;
  }

  async stop(signal?: NodeJS.Signals): Promise<void> {
    await Promise.all(this.bots.map((bot) => bot.stop(signal)));
  }

  /** `clock` is how far to move it, or where to, while no bot runs. */
  async restart({ signal, clock }: { signal?: NodeJS.Signals; clock?: number | string } = {}): Promise<void> {
    await this.stop(signal);
    if (clock) await this.moveClock(clock);
    await this.start();
  }

  /** By some milliseconds, or to a time. Running processes follow, though their timers do not fire early. */
  async moveClock(change: number | string): Promise<void> {
    this.clock.shift += typeof change === "number" ? change : Date.parse(change) - this.clock.now();
    await Promise.all(this.bots.filter(({ running }) => running).map((bot) => bot.shiftClock(this.clock.shift)));
  }

  write(name: string, content: string): string {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }

  /** The files of the data folder in which `text` can be read. */
  filesWith(text: string): string[] {
    return readdirSync(this.dataFolder, { recursive: true, encoding: "utf8" }).filter((name) => {
      const path = join(this.dataFolder, name);
      return statSync(path, { throwIfNoEntry: false })?.isFile() && readFileSync(path).includes(text);
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.processes.map((each) => each.stop("SIGKILL")));
    await Promise.all(this.services.map((service) => service.stop()));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private get services() {
    return [this.slack, this.discord, this.claude, this.knowledge];
  }
}
