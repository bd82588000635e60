// A Word document. Mammoth turns its styles into HTML.
import { decodeXML } from "entities/decode";
import JSZip from "jszip";
import mammoth from "mammoth";
import { PlainError } from "../../common/errors.ts";
import { tidy } from "../decode.ts";
import { htmlToMarkdown } from "../html/to-markdown.ts";
import type { PageText } from "../page.ts";
import { titleHeading } from "../title.ts";

const MOST_UNPACKED_BYTES = 20 * 1024 * 1024;
const STYLES = [
  "p[style-name='Title'] => h1.title:fresh",
  "p[style-name^='toc'] => !",
  ...["Code", "Source Code", "HTML Preformatted", "Preformatted Text"].map(
    (name) => `p[style-name='${name}'] => pre:separator('\\n')`,
  ),
  ...["Verbatim Char", "HTML Code"].map((name) => `r[style-name='${name}'] => code`),
];

export async function readDocx(bytes: Uint8Array): Promise<PageText> {
  const { html, properties } = await convert(bytes).catch((cause) => {
    if (cause instanceof PlainError) throw cause;
    throw new PlainError("It is not a Word document, or it is damaged. Save it again as .docx.", { cause });
  });
  // Word does not mark a table's first row as its header, and Markdown needs one.
  const withHeaders = html.replace(/<table><tr><td.*?<\/tr>/g, (row) => row.replace(/(?<=<\/?)td\b/g, "th"));
  const body = tidy(htmlToMarkdown(withHeaders, null));
  if (!body) throw new PlainError("It is a Word document with no text. Pictures of text are not read.");
  const stated = tidy(decodeXML(/<dc:title>([^<]*)/.exec(properties)?.[1] ?? "")).trim();
  // "Heading 1" is the title only if it is used once. Otherwise it marks the chapters.
  const hasTitle = html.includes('<h1 class="title">') || (html.match(/<h1\b/g)?.length ?? 0) < 2;
  const heading = hasTitle ? titleHeading(body) : undefined;
  return { title: heading?.title ?? stated, body: heading?.body ?? body, fields: {} };
}

async function convert(bytes: Uint8Array): Promise<{ html: string; properties: string }> {
  const file = limited(await JSZip.loadAsync(bytes));
  // Mammoth's types leave out `file`, through which it takes an archive that is already open.
  const { value: html } = await mammoth.convertToHtml({ file } as never, {
    styleMap: STYLES,
    includeEmbeddedStyleMap: false,
    convertImage: mammoth.images.imgElement(async () => ({ src: "" })),
  });
  return { html, properties: await file.read("docProps/core.xml") };
}

/** Counts the bytes as they are unpacked, because the sizes that an archive states may be false. */
function limited(zip: JSZip): { exists(name: string): boolean; read(name: string): Promise<string> } {
  let unpacked = 0;
  const read = (name: string): Promise<string> =>
    new Promise((resolve, reject) => {
      const stream = zip.file(name)?.nodeStream();
      if (!stream) return resolve("");
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => {
        unpacked += chunk.length;
        if (unpacked <= MOST_UNPACKED_BYTES) return chunks.push(chunk);
        stream.pause();
        return reject(new PlainError("Its text unpacks to more than 20 MB. Split it into smaller documents."));
      });
      stream.on("end", () => resolve(new TextDecoder().decode(Buffer.concat(chunks))));
      stream.on("error", reject);
    });
  return { exists: (name) => zip.file(name) !== null, read };
}
