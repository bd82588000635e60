import type { MessagePort } from "node:worker_threads";

export type Level = "info" | "warn" | "error";

/** The part of a log that the library uses. A worker thread implements it by sending its lines to its parent. */
export type Reporter = Record<Level, (fields: object, message: string) => void>;

export interface LogLine {
  level: Level;
  fields: object;
  message: string;
}

export function reporterTo(parent: MessagePort | null): Reporter {
  const passOn = (level: Level) => (fields: object, message: string) =>
    parent?.postMessage({ level, fields, message } satisfies LogLine);
  return { info: passOn("info"), warn: passOn("warn"), error: passOn("error") };
}
