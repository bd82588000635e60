// The two kinds of table that reStructuredText draws with characters.

export const GRID_BORDER: RegExp = /^\+[-=]+\+[-=+]*$/;
export const SIMPLE_BORDER: RegExp = /^=+(?: +=+)+$/;

/** Rows are separated by borders such as `+---+---+`. */
export function gridRows(lines: string[]): string[][] {
  const rows: string[][] = [];
  let row: string[] = [];
  for (const line of lines) {
    if (line.startsWith("+")) {
      if (row.length) rows.push(row);
      row = [];
    } else {
      // A substitution such as |name| has no space inside its bars.
      const cells = line.slice(1, -1).split(/(?<=\s)\|(?=\s|$)|\|(?=\s)(?<!\|\w+\|)/);
      for (const [index, cell] of cells.entries()) row[index] = `${row[index] ?? ""} ${cell}`;
    }
  }
  return rows;
}

/**
 * The first border, such as `===  =====`, shows the columns. A row with an empty first cell continues the one above.
 */
export function simpleRows([border = "", ...lines]: string[]): string[][] {
  const starts = Array.from(border.matchAll(/=+/g), ({ index }) => index);
  const rows: string[][] = [];
  for (const line of lines.filter((each) => !/^[-= ]*$/.test(each))) {
    const cells = starts.map((start, column) => line.slice(start, starts[column + 1]));
    const above = cells[0]?.trim() ? undefined : rows.pop();
    rows.push(cells.map((cell, column) => `${above?.[column] ?? ""} ${cell}`));
  }
  return rows;
}
