// Turns a file's bytes into text for the model. Platforms omit or misstate a file's type, so only the bytes count.
import { PlainError } from "../common/errors.ts";
import { decode } from "../readers/decode.ts";
import { abridge } from "./abridge.ts";
import { FILE_LIMITS } from "./limits.ts";
import { withoutKeys } from "./secrets.ts";
import { failureIn } from "./traces.ts";

export interface TextContents {
  kind: "text";
  text: string;
  isAbridged: boolean;
  /** The exception or error that it reports, to search for. */
  failure?: string;
  /** Says which parts could not be read, such as a PDF's scanned pages. */
  warnings: string[];
}

const MOST_PDF_PAGES = 100;

const UNREADABLE: [RegExp, string][] = [
  [
    /^.{4}ftyp(?:hei|mif|avif)|^(?:II\*\0|MM\0\*)/s,
    "It is an image in a format that the model can't read. Send it as PNG or JPEG.",
  ],
  [/^.{4}ftyp|^\cZE\xdf\xa3/s, "It is a video or a recording. Send a screenshot instead."],
  [/^PK\cC\cD|^\c_\x8b/, "It is an archive, an app or an office document. Send the text file in it, or a PDF."],
];

/** Throws a `PlainError` that says why it can't be read, and what to send instead. */
export async function textContentsOf(bytes: Uint8Array): Promise<TextContents> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!buffer.length) throw new PlainError("It is empty.");
  const head = buffer.toString("latin1", 0, 32);
  const [, why] = UNREADABLE.find(([signature]) => signature.test(head)) ?? [];
  if (why) throw new PlainError(why);

  const { text, warnings } = head.startsWith("%PDF-")
    ? await (await import("../readers/pdf/pdf.ts")).pdfText(buffer, MOST_PDF_PAGES)
    : await decode(buffer).then(({ text }) => ({ text, warnings: [] }), refuseAsBinary);
  // Keys are blanked first, since abridging could cut one so that it is no longer recognised.
  const safe = withoutKeys(text);
  const shown = abridge(safe, FILE_LIMITS.characters);
  return { kind: "text", text: shown, isAbridged: shown !== safe, failure: failureIn(shown), warnings };
}

function refuseAsBinary(): never {
  throw new PlainError("It holds no text. I can read text, images and PDFs.");
}
