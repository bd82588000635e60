// This report is meant to be passed on, so it holds names, forms and counts, and none of the server's content.

import { PlainError } from "../../../src/common/errors.ts";
import { plural } from "../../../src/common/text.ts";
import type { Config } from "../../../src/config.ts";
import { Catalogs } from "../../../src/digests/catalog.ts";
import { type Field, matchArguments } from "../../../src/knowledge/arguments.ts";
import { KnowledgeError } from "../../../src/knowledge/errors.ts";
import type { Item } from "../../../src/knowledge/item.ts";
import type { Knowledge } from "../../../src/knowledge/knowledge.ts";
import type { Tool } from "../../../src/knowledge/session.ts";
import { Sessions } from "../../../src/knowledge/sessions.ts";
import { startLibraryThread } from "../../../src/library/thread.ts";
import { createLog } from "../../../src/log.ts";

const EXPECTED = `search_knowledge_base get_architecture_guide explain_internals get_code_examples get_best_practices
  prepare_for_interview check_library_updates get_article list_articles browse_category list_categories`.split(/\s+/);

export async function checkKnowledge(config: Config, key: string | undefined, seen: string[]): Promise<void> {
  const library = startLibraryThread({ dataDir: config.DOVE_DATA_DIR, log: createLog(config) });
  const sessions = new Sessions({ url: config.DOVE_MCP_URL, openLibrary: library.connect, onCall() {} });
  try {
    const knowledge = key ? sessions.withKey(key, "operator") : sessions.library();
    const tools = await knowledge.tools();
    const server = key ? new URL(config.DOVE_MCP_URL).host : "No key is set, so the bundled library";
    seen.push(`${server} offers ${plural(tools.length, "tool")}.`);
    if (key) seen.push(...tools.map(describeTool));
    for (const name of EXPECTED) if (!(await knowledge.tool(name))) seen.push(`  ${name}: missing`);
    seen.push(await describeSearch(knowledge), await describeDigest(knowledge));
  } catch (error) {
    throw error instanceof KnowledgeError ? new PlainError(adviceOn(error, config)) : error;
  } finally {
    await sessions.close();
    await library.close();
  }
}

function adviceOn({ fault, detail }: KnowledgeError, config: Config): string {
  const key = config.DOVE_MCP_KEY ? "DOVE_MCP_KEY" : "the key linked in the terminal";
  if (fault === "rejected") return `The server rejected ${key} (${detail}). Check that it is whole and current.`;
  if (fault === "unavailable")
    return `DOVE_MCP_URL gives no usable answer (${detail}). Check the address and the network.`;
  return "The server at DOVE_MCP_URL declined a call that Dove needs. Please pass this report on to Dove's maintainers.";
}

function describeTool(tool: Tool): string {
  const { others, ...meanings } = matchArguments(tool);
  const nameOf = ({ path, required, schema }: Field) =>
    `${path.join(".")}${required ? "" : "?"}${schema.enum ? " (choices)" : ""}`;
  const matched = Object.entries(meanings).flatMap(([meaning, field]) =>
    field ? `${meaning} → ${nameOf(field)}` : [],
  );
  const used = new Set([...Object.values(meanings), ...others].map((field) => field?.path[0]));
  const unused = Object.keys(tool.inputSchema.properties ?? {}).filter((name) => !used.has(name));
  const rest = [...others.map((field) => `guessed: ${nameOf(field)}`), ...unused.map((name) => `unused: ${name}`)];
  return `  ${tool.name}: ${[...matched, ...rest].join(", ") || "no arguments"}`;
}

function describeItems(items: Item[]): string {
  const parts = (["url", "slug", "category", "date", "summary"] as const).map(
    (part) => `${items.filter((item) => item[part]).length} ${part}`,
  );
  return `${plural(items.length, "item")}${items.length ? ` (with ${parts.join(", ")})` : ""}`;
}

async function describeSearch(knowledge: Knowledge): Promise<string> {
  const { items, text, form } = await knowledge.lookUp("search_knowledge_base", "kotlin coroutines", 5);
  if (text)
    return `A search gave ${plural(text.length, "character")} of text that could not be read as items. It is shown as it is.`;
  return `A search gave ${describeItems(items)}, as ${form}.`;
}

async function describeDigest(knowledge: Knowledge): Promise<string> {
  const { issues, shelves, itemsOf } = await new Catalogs().of(knowledge, 0);
  const [latest] = issues;
  if (latest)
    return `A digest can be read: ${plural(issues.length, "issue")}, the latest with ${describeItems(await itemsOf(latest))}.`;
  const items = shelves.flatMap((shelf) => shelf.entries ?? []);
  const failed = shelves.filter((shelf) => !shelf.entries).length;
  const from = `${describeItems(items)} from ${plural(shelves.length, "list")}${failed ? `, of which ${failed} failed` : ""}`;
  return items.length ? `A digest can be read: ${from}.` : `A digest would be empty: ${from}.`;
}
