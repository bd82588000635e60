import { closest } from "fastest-levenshtein";
import { openModels } from "../../../src/answers/model.ts";
import { messageOf, PlainError } from "../../../src/common/errors.ts";
import { printable } from "../../../src/common/text.ts";
import { type Config, loadConfig, secretsOf, slackSetup, unknownSettings } from "../../../src/config.ts";
import { openLibrary } from "../../../src/library/library.ts";
import { startLibraryThread } from "../../../src/library/thread.ts";
import { createLog, redact } from "../../../src/log.ts";
import { version } from "../../../src/package.ts";
import { settings } from "../../../src/settings.ts";
import { Connections } from "../../../src/sources/connections.ts";
import { openStore } from "../../../src/store/store.ts";
import { warningsOf } from "../../../src/workspaces/exposure.ts";
import { TERMINAL_WORKSPACE } from "../../../src/workspaces/ids.ts";
import { openVault } from "../../../src/workspaces/vault.ts";
import { checkSource } from "./knowledge-report.ts";

interface Examination {
  config: Config;
  connections: Connections;
  /** The key that was linked in the terminal, once the database has been read. */
  terminalKey?: string;
}

/** Adds its findings to `seen`. Throws an error if something needs fixing. */
type Check = (examination: Examination, seen: string[]) => Promise<void>;

const checks: Record<string, Check> = {
  async Database(examination, seen) {
    const { config } = examination;
    const store = await openStore(config, createLog(config));
    try {
      const vault = await openVault(config, store);
      const sealed = (await store.workspaces.get(TERMINAL_WORKSPACE))?.sealedKey;
      examination.terminalKey = sealed ? vault.open(sealed, TERMINAL_WORKSPACE) : undefined;
      seen.push(`${config.DATABASE_URL ? "PostgreSQL" : "SQLite"} opens, and the secret fits what is stored.`);
    } finally {
      await store.close();
    }
  },

  async Library({ config }, seen) {
    const library = await openLibrary(config.DOVE_DATA_DIR);
    seen.push(
      library.isEmpty() ? "Empty, so it serves samples. Fill it with `dove library add`." : "It holds your documents.",
    );
    library.close();
  },

  async Slack({ config }, seen) {
    const setup = slackSetup(config);
    if (!setup) seen.push("Not set up. See `dove setup slack`.");
    else seen.push(...(await (await import("../../../src/platforms/slack/check.ts")).checkSlack(setup, config)));
  },

  async Discord({ config }, seen) {
    const token = config.DISCORD_TOKEN;
    if (!token) seen.push("Not set up. See `dove setup discord`.");
    else seen.push(...(await (await import("../../../src/platforms/discord/check.ts")).checkDiscord(token, config)));
  },

  async Model({ config }, seen) {
    if (!config.ANTHROPIC_API_KEY) return void seen.push("ANTHROPIC_API_KEY is not set, so answers are passages.");
    const { answers, search } = openModels(config);
    const problem = await answers.check();
    if (problem) throw new PlainError(problem);
    seen.push(`The key can use ${answers.choice.id}.`);
    const searchProblem = await search?.checkId();
    if (searchProblem) throw new PlainError(searchProblem);
    seen.push(search ? `${search.choice.id} writes search terms.` : "Search by meaning is off.");
  },

  async Knowledge({ config, connections, terminalKey }, seen) {
    const key = config.DOVE_MCP_KEY ?? terminalKey;
    if (!key) return checkSource(connections.library, "No key is set, so the bundled library", seen);
    const letter = connections.letter(key, config.DOVE_MCP_KEY ? "operator" : "linked");
    return checkSource(letter, new URL(config.DOVE_MCP_URL).host, seen);
  },
};

export async function doctor(): Promise<void> {
  const config = loadConfig();
  const library = startLibraryThread({ dataDir: config.DOVE_DATA_DIR, log: createLog(config) });
  const { DOVE_MCP_URL: url, DOVE_SOURCES: list } = config;
  const connections = new Connections({ url, servers: list?.servers, openLibrary: library.connect });
  const examination: Examination = { config, connections };
  const servers = connections.servers.map((source): [string, Check] => [
    "Source",
    (_, seen) => checkSource(source, source.name, seen),
  ]);
  const say = (text: string) =>
    console.log(printable(redact(text, [...secretsOf(config), examination.terminalKey ?? ""])));
  say(`Dove ${version} on Node ${process.versions.node}\n`);
  for (const [name, check] of [...Object.entries(checks), ...servers]) {
    const seen: string[] = [];
    const problem = await check(examination, seen).catch(messageOf);
    if (problem) process.exitCode = 1;
    const lines = problem ? [problem, ...seen] : seen;
    say(`${problem ? "FAIL" : "ok  "}  ${name.padEnd(11)}${lines.join(`\n${" ".repeat(17)}`)}`);
  }
  for (const name of unknownSettings(config)) {
    say(
      `\nNote: .env sets ${name}, which Dove does not read. Did you mean ${closest(name.toUpperCase(), Object.keys(settings))}?`,
    );
  }
  for (const warning of warningsOf(config, library.hasDocuments())) say(`\nWarning: ${warning}`);
  await connections.close();
  await library.close();
}
