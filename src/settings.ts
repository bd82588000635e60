import { webUrl } from "./markdown/links.ts";
import { type Environment, readServerList, type ServerList } from "./server-list.ts";

/** For a setting that points at a file, or at other variables. */
export interface Surroundings {
  variables: Environment;
  /** Undefined if there is no such file. */
  readFile(path: string): string | undefined;
}

/** How one environment variable is read. For a wrong value, `read` throws a message that says what it must be. */
interface Setting<Value> {
  meaning: string;
  default?: string;
  /** What `.env.example` sets, where that is not the default. */
  example?: string;
  secret?: true;
  read(raw: string, surroundings: Surroundings): Value;
}

function expect(condition: boolean, wanted: string): void {
  if (!condition) throw new Error(wanted);
}

const text = (raw: string): string => raw;

const token =
  (prefix = /^/, wanted = "") =>
  (raw: string): string => {
    expect(/^[!-~]+$/.test(raw), "must be one word, with no spaces or special characters; copy it again");
    expect(prefix.test(raw), wanted);
    return raw;
  };

const whole =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (raw: string): number => {
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    expect(/^\d+$/.test(raw) && Number(raw) >= least && Number(raw) <= most, `must be a whole number ${range}`);
    return Number(raw);
  };

const oneOf =
  <const Choice extends string>(...choices: Choice[]) =>
  (raw: string): Choice => {
    expect(choices.includes(raw.toLowerCase() as Choice), `must be one of ${choices.join(", ")}`);
    return raw.toLowerCase() as Choice;
  };

const listOf =
  <Value>(read: (raw: string) => Value) =>
  (raw: string): Value[] =>
    (raw.match(/[^\s,]+/g) ?? []).map(read);

function flag(raw: string): boolean {
  expect(/^(true|false|1|0|yes|no|on|off)$/i.test(raw), "must be true or false");
  return /^(true|1|yes|on)$/i.test(raw);
}

function webAddress(raw: string): string {
  expect(Boolean(webUrl(raw)), "must be an address that starts with https:// or http://");
  return raw;
}

const baseAddress = (raw: string): string => webAddress(raw).replace(/\/+$/, "");

