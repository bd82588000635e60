import pino, { type DestinationStream, type Logger } from "pino";
import { type Config, secretsOf } from "./config.ts";

export type Log = Logger;

const TOKEN_SHAPES =
  /\b(?:xox[a-z](?:\.xox[a-z])?-|xapp-|sk-ant-|Bearer )[\w.~+/=-]+|(?<=\/(?:webhooks|interactions)\/\d+\/)[\w.-]+|(?<=hooks\.slack\.com\/)[\w/-]+/g;

/** Blanks the given secrets, and anything shaped like a token. */
export function redact(text: string, secrets: string[]): string {
  const known = secrets.reduce(
    (rest, secret) => (secret.length < 8 ? rest : rest.replaceAll(secret, "[secret]")),
    text,
  );
  return known.replace(TOKEN_SHAPES, "[secret]");
}

/** The SDKs attach whole requests to their errors, tokens included, so only a few fields are logged. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  // drizzle's message quotes the query's values, which are people's text.
  if ("params" in error && error.cause) return describeError(error.cause);
  const { name, message, stack, cause, code } = error as Error & { code?: unknown };
  const at = stack?.split("\n").filter((line) => /^\s+at /.test(line));
  return { name, message, code, at: at?.slice(0, 4).map((line) => line.trim()), cause: cause && describeError(cause) };
}

export function createLog(config: Config, to: DestinationStream = pino.destination({ fd: 2, sync: true })): Log {
  const secrets = secretsOf(config);
  return pino(
    {
      level: config.LOG_LEVEL,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
    },
    { write: (line) => to.write(redact(line, secrets)) },
  );
}
