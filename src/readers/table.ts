import { oneLine } from "../common/text.ts";

/** The first row is the header. Each cell is Markdown. */
export function markdownTable([head = [], ...rows]: string[][]): string {
  const cellText = (cell: string): string => oneLine(cell).replaceAll("|", "\\|");
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.map(cellText).join(" | ")} |`).join("\n");
}
