import { oneLine, printable } from "../../../src/common/text.ts";
import { type Config, loadConfig, wantsColour } from "../../../src/config.ts";
import { openLibrary, SAMPLES_NOTICE, type SearchRow } from "../../../src/library/library.ts";
import { terminalDialect } from "../../../src/platforms/terminal/dialect.ts";
import { wrap } from "../../../src/platforms/terminal/wrap.ts";
import { hasLinkedKey } from "../../../src/store/files.ts";
import { TERMINAL_WORKSPACE } from "../../../src/workspaces/ids.ts";
import type { SearchFlags } from "./remote-search.ts";

export async function search(query: string, flags: SearchFlags): Promise<void> {
  const { limit, json, meaning } = flags;
  const config = loadConfig();
  const mayHaveOthers =
    config.DOVE_MCP_KEY ||
    config.DOVE_SOURCES ||
    config.DATABASE_URL ||
    hasLinkedKey(config.DOVE_DATA_DIR, TERMINAL_WORKSPACE);
  const found =
    (meaning || mayHaveOthers) && (await (await import("./remote-search.ts")).searchSources(config, query, flags));
  const rows = found || (await searchLibrary(config, query, limit));
  if (json) console.log(JSON.stringify(rows, null, 2));
  else if (rows.length)
    console.log(wrap(rows.map(lineOf).join("\n\n"), process.stdout.columns || Number.POSITIVE_INFINITY));
  else console.error("Nothing matches. Try fewer or other words.");
}

/**
 * Queries the index directly, because starting an MCP client and server would take longer than the rest of the command.
 */
async function searchLibrary(config: Config, query: string, limit: number): Promise<SearchRow[]> {
  const library = await openLibrary(config.DOVE_DATA_DIR);
  try {
    if (library.isEmpty()) console.error(`${SAMPLES_NOTICE}\n`);
    return library.search(query, { limit });
  } finally {
    library.close();
  }
}

function lineOf({ title, url, source, category, snippet }: SearchRow, index: number): string {
  const { bold, note, link } = terminalDialect(wantsColour(process.stdout));
  const clean = (text: string) => oneLine(printable(text));
  const heading = `${index + 1}. ${bold(clean(title))}${category ? note(` · ${clean(category)}`) : ""}`;
  // For a hit with no link, show its file. A server's or feed's address is not shown, as it doesn't lead to the hit.
  const where = url ?? (/^https?:/.test(source) ? undefined : source);
  return [heading, clean(snippet), where && link(clean(where))].filter(Boolean).join("\n   ");
}
