import { openApp } from "../../../src/app.ts";
import { PlainError } from "../../../src/common/errors.ts";
import type { Config } from "../../../src/config.ts";
import type { Item } from "../../../src/knowledge/item.ts";
import { openLibrary, type SearchRow } from "../../../src/library/library.ts";
import { createLog } from "../../../src/log.ts";
import { plainText } from "../../../src/markdown/parse.ts";
import { proseOf } from "../../../src/markdown/tree.ts";
import { DEPTH } from "../../../src/retrieval/merge.ts";
import type { Source } from "../../../src/sources/source.ts";
import { SourcesFailed, troubleNote } from "../../../src/sources/troubles.ts";
import { TERMINAL_PLACE } from "../../../src/workspaces/ids.ts";
import { chat } from "../../chat/index.ts";

export interface SearchFlags {
  limit: number;
  json?: boolean;
  meaning?: boolean;
}

/** Searches as `/dove search` does. Returns undefined if the library is the only source and `--meaning` is off. */
export async function searchSources(
  config: Config,
  query: string,
  flags: SearchFlags,
): Promise<SearchRow[] | undefined> {
  const log = createLog(config.LOG_LEVEL === "info" ? { ...config, LOG_LEVEL: "error" } : config);
  const app = await openApp({ config, log, chat, serves: ["terminal"] });
  try {
    const { directory, meanings } = app.services;
    const sources = await directory.of(TERMINAL_PLACE);
    if (!flags.meaning && sources.all.every(({ kind }) => kind === "library")) return undefined;
    if (!query.trim()) return [];
    if (flags.meaning && !meanings) {
      throw new PlainError("--meaning needs a model. Set ANTHROPIC_API_KEY, and don't set DOVE_SEARCH_MODEL to off.");
    }
    const terms = flags.meaning ? await meanings?.termsFor(TERMINAL_PLACE.workspace, query) : undefined;
    if (terms) console.error(`Also searching for: ${terms.join(" · ")}\n`);
    const { items, prose } = await sources.search(query, flags.limit, undefined, terms);
    if (sources.troubles.length) console.error(proseOf(troubleNote(sources.troubles)));
    const own = sources.all.some(({ kind }) => kind === "library")
      ? await libraryRows(config, [...(terms ?? []), query], Math.max(flags.limit, DEPTH))
      : undefined;
    return (items.length ? items : prose).slice(0, flags.limit).map((item) => {
      const source = sources.all.find(({ name }) => name === item.source) ?? sources.all[0];
      return (source?.kind === "library" && own?.get(item.slug ?? "")) || rowOf(item, source);
    });
  } catch (error) {
    throw error instanceof SourcesFailed
      ? new PlainError(`${plainText(error.message)} \`dove doctor\` says more.`)
      : error;
  } finally {
    await app.close();
  }
}

/** The library's tools don't say which file a hit came from, so this reads it from the library's index. */
async function libraryRows(config: Config, queries: string[], limit: number): Promise<Map<string, SearchRow>> {
  const library = await openLibrary(config.DOVE_DATA_DIR);
  try {
    return new Map(queries.flatMap((query) => library.rowsWithSlugs(query, limit)));
  } finally {
    library.close();
  }
}

function rowOf({ title, url, category, summary, body }: Item, source?: Source): SearchRow {
  const isLetter = source?.kind === "linked" || source?.kind === "operator";
  const origin = isLetter ? new URL(source.server).origin : (source?.name ?? "");
  return { title, url: url ?? null, source: origin, category: category ?? null, snippet: summary || body };
}
