// Gets a file's bytes, within the size limit.
import { readFileSync, statSync } from "node:fs";
import { PlainError } from "../../common/errors.ts";

export const MOST_BYTES = 20 * 1024 * 1024;
export const TOO_LARGE = "It is larger than 20 MB. Split it into smaller ones.";

export function loadFile(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile()) throw new PlainError("It is not an ordinary file. Save its text to one, and add that.");
  if (stats.size > MOST_BYTES) throw new PlainError(TOO_LARGE);
  return readFileSync(path);
}