function postgresAddress(raw: string): string {
  expect(/^postgres(ql)?:\/\//.test(raw), "must start with postgres://; leave it unset to use SQLite");
  return raw;
}

function longSecret(raw: string): string {
  expect(raw.length >= 32, "must have 32 characters or more; make one with `openssl rand -hex 32`");
  return raw;
}

function serverList(raw: string, { variables, readFile }: Surroundings): ServerList {
  const json = raw.startsWith("{") ? raw : readFile(raw);
  expect(json !== undefined, "must be the path of a JSON file that exists, or the JSON itself");
  return readServerList(json ?? "", variables);
}

/** Every setting. The settings reference and `.env.example` are tested against this table. */
export const settings = {
  SLACK_BOT_TOKEN: {
    meaning: "One workspace: the Bot User OAuth Token",
    secret: true,
    read: token(/^(xoxe\.)?xoxb-/, "must be the Bot User OAuth Token, which starts with xoxb-"),
  },
  SLACK_APP_TOKEN: {
    meaning: "Socket Mode: an app-level token with `connections:write`",
    secret: true,
    read: token(/^xapp-/, "must be an app-level token, which starts with xapp-"),
  },
  SLACK_SIGNING_SECRET: { meaning: "HTTP: proves that a request comes from Slack", secret: true, read: token() },
  SLACK_CLIENT_ID: { meaning: "Many workspaces, by OAuth: the app's client id", read: token() },
  SLACK_CLIENT_SECRET: { meaning: "Many workspaces, by OAuth: the app's client secret", secret: true, read: token() },
  DISCORD_TOKEN: { meaning: "The bot's token, for any number of servers", secret: true, read: token() },
  DISCORD_MESSAGE_CONTENT: {
    meaning: "`true` once the Message Content intent is switched on",
    default: "false",
    read: flag,
  },
  DISCORD_SHARD_COUNT: { meaning: "Shards over all processes; unset, Discord's advice is taken", read: whole(1) },
  DISCORD_SHARDS: { meaning: "This process's shards, such as `0,1`; unset, all of them", read: listOf(whole(0)) },
  ANTHROPIC_API_KEY: { meaning: "Without it, an answer is the best passages", secret: true, read: token() },
  DOVE_MODEL: { meaning: "The model's id", default: "claude-sonnet-5-5", read: token() },
  DOVE_EFFORT: {
    meaning: "How long the model thinks before it answers: `low`, `medium` or `high`",
    default: "low",
    read: oneOf("low", "medium", "high"),
  },
  DOVE_SEARCH_MODEL: {
    meaning: "The small model that writes search terms, or `off`",
    default: "claude-haiku-5-5",
    read: token(),
  },
  DOVE_SOURCES: {
    meaning: "Further MCP servers: an editor's `mcp.json`, as a path or as the JSON itself",
    read: serverList,
  },
  DOVE_MCP_URL: {
    meaning: "The knowledge server that keys are for",
    default: "https://doveletter-mcp.vercel.app/api/mcp",
    read: webAddress,
  },
  DOVE_MCP_KEY: {
    meaning: "A Dove Letter key for the terminal and for workspaces that linked none",
    secret: true,
    read: token(),
  },
  DOVE_ALLOWED_WORKSPACES: {
    meaning: "The only Slack workspaces, Grid organisations and Discord servers served: ids, with commas",
    read: listOf(text),
  },
  DOVE_USER_QUESTIONS_PER_MINUTE: { meaning: "Questions and look-ups for each person", default: "10", read: whole(1) },
  DOVE_TOTAL_ANSWERS_PER_DAY: {
    meaning: "Written answers over all workspaces, direct messages and processes; unset, there is no cap",
    example: "1000",
    read: whole(0),
  },
  DOVE_MAX_ANSWERS_PER_DAY: { meaning: "The highest budget that an admin can set", default: "1000", read: whole(0) },
  DOVE_DM_ANSWERS_PER_DAY: {
    meaning: "Model answers for each person in Discord direct messages",
    default: "10",
    read: whole(0),
  },
  DOVE_RETENTION_DAYS: { meaning: "How long conversations are kept", default: "30", read: whole(1) },
  DOVE_DATA_DIR: { meaning: "The folder of the databases", default: "~/.dove", read: text },
  DOVE_SECRET: {
    meaning: "Encrypts stored keys and tokens, 32 characters or more; unset, one is made and kept in the data folder",
    secret: true,
    read: longSecret,
  },
  DATABASE_URL: { meaning: "PostgreSQL, to run several processes; unset, SQLite", secret: true, read: postgresAddress },
  HOST: { meaning: "The address that HTTP listens on", default: "127.0.0.1", read: token() },
  PORT: { meaning: "The port that HTTP listens on", default: "3000", read: whole(0, 65_535) },
  DOVE_PUBLIC_URL: { meaning: "The address that Slack, browsers and editors reach", read: baseAddress },
  DOVE_METRICS_TOKEN: { meaning: "Bearer token for `/metrics`, which is off without it", secret: true, read: token() },
  LOG_LEVEL: {
    meaning: "`trace`, `debug`, `info`, `warn`, `error`, `fatal` or `silent`",
    default: "info",
    read: oneOf("trace", "debug", "info", "warn", "error", "fatal", "silent"),
  },
  SLACK_API_URL: { meaning: "For proxies and tests", default: "https://slack.com/api/", read: baseAddress },
  DISCORD_API_URL: { meaning: "For proxies and tests", default: "https://discord.com/api", read: baseAddress },
  ANTHROPIC_BASE_URL: { meaning: "For proxies and tests", default: "https://api.anthropic.com", read: baseAddress },
} satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof settings;

export type SettingValues = {
  [Name in SettingName]:
    | ReturnType<(typeof settings)[Name]["read"]>
    | ((typeof settings)[Name] extends { default: string } ? never : undefined);
};
