import type { Dialect } from "./dialect.ts";
import { drawSpans } from "./spans.ts";
import { bullet, type Code, type Prose, type Span, type Table, textOf } from "./tree.ts";

// Wider than this, a code block wraps on a narrow window and its columns no longer line up.
const WIDEST = 60;

/** Slack's limits. */
const MOST = { rows: 100, columns: 20 };

/** A table in Markdown, or nothing if the dialect can't show it in one message. */
export function drawTable({ rows }: Table, dialect: Dialect): string | undefined {
  const [header = []] = rows;
  if (!dialect.hasTables || !header.length || rows.length > MOST.rows || header.length > MOST.columns) return undefined;
  // A bar ends the cell even inside code, unless it is escaped.
  const cell = (spans: Span[] = []) =>
    drawSpans(spans, dialect)
      .replaceAll("\n", " ")
      .replace(/(?<!\\)\|/g, "\\|");
  const lines = rows.map((row) => header.map((_, column) => cell(row[column])));
  lines.splice(1, 0, Array(header.length).fill("---"));
  const drawn = lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  return dialect.size(drawn) <= dialect.limit ? drawn : undefined;
}

/** Whether drawn text holds a table of `drawTable`. */
export const holdsTable = (drawn: string): boolean => /^\|(?: --- \|)+$/m.test(drawn);

/** A small table becomes aligned columns, and any other a list with one item a row. */
export function withoutTable({ rows }: Table): (Prose | Code)[] {
  const [header = [], ...body] = rows;
  const widths = header.map((_, column) => rows.reduce((most, row) => Math.max(most, cellText(row, column).length), 0));
  const alignable = rows.every((row) => row.flat().every((span) => !span.url && /^[ -\u024f]*$/.test(span.text)));
  if (!alignable || widths.reduce((sum, width) => sum + width + 2, -2) > WIDEST) {
    return body.length ? body.map((row) => rowAsItem(row, header)) : [rowAsItem(header, [])];
  }
  const line = (cell: (column: number, width: number) => string) =>
    widths
      .map((width, column) => cell(column, width).padEnd(width))
      .join("  ")
      .trimEnd();
  const lines = rows.map((row) => line((column) => cellText(row, column)));
  lines.splice(
    1,
    0,
    line((_, width) => "-".repeat(width)),
  );
  return [{ type: "code", text: lines.join("\n") }];
}

const cellText = (row: Span[][], column: number): string => textOf(row[column] ?? []);

function rowAsItem(row: Span[][], header: Span[][]): Prose {
  const lines = row.flatMap((cell, column): Span[][] => {
    if (!textOf(cell)) return [];
    const label = cellText(header, column);
    return [[{ text: label && `${label}: ` }, ...cell.map((span) => ({ ...span, bold: span.bold || column === 0 }))]];
  });
  return { ...bullet(), spans: lines.flatMap((line, index) => (index ? [{ text: "\n" }, ...line] : line)) };
}
