import { printable } from "../common/text.ts";
import type { Dialect } from "./dialect.ts";
import { pack } from "./pack.ts";
import { drawSpans, eachLine } from "./spans.ts";
import { drawTable, holdsTable, withoutTable } from "./tables.ts";
import { type Block, type Code, type Prose, type Span, textOf } from "./tree.ts";

/** A drawn block, or a part of one, that fits in a message by itself. */
interface Piece {
  text: string;
  block: Block;
  /** The original block. It differs from `block` only if a table was converted to a list or to code. */
  given: Block;
}

export interface Drawn {
  text: string;
  /** The blocks that it shows, whole or in part. */
  blocks: Block[];
}

/** Draws blocks as messages within the dialect's limit. Nothing is cut short. */
export function draw(blocks: Block[], dialect: Dialect): string[] {
  return Array.from(drawLazily(blocks, dialect), ({ text }) => text);
}

/** Like `draw`, but one message at a time, so that showing one page of a long text does not draw the rest. */
export function* drawLazily(blocks: Block[], dialect: Dialect): Generator<Drawn> {
  const pieces = piecesOf(blocks, dialect);
  let message: Drawn | undefined;
  let used = 0;
  let before: Piece | undefined;
  for (let piece = pieces.next().value; piece; ) {
    // A heading must stay with the piece after it. Any other piece is drawn only when it is needed.
    const next = isHeading(piece.block) ? pieces.next().value : undefined;
    const drawn = gapBetween(before, piece) + piece.text;
    const companion = next ? dialect.size(gapBetween(piece, next) + next.text) : 0;
    // Slack refuses a message with two tables.
    const isSecondTable = piece.block.type === "table" && holdsTable(message?.text ?? "");
    if (message && !isSecondTable && used + dialect.size(drawn) + companion <= dialect.limit) {
      message.text += drawn;
      message.blocks.push(piece.given);
      used += dialect.size(drawn);
    } else {
      if (message) yield message;
      message = { text: piece.text, blocks: [piece.given] };
      used = dialect.size(piece.text);
    }
    [before, piece] = [piece, next ?? pieces.next().value];
  }
  if (message) yield message;
}

const isHeading = (block: Block): boolean => block.type === "prose" && block.role === "heading";
const isItem = (block: Block): boolean => block.type === "prose" && block.marker !== undefined;

function gapBetween(before: Piece | undefined, after: Piece): string {
  return before && isItem(after.block) && (isItem(before.block) || isHeading(before.block)) ? "\n" : "\n\n";
}

function* piecesOf(blocks: Block[], dialect: Dialect): Generator<Piece, undefined> {
  // Prose leaves room for the heading above it, which would otherwise be a message by itself.
  let reserved = 0;
  for (const given of blocks) {
    const table = given.type === "table" && drawTable(given, dialect);
    if (table) {
      reserved = 0;
      yield { text: table, block: given, given };
      continue;
    }
    for (const block of given.type === "table" ? withoutTable(given) : [given]) {
      const narrowed = reserved ? { ...dialect, limit: dialect.limit - reserved } : dialect;
      for (const text of block.type === "code" ? drawCode(block, dialect) : drawProse(block, narrowed)) {
        if (!text.trim()) continue;
        reserved = isHeading(block) ? Math.min(dialect.size(`${text}\n\n`), dialect.limit / 4) : 0;
        yield { text, block, given };
      }
    }
  }
}

function drawCode({ text, language = "" }: Code, dialect: Dialect): Iterable<string> {
  const lines =
    printable(text)
      .trimEnd()
      .match(/[^\n]*\n|[^\n]+/g) ?? [];
  const drawLines = (some: Span[]) => {
    const joined = some.map((line) => line.text).join("");
    return dialect.codeBlock(joined.replace(/\n$/, ""), language);
  };
  return pack(
    lines.map((line) => ({ text: line })),
    drawLines,
    dialect,
  );
}

function drawProse(block: Prose, dialect: Dialect): Iterable<string> {
  const outer = (block.quoted ? dialect.quote : "") + (block.indented ? "   " : "");
  const marker =
    block.marker === undefined ? "" : `${block.marker === "bullet" ? dialect.bullet : `${block.marker}.`} `;
  const hanging = " ".repeat(marker.length);
  const drawWords = (some: Span[], first: boolean) => {
    const drawn = drawSpans(block.role === "heading" ? some.map((span) => ({ ...span, bold: true })) : some, dialect);
    const lines = (block.role === "note" ? eachLine(drawn, dialect.note) : drawn).trim().split("\n");
    if (!lines[0]) return "";
    return lines.map((line, index) => outer + (index ? hanging : first ? marker : "") + line.trim()).join("\n");
  };
  const whole = textOf(block.spans).length <= dialect.limit ? drawWords(block.spans, true) : undefined;
  if (whole !== undefined && dialect.size(whole) <= dialect.limit) return [whole];
  return pack(wordsOf(block.spans), drawWords, dialect);
}

function* wordsOf(spans: Span[]): Generator<Span> {
  for (const span of spans) {
    if (span.url || span.channel || (span.code && span.text.length < 200)) yield span;
    else for (const [text] of span.text.matchAll(/\S+\s*|\s+/g)) yield { ...span, text };
  }
}
