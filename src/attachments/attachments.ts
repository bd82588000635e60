// Reads the files of one question. Nothing of their content is stored or logged.
import { PlainError } from "../common/errors.ts";
import { OffThread } from "../common/off-thread.ts";
import { clip, fairShare, oneLine, printable } from "../common/text.ts";
import { SECOND } from "../common/time.ts";
import { literal } from "../markdown/parse.ts";
import { packagePath } from "../package.ts";
import { decode } from "../readers/decode.ts";
import { abridge } from "./abridge.ts";
import type { TextContents } from "./contents.ts";
import { type ImageContents, imageIn } from "./images.ts";
import { FILE_LIMITS, IMAGE_LIMITS, MEGABYTE, TOO_LARGE } from "./limits.ts";
import { MemoryBudget } from "./memory.ts";

type AttachmentContents = TextContents | ImageContents;

export type ReadFile = AttachmentContents & Pick<Attachment, "id" | "name" | "isKnown">;

export interface Attachment {
  id?: string;
  name: string;
  /** It was read for an earlier answer, so the asker has already been told if it was abridged. */
  isKnown?: boolean;
  /** The size that the platform reports, if any. */
  size?: number;
  /** Throws a `PlainError` that says why the file can't be downloaded. */
  fetch(): Promise<Uint8Array>;
}

export interface Attachments {
  files: ReadFile[];
  /** One plain sentence or two for each file that was not read, or not read whole. */
  remarks: string[];
}

/** The limit for a file that is used whole, such as a version catalog. It is small, as the main thread reads it. */
const LARGEST_WHOLE_TEXT = MEGABYTE / 4;

/** Limits the memory of raw files, from the start of their download until they are read. */
const downloads = new MemoryBudget(20 * MEGABYTE);
/** Images stay in memory until their answer ends, and are copied several times on their way to the model. */
const images = new MemoryBudget(12 * MEGABYTE);

const reader = new OffThread<Uint8Array, TextContents>(packagePath("dist/src/attachments/worker.js"), 20 * SECOND);

const nameOf = ({ name }: Attachment): string => clip(oneLine(printable(name)), 80) || "a file";

async function read({ size = 0, fetch }: Attachment): Promise<AttachmentContents> {
  if (size > FILE_LIMITS.bytes) throw new PlainError(TOO_LARGE);
  return downloads.hold(Math.max(size || FILE_LIMITS.bytes, MEGABYTE), async () => {
    const bytes = await fetch();
    if (bytes.length > FILE_LIMITS.bytes) throw new PlainError(TOO_LARGE);
    const image = await imageIn(bytes);
    if (image) return image;
    // A small Buffer shares its memory with other Buffers, so it can't be transferred to the worker.
    return reader.run(bytes, bytes.length === bytes.buffer.byteLength ? [bytes.buffer as ArrayBuffer] : []);
  });
}

/** Never throws. `all` must list the most important file first. `onError` gets unexpected errors. */
export async function readAttachments(all: Attachment[], onError: (error: unknown) => void): Promise<Attachments> {
  const remarks: string[] = [];
  const outcomes = await Promise.allSettled(all.slice(0, FILE_LIMITS.count).map(read));
  const found = outcomes.flatMap((outcome, index): ReadFile[] => {
    const attachment = all[index] as Attachment;
    const name = nameOf(attachment);
    if (outcome.status === "fulfilled")
      return [{ ...outcome.value, name, id: attachment.id, isKnown: attachment.isKnown }];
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
    if (file.isKnown) continue;
    if (file.isAbridged)
      remarks.push(`${file.name} is long, so I read it abridged: its start, its end and its errors.`);
    remarks.push(...file.warnings.map((warning) => `${file.name}: ${warning}`));
  }
  const unread = all.slice(FILE_LIMITS.count).map(nameOf);
  if (unread.length)
    remarks.push(`I read ${FILE_LIMITS.count} files at most, so I left out ${clip(unread.join(", "), 300)}.`);
  return { files, remarks };
}

/** Reads the files for `use`. While other answers hold too many images in memory, it waits first. */
export function withAttachments<Used>(
  all: Attachment[],
  onError: (error: unknown) => void,
  use: (attachments: Attachments) => Promise<Used>,
): Promise<Used> {
  // Until it is read, any file that is small enough may be an image.
  const sizes = all.slice(0, FILE_LIMITS.count).map(({ size }) => size || IMAGE_LIMITS.bytes);
  const most = sizes.reduce((sum, size) => sum + (size <= IMAGE_LIMITS.bytes ? size : 0), 0);
  return images.hold(most, async (keep) => {
    const attachments = await readAttachments(all, onError);
    keep(attachments.files.reduce((sum, file) => sum + (file.kind === "image" ? (file.base64.length * 3) / 4 : 0), 0));
    return use(attachments);
  });
}

/** Reads a small text file whole. Throws a `PlainError` that names the file and the cause. */
export async function textOfAttachment(attachment: Attachment): Promise<string> {
  try {
    const tooLarge = new PlainError("It is over 256 KB, which is too large for this.");
    if ((attachment.size ?? 0) > LARGEST_WHOLE_TEXT) throw tooLarge;
    const bytes = await attachment.fetch();
    if (bytes.length > LARGEST_WHOLE_TEXT) throw tooLarge;
    return (await decode(bytes).catch(() => Promise.reject(new PlainError("It holds no text.")))).text;
  } catch (error) {
    if (!(error instanceof PlainError)) throw error;
    throw new PlainError(`I couldn't read ${literal(nameOf(attachment))}. ${error.message}`);
  }
}
