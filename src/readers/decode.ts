// Bytes to text. This is the only place that deals with encodings and line ends.
import { isUtf8 } from "node:buffer";
import { PlainError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import type { Decoded } from "./code-pages.ts";

const SIGNATURES: [RegExp, string][] = [
  [/^%PDF-\d/, "a PDF"],
  [/^PK\cC\cD/, "a ZIP archive or an office document"],
  [/^\xd0\xcf\cQ\xe0|^\{\\rtf\d/, "a word processor's document"],
  [/^\x89PNG|^\xff\xd8\xff|^GIF8[79]a/, "an image"],
];
const MARKS: [RegExp, string][] = [
  [/^\xff\xfe\0\0/, "utf-32le"],
  [/^\0\0\xfe\xff/, "utf-32be"],
  [/^\xff\xfe/, "utf-16le"],
  [/^\xfe\xff/, "utf-16be"],
];
const SAMPLE_LENGTH = 8192;
const CONTROLS = /[^\P{Cc}\s\u0080-\u009f]/gu;
const COLOUR = /[^\P{Cc}\s]\[[\d;]{0,30}m/gu;
/** Anything but Latin letters, common punctuation, tabs and `\n`. Most files have none of it. */
const MAY_NEED_TIDYING = /[^\t\n -~\u00a1-\u02fe\u2010-\u2027]/;
const SAVE_AS_TEXT = "Save it as Markdown, HTML or plain text, and add that.";

/** The text in NFC, with `\n` line ends and without control characters. */
export async function decode(bytes: Uint8Array, contentType?: string): Promise<Decoded> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = buffer.toString("latin1", 0, SAMPLE_LENGTH);
  const signature = SIGNATURES.find(([pattern]) => pattern.test(head));
  if (signature) throw new PlainError(`It is ${signature[1]}, not text. ${SAVE_AS_TEXT}`);

  const wide = MARKS.find(([pattern]) => pattern.test(head))?.[1] ?? unmarkedUtf16(buffer);
  const decoded = await decodeAs(buffer, wide, declaredIn(head, contentType));
  if (isBinary(decoded.text)) throw new PlainError(`It holds binary data, not text. ${SAVE_AS_TEXT}`);
  const text = tidy(decoded.text);
  if (!text.trim()) throw new PlainError("It is empty. Add some text, or leave it out.");
  return { text, warnings: decoded.warnings };
}

async function decodeAs(buffer: Buffer, wide: string | undefined, declared: string[]): Promise<Decoded> {
  // Valid UTF-8 wins over a declared encoding: other encodings are almost never valid UTF-8, and declarations are often
  // out of date. ISO-2022-JP is the exception, because it is ASCII with escape sequences.
  if (!wide && isUtf8(buffer)) {
    const encoding = buffer.includes("\x1b$B") ? "iso-2022-jp" : "utf-8";
    return { text: new TextDecoder(encoding).decode(buffer), warnings: [] };
  }
  const { decodeLegacy, decodeWith } = await import("./code-pages.ts");
  return wide ? { text: decodeWith(buffer, wide), warnings: [] } : decodeLegacy(buffer, declared);
}

/** In UTF-16 every space, digit and line end has a zero byte, always on the same side. */
function unmarkedUtf16(buffer: Buffer): string | undefined {
  const sample = buffer.subarray(0, SAMPLE_LENGTH);
  if (!sample.includes(0)) return undefined;
  let [little, big] = [0, 0];
  for (let at = 0; at + 1 < sample.length; at += 2) {
    if (sample[at] && !sample[at + 1]) little++;
    if (!sample[at] && sample[at + 1]) big++;
  }
  if (Math.max(little, big) < Math.max(2, sample.length / 200)) return undefined;
  const encoding = little > big ? "utf-16le" : "utf-16be";
  // Binary data that is read as UTF-16 has many private-use characters and broken surrogate pairs.
  const noise = new TextDecoder(encoding).decode(sample).match(/[\p{Co}\ufffd]/gu)?.length ?? 0;
  return noise <= 1 + sample.length / 100 ? encoding : undefined;
}

/** Text in NFC, with `\n` line ends and without control characters. */
export function tidy(text: string): string {
  if (!MAY_NEED_TIDYING.test(text)) return text;
  const lines = text.replace(/\r{1,2}\n|[\r\f\v\u0085\u2028\u2029]/g, "\n");
  // Text that was copied from a web page has these special spaces. Markdown does not treat them as spaces.
  const spaced = lines.replace(/[\u00a0\u202f]/g, " ").replace(/[\ufeff\u200b]/g, "");
  const clean = printable(spaced.includes("\x1b") ? spaced.replace(COLOUR, "") : spaced);
  // Normalising sorts a letter's accents in quadratic time. Unicode allows for 30 of them.
  return (/[\u02ff-\uffff]{31}/.test(clean) ? clean.replace(/(\p{M}{30})\p{M}+/gu, "$1") : clean).normalize();
}

function declaredIn(head: string, contentType = ""): string[] {
  return [
    /charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType),
    /<\?xml[^<>]{0,100}encoding\s*=\s*["']([\w:.-]+)/i.exec(head),
    /<meta[^<>]{0,200}charset\s*=\s*["']?([\w:.-]+)/i.exec(head),
  ].flatMap((match) => match?.[1] ?? []);
}

function isBinary(text: string): boolean {
  // Old editors pad a file with zeros, or end it with Ctrl-Z.
  let end = text.length;
  while (end > 0 && (text[end - 1] === "\0" || text[end - 1] === "\x1a")) end--;
  const sample = text.slice(0, Math.min(end, SAMPLE_LENGTH)).replaceAll("\x1b[", "");
  return (end === 0 && text.length > 1) || (sample.match(CONTROLS)?.length ?? 0) > sample.length / 50;
}
