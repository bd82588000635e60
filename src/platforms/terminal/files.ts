// The files of `dove ask`: paths, and what is piped in.
import { createReadStream } from "node:fs";
import { basename } from "node:path";
import type { Readable } from "node:stream";
import { readAtMost } from "../../attachments/download.ts";
import type { FileReference } from "../../chat/platform.ts";
import { PlainError } from "../../common/errors.ts";

/** Stands for standard input. */
export const PIPE = "-";

const WHY_NOT: Record<string, string> = {
  ENOENT: "There is no such file. Check the path.",
  EISDIR: "It is a folder. Name a file in it.",
  EACCES: "You may not read it. Check its permissions.",
};

export const referenceToPath = (path: string): FileReference => ({
  id: path,
  name: path === PIPE ? "the piped input" : basename(path),
});

/** The operator typed the path, so any path may be read. References from Slack or Discord never come here. */
export async function readPath({ id: path }: FileReference): Promise<Uint8Array> {
  try {
    return await readAtMost(path === PIPE ? process.stdin : createReadStream(path));
  } catch (error) {
    if (error instanceof PlainError) throw error;
    const { code = "" } = error as NodeJS.ErrnoException;
    throw new PlainError(WHY_NOT[code] ?? `It can't be opened (${code}).`);
  }
}

/** Whether the stream has data, without consuming any. Undefined if it neither sends nor ends within `ms`. */
export function hasInput(stream: Readable, ms?: number): Promise<boolean | undefined> {
  return new Promise((resolve) => {
    const settle = (result: boolean | undefined) => {
      clearTimeout(timer);
      stream.off("readable", look).off("end", look).off("error", look);
      resolve(result);
    };
    const look = () => settle(stream.readableLength > 0);
    const timer = ms === undefined ? undefined : setTimeout(settle, ms, undefined);
    stream.once("readable", look).once("end", look).once("error", look);
  });
}
