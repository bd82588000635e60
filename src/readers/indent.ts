/** The width of a line's indent in characters. */
export function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

/** Removes the indent that all lines share, and the blank lines at both ends. */
export function dedent(text: string): string {
  const lines = text.trimEnd().split("\n");
  const filled = lines.filter((line) => line.trim());
  const shared = filled.reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
  const first = lines.findIndex((line) => line.trim());
  return lines
    .slice(first)
    .map((line) => line.slice(shared))
    .join("\n");
}

/** Puts `margin` before each line that is not empty, except the first. */
export function indentRest(text: string, margin: string): string {
  return text.replace(/\n(?=.)/g, `\n${margin}`);
}
