import { deflateSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { pdfText } from "../../src/readers/pdf/pdf.ts";
import { docxOf, paragraph, pdfOf, printed } from "./documents.ts";
import { entryOf, read } from "./support.ts";

describe("a PDF", () => {
  const margins = (number: number) => printed("Harbour handbook", 770) + printed(`${number}`, 30);
  const handbook = pdfOf([
    margins(1) +
      printed("Signing", 720, { size: 22 }) +
      printed("Two people unlock the key-", 690) +
      printed("store together.", 677) +
      printed("Then one signs.", 650),
    margins(2) + printed("Steps", 720, { size: 15 }) + printed("- Fetch it.", 690) + printed("- Sign it.", 677),
    margins(3) +
      printed("sign {", 720, { font: 2 }) +
      printed("now", 707, { font: 2, left: 85 }) +
      printed("}", 694, { font: 2 }),
  ]);
  const body =
    "Two people unlock the keystore together.\n\nThen one signs.\n\n## Steps\n\n- Fetch it.\n\n- Sign it.\n\n```\nsign {\n  now\n}\n```";

  it("gives its title, headings, paragraphs and code, without its margins, whatever its name", async () => {
    expect(await entryOf(handbook, "https://a.example/download")).toMatchObject({ title: "Signing", body });
  });

  it("gives its text and page count alone, and leaves the caller's bytes usable", async () => {
    expect(await pdfText(handbook)).toEqual({ text: `# Signing\n\n${body}`, pageCount: 3, warnings: [] });
    expect((await pdfText(handbook, 1)).warnings).toEqual(["Only the first 1 of its 3 pages were read."]);
  });

  it("says how many of its pages have no text", async () => {
    const { warnings } = await read(pdfOf([printed("A cover.", 700), "0 0 9 9 re f"]), "/a.pdf");
    expect(warnings).toEqual([expect.stringContaining("1 of its 2 pages")]);
  });

  const key = `<${"ab".repeat(32)}>`;
  it.each([
    [/scan/, () => pdfOf(["0 0 9 9 re f"])],
    [
      /locked/,
      () => pdfOf([printed("A", 9)], `/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O${key}/U${key}>>`),
    ],
    [/damaged/, () => Buffer.from("%PDF-1.7\nnothing")],
    [/unpacks/, () => pdfOf(Array(11).fill(deflateSync(Buffer.alloc(10 << 20, " "), { level: 1 })))],
    [/Git LFS/, () => Buffer.from("version https://git-lfs.github.com/spec/v1\n")],
  ])("is refused with its cause: %s", async (cause, bytes) => {
    await expect(read(bytes(), "/a.pdf")).rejects.toThrow(cause);
  });
});

describe("a Word document", () => {
  it("gives its title, headings, code and tables, without its table of contents", async () => {
    const row = (...cells: string[]) =>
      `<w:tr>${cells.map((cell) => `<w:tc>${paragraph(cell)}</w:tc>`).join("")}</w:tr>`;
    const parts = [
      paragraph("On call", "Title"),
      paragraph("Pager 1", "Toc"),
      paragraph("Pager", "H1"),
      paragraph("Hand it over at nine."),
      paragraph("page {", "Code") + paragraph("  all", "Code"),
      `<w:tbl>${row("Day", "Team")}${row("Monday", "Ops")}</w:tbl>`,
    ];
    expect(await entryOf(await docxOf(parts.join("")), "/a.docx")).toMatchObject({
      title: "On call",
      summary: "Hand it over at nine.",
      body: "# Pager\n\nHand it over at nine.\n\n```\npage {\n  all\n```\n\n| Day | Team |\n| --- | --- |\n| Monday | Ops |",
    });
  });

  it("is not named after the first of its chapters", async () => {
    const bytes = await docxOf(paragraph("Scope", "H1") + paragraph("All boats.") + paragraph("Rules", "H1"));
    expect((await entryOf(bytes, "/fleet-policy.docx")).title).toBe("Fleet policy");
  });

  it.each([
    [/unpacks/, () => docxOf(" ".repeat(21 << 20))],
    [/no text/, () => docxOf("<w:p/>")],
    [/damaged/, async () => (await docxOf(paragraph("A"))).subarray(0, 80)],
    [/locked/, async () => Buffer.concat([Buffer.from("d0cf11e0", "hex"), Buffer.from("EncryptedPackage", "utf16le")])],
  ])("is refused with its cause: %s", async (cause, bytes) => {
    await expect(read(await bytes(), "/a.docx")).rejects.toThrow(cause);
  });
});
