import { itemsOf } from "../../../src/answers/evidence.ts";
import { openApp } from "../../../src/app.ts";
import { PlainError } from "../../../src/common/errors.ts";
import type { Config } from "../../../src/config.ts";
import { KnowledgeError } from "../../../src/knowledge/errors.ts";
import type { SearchRow } from "../../../src/library/library.ts";
import { createLog } from "../../../src/log.ts";
import { TERMINAL_WORKSPACE } from "../../../src/workspaces/ids.ts";
import { chat } from "../../chat/index.ts";

/** Returns nothing if the terminal has no key after all. */
export async function searchWithKey(config: Config, query: string, limit: number): Promise<SearchRow[] | undefined> {
  const app = await openApp({ config, log: createLog(config), chat, serves: ["terminal"] });
  try {
    const knowledge = await app.core.links.knowledgeFor(TERMINAL_WORKSPACE);
    if (knowledge.origin.kind === "library") return undefined;
    const items = query.trim() ? itemsOf(await knowledge.lookUp("search_knowledge_base", query, limit)) : [];
    return items.slice(0, limit).map(({ title, url, category, summary, body }) => ({
      title,
      url: url ?? null,
      source: new URL(knowledge.origin.server).origin,
      category: category ?? null,
      snippet: summary || body,
    }));
  } catch (error) {
    throw error instanceof KnowledgeError ? new PlainError(`${error.message} \`dove doctor\` says more.`) : error;
  } finally {
    await app.close();
  }
}
