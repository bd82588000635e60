// A PDF's text. Import this file with `await import()`, because PDF.js is large.
// unpdf stays at 1.7: later versions need Node 22.
import { inflateSync } from "node:zlib";
import { getDocumentProxy } from "unpdf";
import { PlainError } from "../../common/errors.ts";
import { plural } from "../../common/text.ts";
import { tidy } from "../decode.ts";
import type { PageText } from "../page.ts";
import { linesOf, type PrintedLine, textOfPages } from "./layout.ts";

export interface PdfText {
  /** Markdown. */
  text: string;
  pageCount: number;
  /** Says which pages were not read, if any. */
  warnings: string[];
}

const MOST_PAGES = 2000;
const MOST_UNPACKED_BYTES = 100 * 1024 * 1024;
/** What an exporter writes where the author gave no title, such as "Microsoft Word - draft.doc". */
const NO_TITLE =
  /^(?:untitled|unknown|document ?\d*|microsoft \w+ - .*|powerpoint presentation|slide 1|about:blank|.*\.\w{2,4})$/i;

/** Throws a `PlainError` for a PDF that is locked, damaged or only a scan. */
export async function pdfText(bytes: Uint8Array, mostPages: number = MOST_PAGES): Promise<PdfText> {
  const { pages, pageCount, warnings } = await open(bytes, mostPages);
  const { title, body } = textOfPages(pages);
  return { text: tidy(title ? `# ${title}\n\n${body}` : body), pageCount, warnings };
}

export async function readPdf(bytes: Uint8Array): Promise<PageText> {
  const { pages, statedTitle, warnings } = await open(bytes, MOST_PAGES);
  const { title, body } = textOfPages(pages);
  return { title: tidy(title || statedTitle), body: tidy(body), fields: {}, warnings };
}

async function open(bytes: Uint8Array, mostPages: number) {
  refuseIfTooLarge(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  // PDF.js takes over the memory that it is given, so it gets a copy.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 }).catch(refuse);
  try {
    const pageCount = pdf.numPages;
    const pages: PrintedLine[][] = [];
    for (let number = 1; number <= Math.min(pageCount, mostPages); number++) {
      const page = await pdf.getPage(number);
      const { items, styles } = await page.getTextContent();
      pages.push(
        linesOf(
          items.filter((item) => "str" in item),
          styles,
        ),
      );
      page.cleanup();
    }
    const { Title = "" } = (await pdf.getMetadata()).info as { Title?: string };
    const statedTitle = NO_TITLE.test(Title.trim()) ? "" : Title.trim();
    return { pages, pageCount, statedTitle, warnings: unreadPages(pages, pageCount) };
  } catch (error) {
    return refuse(error);
  } finally {
    await pdf.loadingTask.destroy();
  }
}

/** PDF.js unpacks a stream whole, with no limit. Pictures are not counted, because it is never asked for them. */
function refuseIfTooLarge(pdf: Buffer): void {
  let left = MOST_UNPACKED_BYTES;
  for (const { 0: mark, index } of pdf.toString("latin1").matchAll(/(?<!end)stream\r?\n/g)) {
    if (/\/Subtype\s*\/Image(?![\s\S]*endobj)/.test(pdf.toString("latin1", Math.max(0, index - 600), index))) continue;
    try {
      left -= inflateSync(pdf.subarray(index + mark.length), { maxOutputLength: Math.max(1, left) }).length;
    } catch (error) {
      // Any other error means that this stream is not compressed, or not in this way.
      if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") continue;
      throw new PlainError("It is a PDF that unpacks to more than 100 MB. Split it into smaller ones.");
    }
  }
}

function unreadPages(pages: PrintedLine[][], pageCount: number): string[] {
  const blank = pages.filter((lines) => !lines.some(({ text }) => /\p{L}/u.test(text))).length;
  if (blank === pages.length) {
    throw new PlainError("It is a PDF with no text, such as a scan. Run text recognition (OCR) on it first.");
  }
  return [
    ...(blank
      ? [`No text was found on ${blank} of its ${plural(pageCount, "page")}. Scans and pictures are not read.`]
      : []),
    ...(pageCount > pages.length
      ? [`Only the first ${pages.length} of its ${plural(pageCount, "page")} were read.`]
      : []),
  ];
}

function refuse(cause: unknown): never {
  if (cause instanceof PlainError) throw cause;
  const isLocked = cause instanceof Error && cause.name === "PasswordException";
  const message = isLocked
    ? "It is a PDF that is locked with a password. Save a copy without the password."
    : "It is a damaged PDF. Export or download it again.";
  throw new PlainError(message, { cause });
}
