// Finds the search tool of a server that has no `search_knowledge_base`.
import { matchArguments, unknownArguments } from "./arguments.ts";
import { isReadOnly, type Tool } from "./protocol.ts";

export const snakeCase = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])|[^a-zA-Z\d]+/g, "_").toLowerCase();

const WRITES = /^(?:create|add|update|delete|remove|write|edit|send|save|set|(?:run|execute)_(?!search))|replace/;
const FOR_DOCUMENTS = /doc|knowledge|page|article|wiki|content|note/;

function likelihoodOf(tool: Tool): number {
  const name = snakeCase(tool.name);
  const match = matchArguments(tool);
  const argument = match.text?.path.at(-1) ?? "";
  if (!match.text || match.text.schema.enum || !isReadOnly(tool) || WRITES.test(name)) return 0;
  const clues: [isThere: boolean, points: number][] = [
    [/(?<!re)search/.test(name), 6],
    [FOR_DOCUMENTS.test(name), 1],
    [/(?:^|_)(?:query|find|lookup|retrieve|ask)(?:_|$)/.test(name), 3],
    [/\b(?:search|full.text|semantic)/i.test(tool.description?.slice(0, 100) ?? ""), 2],
    [/query|^q$|search|question|keyword|phrase/i.test(argument), 2],
    [/url|uri|path|slug|^id$/i.test(argument), -4],
  ];
  const points = clues.reduce((sum, [isThere, worth]) => sum + (isThere ? worth : 0), 0);
  if (points < 3) return 0;
  // Among searches, Dove wants the one for documents, and one that it has all the arguments for.
  const forDocuments = FOR_DOCUMENTS.test(name) ? 1 : 0;
  const isNarrow = /code|user|people|issue|image|commit|file/.test(name) ? 2 : 0;
  return (points + forDocuments - isNarrow) / (unknownArguments(match).length ? 10 : 1);
}

export function likeliestSearch(tools: Tool[]): Tool | undefined {
  const rated = tools.map((tool) => ({ tool, likelihood: likelihoodOf(tool) })).filter((each) => each.likelihood > 0);
  return rated.sort((a, b) => b.likelihood - a.likelihood)[0]?.tool;
}
