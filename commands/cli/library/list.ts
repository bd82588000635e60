import { oneLine, printable } from "../../../src/common/text.ts";
import { LibraryCatalog } from "../../../src/library/catalog.ts";
import { withoutQuery } from "../../../src/library/sources/tokens.ts";
import { withDatabase } from "./open.ts";

export async function list({ json }: { json?: boolean }): Promise<void> {
  const rows = await withDatabase((db) => new LibraryCatalog(db).inventory());
  if (json) return console.log(JSON.stringify(rows, null, 2));
  if (!rows.length) {
    return console.error("The library is empty, and serves samples until you add something with `dove library add`.");
  }
  const lines = rows.flatMap(({ source, kind, date, title, slug }, index) => [
    ...(source === rows[index - 1]?.source ? [] : [withoutQuery(source)]),
    `  ${kind.padEnd(8)}  ${(date ?? "").padEnd(10)}  ${oneLine(title)}  [${slug}]`,
  ]);
  console.log(printable(lines.join("\n")));
}
