import { anyLink } from "../../markdown/links.ts";
import { parseMarkdown } from "../../markdown/parse.ts";
import { textOf } from "../../markdown/tree.ts";
import type { Item } from "../item.ts";
import { itemFrom, roleOf } from "./record.ts";

/** One item for each row of a text's Markdown tables. */
export function tableRows(lines: string[]): Item[] {
  if (!lines.some((line) => line.startsWith("|"))) return [];
  const tables = parseMarkdown(lines.join("\n"), anyLink).filter((block) => block.type === "table");
  return tables.flatMap(({ rows: [header = [], ...rows] }) =>
    rows.flatMap((row) => {
      const cells = Object.fromEntries(header.map((name, column) => [textOf(name), textOf(row[column] ?? [])]));
      const url = row.flat().find((span) => span.url)?.url;
      const slug = cells.Category ?? cells.category;
      // The first column with words in it gives the row's title, whatever the column's heading.
      const label = Object.entries(cells).find(([name, cell]) => !roleOf(name) && /\p{L}{2}/u.test(cell))?.[1];
      const item = itemFrom({ ...cells, url });
      if (item && item.title !== item.slug) return item;
      const named = (url || item) && itemFrom({ ...cells, url, label });
      return named || (itemFrom({ ...cells, slug }) ?? []);
    }),
  );
}
