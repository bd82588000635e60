// An image needs no decoding, so it is not sent to the worker thread, which would only copy it.
import { PlainError } from "../common/errors.ts";
import { IMAGE_LIMITS, MEGABYTE } from "./limits.ts";

export type ImageType = "image/png" | "image/jpeg" | "image/gif" | "image/webp";

export interface ImageContents {
  kind: "image";
  mediaType: ImageType;
  base64: string;
}

/** An image's dimensions are near its start. Without this limit, a damaged JPEG would be scanned to its end. */
const LONGEST_HEADER = MEGABYTE;

const SIGNATURES: [RegExp, ImageType][] = [
  [/^\x89PNG\r\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
];

/**
 * Returns undefined unless the bytes are an image type that the model reads.
 * Throws a `PlainError` if the image is too large or damaged.
 */
export async function imageIn(bytes: Uint8Array): Promise<ImageContents | undefined> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = buffer.toString("latin1", 0, 32);
  const [, mediaType] = SIGNATURES.find(([signature]) => signature.test(head)) ?? [];
  if (!mediaType) return undefined;
  if (buffer.length > IMAGE_LIMITS.bytes) {
    throw new PlainError("The image is over 3.75 MB, which is the model's limit. Crop it, or send it as JPEG.");
  }
  const { width, height } = await sizeOf(buffer.subarray(0, LONGEST_HEADER));
  if (Math.max(width, height) > IMAGE_LIMITS.pixels) {
    throw new PlainError("The image is over 8,000 pixels on a side, which is the model's limit. Crop it.");
  }
  return { kind: "image", mediaType, base64: buffer.toString("base64") };
}

async function sizeOf(header: Buffer): Promise<{ width: number; height: number }> {
  const { imageSize } = await import("image-size");
  try {
    const size = imageSize(header);
    if (size.width && size.height) return size;
  } catch {}
  throw new PlainError("The image is damaged. Send it again.");
}
