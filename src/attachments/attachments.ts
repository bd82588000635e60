// Reads the files of one question. Nothing of their content is stored or logged.
import { PlainError } from "../common/errors.ts";
import { OffThread } from "../common/off-thread.ts";
import { clip, fairShare, oneLine, printable } from "../common/text.ts";
import { SECOND } from "../common/time.ts";
import { packagePath } from "../package.ts";
import { abridge } from "./abridge.ts";
import type { AttachmentContents } from "./contents.ts";
import { FILE_LIMITS, TOO_LARGE } from "./limits.ts";

export type ReadFile = AttachmentContents & { name: string };

export interface Attachment {
  name: string;
  /** As the platform states it, if it does. */
  size?: number;
  /** Throws a `PlainError` that says why the file can't be had. */
  fetch(): Promise<Uint8Array>;
}

export interface Attachments {
  files: ReadFile[];
  /** One plain sentence or two for each file that was not read, or not read whole. */
  remarks: string[];
}

/** How many files, of all questions, are in memory as raw bytes at once. */
const AT_ONCE = 3;

const reader = new OffThread<Uint8Array, AttachmentContents>(
  packagePath("dist/src/attachments/worker.js"),
  20 * SECOND,
);
const waiting: (() => void)[] = [];
let active = 0;

async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (active < AT_ONCE) active++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else active--;
  }
}

async function read({ size = 0, fetch }: Attachment): Promise<AttachmentContents> {
  if (size > FILE_LIMITS.bytes) throw new PlainError(TOO_LARGE);
  return inTurn(async () => {
    const bytes = await fetch();
    if (bytes.length > FILE_LIMITS.bytes) throw new PlainError(TOO_LARGE);
    // A small buffer shares its memory with others, and so can't be handed over.
    return reader.run(bytes, bytes.length === bytes.buffer.byteLength ? [bytes.buffer as ArrayBuffer] : []);
  });
}

/** It never throws. The most important file comes first. `onError` gets the failures that nobody foresaw. */
export async function readAttachments(all: Attachment[], onError: (error: unknown) => void): Promise<Attachments> {
  const nameOf = ({ name }: Attachment) => clip(oneLine(printable(name)), 80) || "a file";
  const remarks: string[] = [];
  const outcomes = await Promise.allSettled(all.slice(0, FILE_LIMITS.count).map(read));
  const found = outcomes.flatMap((outcome, index): ReadFile[] => {
    const name = nameOf(all[index] as Attachment);
    if (outcome.status === "fulfilled") return [{ ...outcome.value, name }];
    const isPlain = outcome.reason instanceof PlainError;
    if (!isPlain) onError(outcome.reason);
    remarks.push(
      `I couldn't read ${name}. ${isPlain ? outcome.reason.message : "Something went wrong. Send it again."}`,
    );
    return [];
  });
  const share = fairShare(
    found.map((file) => (file.kind === "text" ? file.text.length : 0)),
    FILE_LIMITS.characters,
  );
  const files = found.map((file) =>
    file.kind === "text" && file.text.length > share
      ? { ...file, text: abridge(file.text, share), isAbridged: true }
      : file,
  );
  for (const file of files.filter((each) => each.kind === "text")) {
    if (file.isAbridged)
      remarks.push(`${file.name} is long, so I read it abridged: its start, its end and its errors.`);
    remarks.push(...file.warnings.map((warning) => `${file.name}: ${warning}`));
  }
  const unread = all.slice(FILE_LIMITS.count).map(nameOf);
  if (unread.length)
    remarks.push(`I read ${FILE_LIMITS.count} files at most, so I left out ${clip(unread.join(", "), 300)}.`);
  return { files, remarks };
}
