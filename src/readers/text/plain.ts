// Plain text to Markdown, so that one splitter and one index serve both. Headings are recognised by their shape.
import { dateLine } from "../dates.ts";
import { isOrnamentedHeading, knownCategory, ORNAMENT, sectionName } from "../issue/categories.ts";
import { piecesOf, type TextBlock } from "./lines.ts";
import { mendPunctuation } from "./mend.ts";

const LONGEST_HEADING = 100;
const LONGEST_SECTION = 50;
const FOOTNOTE = /^ {0,4}\[(\d{1,3})\] +(https?:\S+) *$/gm;

export function readPlainText(text: string, statedTitle?: string): { title: string; body: string } {
  const pieces = piecesOf(withLinksInPlace(mendPunctuation(text)));
  const sections = sectionsIn(pieces);
  const [first] = pieces;
  const isSection = first && sections.has(first) && (ORNAMENT.test(first.text) || knownCategory(first.text));
  const hasTitle =
    !statedTitle && first && pieces.length > 1 && first.type !== "item" && isHeadingLike(first) && !isSection;
  const body = draw(hasTitle ? pieces.slice(1) : pieces, sections);
  return { title: statedTitle ?? (hasTitle ? first.text : ""), body };
}

/** The text version of an e-mail marks each link as `[1]`, and lists their addresses at its end. */
function withLinksInPlace(text: string): string {
  const addresses = new Map([...text.matchAll(FOOTNOTE)].map(([, number, address]) => [number, address]));
  if (!addresses.size) return text;
  const used = new Set<string>();
  const linked = text.replace(/(?<=\S\s)\[(\d{1,3})\](?!:? +https?:)/g, (mark, number) => {
    if (!addresses.has(number)) return mark;
    used.add(number);
    return `<${addresses.get(number)}>`;
  });
  return linked.replace(FOOTNOTE, (line, number) => (used.has(number) ? "" : line)).replace(/\nLinks:\n-*\s*$/, "");
}

function isHeadingLike({ type, text }: TextBlock): boolean {
  if (type === "code" || text.length > LONGEST_HEADING) return false;
  if (type === "underlined") return true;
  return /\p{L}/u.test(text) && !/^[—<>|]|[.,:;。，：；]$|\p{Ll}{3}\. |\n|:\/\//u.test(text) && !dateLine(text);
}

/** A text marks all its sections in the same way. The ways are tried from the most reliable, until one occurs twice. */
function sectionsIn(pieces: TextBlock[]): Set<TextBlock> {
  const isShort = (piece: TextBlock): boolean =>
    piece.type !== "item" &&
    piece.text.length <= LONGEST_SECTION &&
    isHeadingLike({ ...piece, text: piece.text.replace(/[:：]$/, "") });
  const ways: ((piece: TextBlock, index: number) => unknown)[] = [
    ({ text }) => isOrnamentedHeading(text),
    ({ type }) => type === "underlined",
    ({ text }) => /\p{Lu}{3}/u.test(text) && !/\p{Ll}/u.test(text),
    ({ text }, index) => {
      const [before, after] = [pieces[index - 1], pieces[index + 1]];
      const isRepeat = knownCategory(text) && knownCategory(pieces[index - 2]?.text ?? "") === knownCategory(text);
      const headsList = after?.type === "item" && !after.isNested && (index > 0 || pieces.length > 2);
      // In the text version of a mail, a section is a word or two above "Title (https://…)".
      const headsLinks =
        text.split(" ").length < 3 && after?.type === "line" && /^[^\n]{4,200} \(https?:\S+\)$/m.test(after.text);
      return (
        !isRepeat &&
        (knownCategory(text) || headsLinks || (headsList && (!/[:：]$/.test(text) || before?.type === "item")))
      );
    },
  ];
  const found = ways.map((isSection) => pieces.filter((piece, index) => isShort(piece) && isSection(piece, index)));
  return new Set(found.find((sections) => sections.length > 1) ?? found.find((sections) => sections.length));
}

function draw(pieces: TextBlock[], sections: Set<TextBlock>): string {
  const headings = headingsOf(pieces, sections);
  const parts = pieces.map((piece, index) => {
    const before = pieces[index - 1];
    const isTight = [before, piece].every((one) => one?.type === "item" && !headings.has(one));
    return (before ? (isTight ? "\n" : "\n\n") : "") + (headings.get(piece) ?? markdownOf(piece));
  });
  return parts.join("");
}

/** Each heading as Markdown. Sections are level 2, the pieces in them level 3, and a piece's own headings level 4. */
function headingsOf(pieces: TextBlock[], sections: Set<TextBlock>): Map<TextBlock, string> {
  const headings = new Map<TextBlock, string>();
  let section: TextBlock | undefined;
  let inLongPiece = false;
  for (const [index, piece] of pieces.entries()) {
    const [before, after] = [pieces[index - 1], pieces[index + 1]];
    if (sections.has(piece)) {
      headings.set(piece, `## ${sectionName(piece.text)}`);
      [section, inLongPiece] = [piece, false];
    }
    if (sections.has(piece) || !after || sections.has(after) || !isHeadingLike(piece)) continue;
    const followsHeading = before !== undefined && headings.has(before);
    if (piece.type === "item") {
      if (piece.marker === "-" || after.type === "item" || (before?.type === "item" && !followsHeading)) continue;
      headings.set(piece, `### ${piece.marker} ${piece.text}`);
      inLongPiece = true;
      continue;
    }
    // These are not headings: a line after a colon, a caption under a heading, and one of several short lines in a row.
    const isAnnounced = !followsHeading && before?.text.endsWith(":");
    const isCaption = followsHeading && before !== section && after.type === "item";
    const isInRow = !section && after.type === "line" && isHeadingLike(after);
    if (isAnnounced || isCaption || isInRow || piece.text.endsWith("!")) continue;
    headings.set(piece, `${section ? (inLongPiece ? "####" : "###") : "##"} ${piece.text}`);
    inLongPiece ||= knownCategory(section?.text ?? "") === "deep-dives";
  }
  return headings;
}

function markdownOf({ type, text, marker, isNested }: TextBlock): string {
  if (type !== "item") return type === "code" ? text : text.replace(/^(?=#|~~~)/gm, "\\");
  const indent = isNested ? "    " : "";
  return `${indent}${marker} ${text.replaceAll("\n", `\n${indent}  `)}`;
}
