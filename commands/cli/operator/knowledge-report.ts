// People share this report, so it holds only names, formats and counts, and none of the server's content.
import { PlainError } from "../../../src/common/errors.ts";
import { plural } from "../../../src/common/text.ts";
import { Catalogs } from "../../../src/digests/catalog.ts";
import { type Argument, matchArguments, unknownArguments } from "../../../src/knowledge/arguments.ts";
import { KnowledgeError } from "../../../src/knowledge/errors.ts";
import type { Item } from "../../../src/knowledge/item.ts";
import { type Knowledge, SEARCH } from "../../../src/knowledge/knowledge.ts";
import { isReadOnly, type Tool } from "../../../src/knowledge/protocol.ts";
import type { Source } from "../../../src/sources/source.ts";

const LETTER_TOOLS =
  `search_knowledge_base get_architecture_guide explain_internals get_code_examples get_best_practices
  prepare_for_interview check_library_updates get_article list_articles browse_category list_categories`.split(/\s+/);
/** Words that most document collections contain. The first that finds something shows the format of the results. */
const PROBES = ["kotlin", "compose", "guide", "install", "how"];

/** Adds its findings to `seen`, and throws if something needs fixing. `label` names the server in the first line. */
export async function checkSource(source: Source, label: string, seen: string[]): Promise<void> {
  const { knowledge, kind } = source;
  try {
    const tools = await knowledge.tools();
    seen.push(`${label} offers ${plural(tools.length, "tool")}.`);
    if (kind !== "library") seen.push(...tools.map(describeTool));
    for (const name of kind === "server" ? [] : LETTER_TOOLS)
      if (!(await knowledge.tool(name))) seen.push(`  ${name}: missing`);
    if (kind !== "library") await describeSearch(knowledge, seen);
    seen.push(await describeDigest(source));
  } catch (error) {
    throw error instanceof KnowledgeError ? new PlainError(adviceOn(error, source)) : error;
  }
}

function adviceOn({ fault, detail, message }: KnowledgeError, { kind, name }: Source): string {
  const entry = `the entry "${name}" in DOVE_SOURCES`;
  const key =
    kind === "server" ? `the key of ${entry}` : kind === "operator" ? "DOVE_MCP_KEY" : "the key linked in the terminal";
  const server = kind === "server" ? `The server of ${entry}` : kind === "library" ? "The library" : "DOVE_MCP_URL";
  if (fault === "rejected") return `The server rejected ${key} (${detail}). Check that it is whole and current.`;
  if (fault === "incompatible") return message;
  if (fault === "declined")
    return `${server} declined a call that Dove needs. Please pass this report on to Dove's maintainers.`;
  const next =
    kind === "server"
      ? "Check its address, or run its command by hand to see what it says."
      : "Check the address and the network.";
  return `${server} gives no usable answer (${detail}). ${next}`;
}

function describeTool(tool: Tool): string {
  if (!isReadOnly(tool)) return `  ${tool.name}: not used, since it is not read-only`;
  const roles = matchArguments(tool);
  const { others, ...meanings } = roles;
  const nameOf = ({ path, required, schema }: Argument) =>
    `${path.join(".")}${required ? "" : "?"}${schema.enum ? " (choices)" : ""}`;
  const matched = Object.entries(meanings).flatMap(([meaning, field]) =>
    field ? `${meaning} → ${nameOf(field)}` : [],
  );
  const used = new Set([...Object.values(meanings), ...others].map((field) => field?.path[0]));
  const unused = Object.keys(tool.inputSchema.properties ?? {}).filter((name) => !used.has(name));
  const rest = [
    ...others.map((field) => `${unknownArguments(roles).includes(field) ? "unknown" : "guessed"}: ${nameOf(field)}`),
    ...unused.map((name) => `unused: ${name}`),
  ];
  return `  ${tool.name}: ${[...matched, ...rest].join(", ") || "no arguments"}`;
}

function describeItems(items: Item[]): string {
  const parts = (["url", "slug", "category", "date", "summary"] as const).map(
    (part) => `${items.filter((item) => item[part]).length} ${part}`,
  );
  return `${plural(items.length, "item")}${items.length ? ` (with ${parts.join(", ")})` : ""}`;
}

async function describeSearch(knowledge: Knowledge, seen: string[]): Promise<void> {
  const tool = await knowledge.tool(SEARCH);
  if (!tool) return void seen.push("None of its tools looks like a search, so only the model can use them.");
  if (tool.name !== SEARCH) seen.push(`Dove searches it with ${tool.name}.`);
  const unknown = unknownArguments(matchArguments(tool)).map(({ path }) => `"${path.join(".")}"`);
  if (unknown.length) {
    throw new PlainError(
      `${tool.name} needs ${unknown.join(" and ")}, which Dove can't know, so only the model can search this server. Name the value in \`/dove instructions\`.`,
    );
  }
  for (const probe of PROBES) {
    const { items, text, form } = await knowledge.lookUp(SEARCH, probe, 5);
    if (!items.length && !text) continue;
    const inItems = items.reduce(
      (sum, { title, body, details = "" }) => sum + title.length + body.length + details.length,
      0,
    );
    const share = Math.floor((100 * inItems) / (inItems + text.length));
    const rest = text ? ` The other ${plural(text.length, "character")} go to the model as they are.` : "";
    return void seen.push(
      `A search gave ${describeItems(items)}, as ${form}. The items keep ${share}% of its text.${rest}`,
    );
  }
  seen.push(`Searches for ${PROBES.join(", ")} found nothing, so the form of its results is not known.`);
}

async function describeDigest(source: Source): Promise<string> {
  const { issues, shelves, itemsOf } = await new Catalogs().of(source, 0);
  const [latest] = issues;
  if (latest) {
    return `A digest can be read: ${plural(issues.length, "issue")}, the latest with ${describeItems(await itemsOf(latest))}.`;
  }
  if (!shelves.length) return "It has no tool that lists news, so it adds nothing to a digest.";
  const items = shelves.flatMap((shelf) => shelf.entries ?? []);
  const failed = shelves.filter((shelf) => !shelf.entries).length;
  const from = `${describeItems(items)} from ${plural(shelves.length, "list")}${failed ? `, of which ${failed} failed` : ""}`;
  return items.length ? `A digest can be read: ${from}.` : `A digest would be empty: ${from}.`;
}
