import { openApp } from "../../../src/app.ts";
import { PlainError } from "../../../src/common/errors.ts";
import type { Config } from "../../../src/config.ts";
import type { Item } from "../../../src/knowledge/item.ts";
import { openLibrary, type SearchRow } from "../../../src/library/library.ts";
import { createLog } from "../../../src/log.ts";
import { plainText } from "../../../src/markdown/parse.ts";
import { proseOf } from "../../../src/markdown/tree.ts";
import type { Source } from "../../../src/sources/source.ts";
import { SourcesFailed, troubleNote } from "../../../src/sources/troubles.ts";
import { TERMINAL_PLACE } from "../../../src/workspaces/ids.ts";
import { chat } from "../../chat/index.ts";

export interface SearchFlags {
  limit: number;
  json?: boolean;
  meaning?: boolean;
}

/** Searches as `/dove search` does. Returns nothing where the library alone would be asked, with no model. */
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
    return await rowsOf(
      (items.length ? items : prose).slice(0, flags.limit),
      sources.all,
      config,
      [query, ...(terms ?? [])],
      flags.limit,
    );
  } catch (error) {
    throw error instanceof SourcesFailed
      ? new PlainError(`${plainText(error.message)} \`dove doctor\` says more.`)
      : error;
  } finally {
    await app.close();
  }
}

async function rowsOf(
  items: Item[],
  sources: Source[],
  { DOVE_DATA_DIR }: Config,
  queries: string[],
  limit: number,
): Promise<SearchRow[]> {
  const library = sources.some(({ kind }) => kind === "library") ? await openLibrary(DOVE_DATA_DIR) : undefined;
  const own = new Map(
    queries.toReversed().flatMap((query) => {
      const most = { limit: Math.max(limit, 10) };
      const rows = library?.search(query, most) ?? [];
      return library?.find(query, most).map(({ entry }, at) => [entry.slug, rows[at]] as const) ?? [];
    }),
  );
  try {
    return items.map(({ title, url, slug = "", category, summary, body, source: name }) => {
      const source = sources.find((each) => each.name === name) ?? sources[0];
      const row = source?.kind === "library" && own.get(slug);
      if (row) return row;
      const isLetter = source?.kind === "linked" || source?.kind === "operator";
      return {
        title,
        url: url ?? null,
        source: isLetter ? new URL(source.server).origin : (source?.name ?? ""),
        category: category ?? null,
        snippet: summary || body,
      };
    });
  } finally {
    library?.close();
  }
}
