// Builds small PDF and Word files.
import JSZip from "jszip";

/** Each page is a content stream. F1 is a proportional font, and F2 a monospace one. */
export function pdfOf(pages: (string | Buffer)[], trailer = ""): Buffer {
  const fonts =
    "/Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>/F2<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>";
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Count ${pages.length}/Kids[${pages.map((_, n) => `${3 + 2 * n} 0 R`).join(" ")}]>>`,
    ...pages.flatMap((page, n) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents ${4 + 2 * n} 0 R/Resources<<${fonts}>>>>`,
      `<</Length ${page.length}${typeof page === "string" ? "" : "/Filter/FlateDecode"}>>\nstream\n${page.toString("latin1")}\nendstream`,
    ]),
  ];
  const body = objects.map((object, n) => `${n + 1} 0 obj\n${object}\nendobj\n`).join("");
  return Buffer.from(`%PDF-1.4\n${body}trailer\n<</Root 1 0 R${trailer}>>\n%%EOF`, "latin1");
}

export const printed = (text: string, height: number, { size = 11, font = 1, left = 72 } = {}) =>
  `BT /F${font} ${size} Tf ${left} ${height} Td (${text}) Tj ET\n`;

const NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';
const STYLES = { Title: "Title", H1: "heading 1", Code: "Source Code", Toc: "toc 1" };

export const paragraph = (text: string, style = "") =>
  `<w:p>${style && `<w:pPr><w:pStyle w:val="${style}"/></w:pPr>`}<w:r><w:t xml:space="preserve">${text}</w:t></w:r></w:p>`;

export function docxOf(body: string): Promise<Buffer> {
  const styles = Object.entries(STYLES).map(
    ([id, name]) => `<w:style w:type="paragraph" w:styleId="${id}"><w:name w:val="${name}"/></w:style>`,
  );
  return new JSZip()
    .file("word/document.xml", Buffer.from(`<w:document ${NAMESPACE}><w:body>${body}</w:body></w:document>`))
    .file("word/styles.xml", `<w:styles ${NAMESPACE}>${styles.join("")}</w:styles>`)
    .generateAsync({ type: "nodebuffer", compression: "DEFLATE", compressionOptions: { level: 1 } });
}
