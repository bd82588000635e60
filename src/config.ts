import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { messageOf, PlainError } from "./common/errors.ts";
import type { Environment } from "./server-list.ts";
import { type SettingValues, settings } from "./settings.ts";

export type Config = Readonly<SettingValues>;

export type SlackSetup =
  | { mode: "socket"; botToken: string; appToken: string }
  | { mode: "http"; botToken: string; signingSecret: string }
  | { mode: "oauth"; clientId: string; clientSecret: string; signingSecret: string };

/** The environment wins over the `.env` file. An empty value counts as unset. */
export function loadConfig(environment: Environment = process.env, file = ".env"): Config {
  const saved = readEnvFile(file);
  const surroundings = {
    variables: { ...saved, ...environment },
    readFile: (path: string) => readText(withHome(path)),
  };
  const values: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const [name, setting] of Object.entries(settings)) {
    const raw = unquoted(environment[name]) || unquoted(saved[name]) || ("default" in setting ? setting.default : "");
    try {
      values[name] = raw ? setting.read(raw, surroundings) : undefined;
    } catch (error) {
      // The value is left out: it may be a token that was pasted on the wrong line.
      problems.push(`${name} ${messageOf(error)}.`);
    }
  }
  if (problems.length) throw new PlainError(problems.join("\n"));
  const config = values as SettingValues;
  return { ...config, DOVE_DATA_DIR: resolve(withHome(config.DOVE_DATA_DIR)) };
}

const withHome = (path: string): string => path.replace(/^~(?=$|[\\/])/, homedir);

/** The names in the `.env` file that are not settings, and so are probably misspelt. */
export function unknownSettings(config: Config, file = ".env"): string[] {
  // Only plain names are reported, because anything else may be a token that was pasted on a line of its own.
  return Object.keys(readEnvFile(file)).filter(
    (name) =>
      /^[A-Za-z_]{1,40}$/.test(name) &&
      !Object.hasOwn(settings, name) &&
      !config.DOVE_SOURCES?.variables.includes(name),
  );
}

/** `docker run --env-file` and Windows' `set` keep the quotes around a value. */
function unquoted(raw = ""): string {
  return raw.trim().replace(/^["'“‘]\s*(.*?)\s*["'”’]$/s, "$1");
}

function readText(path: string): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new PlainError(`${resolve(path)} can't be read (${messageOf(error)}). Check its permissions.`);
  }
  // Notepad and PowerShell save UTF-16, where every other byte of a setting's name is zero.
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const encoding = bytes.includes(0) ? (bigEndian ? "utf-16be" : "utf-16le") : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

function readEnvFile(path: string): Environment {
  const text = readText(path);
  if (text === undefined) return {};
  const dotenv: typeof import("dotenv") = createRequire(import.meta.url)("dotenv");
  // In double quotes dotenv reads `\n` as a line break, and so would spoil "C:\Users\nick".
  const parsed = dotenv.parse(text.replaceAll("\\", "\0"));
  return Object.fromEntries(Object.entries(parsed).map(([name, value]) => [name, value.replaceAll("\0", "\\")]));
}

/** The values that must never reach a log or a report. */
export function secretsOf(config: Config): string[] {
  return Object.entries(settings)
    .filter(([, setting]) => "secret" in setting)
    .map(([name]) => config[name as keyof Config])
    .filter((value) => typeof value === "string")
    .concat(config.DOVE_SOURCES?.secrets ?? []);
}

/** Which of Slack's three modes the settings describe, if any. Throws if they are incomplete or mix modes. */
export function slackSetup(config: Config): SlackSetup | undefined {
  const { SLACK_BOT_TOKEN: botToken, SLACK_APP_TOKEN: appToken, SLACK_SIGNING_SECRET: signingSecret } = config;
  const { SLACK_CLIENT_ID: clientId, SLACK_CLIENT_SECRET: clientSecret } = config;
  if (clientId && clientSecret && signingSecret) {
    if (!botToken && !appToken) return { mode: "oauth", clientId, clientSecret, signingSecret };
    throw new PlainError(
      "SLACK_CLIENT_ID and SLACK_CLIENT_SECRET serve many workspaces, while SLACK_BOT_TOKEN and SLACK_APP_TOKEN serve one. Remove one of the two pairs.",
    );
  }
  if (botToken && appToken) return { mode: "socket", botToken, appToken };
  if (botToken && signingSecret) return { mode: "http", botToken, signingSecret };
  if (botToken) {
    throw new PlainError(
      "SLACK_BOT_TOKEN needs SLACK_APP_TOKEN beside it for Socket Mode, or SLACK_SIGNING_SECRET for HTTP.",
    );
  }
  if (clientId || clientSecret) {
    const needed = ["SLACK_CLIENT_ID", "SLACK_CLIENT_SECRET", "SLACK_SIGNING_SECRET"] as const;
    throw new PlainError(`Slack's OAuth mode also needs ${needed.filter((name) => !config[name]).join(" and ")}.`);
  }
  if (appToken || signingSecret) {
    throw new PlainError(`${appToken ? "SLACK_APP_TOKEN" : "SLACK_SIGNING_SECRET"} needs SLACK_BOT_TOKEN beside it.`);
  }
  return undefined;
}

/** Read only from the environment, with the name in lower or upper case, as other programs do. */
export function proxyVariables(): { https?: string; http?: string; exceptions?: string } {
  const read = (name: string) => process.env[name.toLowerCase()] || process.env[name] || undefined;
  return { https: read("HTTPS_PROXY"), http: read("HTTP_PROXY"), exceptions: read("NO_PROXY") };
}

/** Colour is for a person at a terminal who has not opted out. */
export function wantsColour(stream: { isTTY?: boolean }): boolean {
  return Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

/** The environment for a program that Dove runs, such as git. Dove's own secrets are left out. */
export function environmentForPrograms(): Environment {
  const secrets = Object.entries(settings).flatMap(([name, setting]) => ("secret" in setting ? name : []));
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !secrets.includes(name)));
}
