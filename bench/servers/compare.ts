// How often Dove finds a right document on servers that others wrote.
// Arguments: the corpus folder, the questions, the recorded search terms, and optionally another built checkout.
import { readFileSync, rmSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { DOVE } from "../../tests/e2e/process.ts";
import { World } from "../../tests/e2e/world.ts";
import { saying } from "../../tests/stand-ins/claude/turn.ts";
import { type Column, printTable } from "../figures.ts";
import { serveDocusaurus } from "../peers/docusaurus.js";
import { readQuestions } from "../search-scores.ts";
import { BASE_URL, MATCHERS, readPages, serveMatcher } from "./matchers.ts";

const [corpus, questionFile, termFile, earlier] = process.argv.slice(2);
if (!corpus || !questionFile || !termFile) throw new Error("Give a corpus folder, a question file and a term file.");
const pages = readPages(corpus);
const questions = readQuestions(questionFile).filter(({ relevant }) => relevant.length);
const recorded: { query: string; terms: string[] }[] = readFileSync(termFile, "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

/** The share of the questions whose list of links holds a right document. */
function share(lists: string[][]): string {
  const isRight = (at: number) => questions[at]?.relevant.some((path) => lists[at]?.includes(`${BASE_URL}/${path}`));
  return (questions.filter((_, at) => isRight(at)).length / questions.length).toFixed(2);
}

/** Types each question's lines into one terminal chat, and returns the links of its last list of hits. */
async function typed(world: World, script: string, linesOf: (query: string) => string[]): Promise<string[][]> {
  const input = questions.flatMap(({ query }) => [...linesOf(query), "/dove forget"]).join("\n");
  const replies = (await world.dove(["chat"], { script, input })).split("I have erased");
  const hitLine = new RegExp(`^\\d+\\. .*?<(${BASE_URL}/[^>#]+)`, "gm");
  return replies.map((reply) =>
    [...(reply.split(/^Search: /m).at(-1) ?? "").matchAll(hitLine)].map(([, url = ""]) => url),
  );
}

async function measure(server: Server | undefined): Promise<Column> {
  const world = await World.create();
  let requests = 0;
  server?.on("request", ({ method }) => {
    if (method === "POST") requests++;
  });
  const url = server && `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  Object.assign(world.env, url ? { DOVE_MCP_URL: url } : { DOVE_MCP_KEY: undefined });
  world.claude.script = () => saying("Done.");
  world.claude.termScript = ({ question }) => {
    const { terms = [] } = recorded.find(({ query }) => question === `Question: ${query}`) ?? {};
    return { passages: [{ pieces: [terms.join("\n")] }] };
  };
  const search = (query: string) => [`/dove search ${query}`];
  try {
    const column: Column = {};
    for (const [label, script] of [
      ...(earlier ? [["Before", join(earlier, "dist/commands/dove.js")]] : []),
      ["Now", DOVE],
    ]) {
      world.env.DOVE_DATA_DIR = join(world.folder, label ?? "");
      if (!server) await world.dove(["library", "add", resolve(corpus ?? ""), "--base-url", BASE_URL], { script });
      requests = 0;
      column[`${label}: top five, no model`] = share(await typed(world, script ?? DOVE, search));
    }
    // The handshake takes three requests.
    if (server) column["Calls for a question"] = ((requests - 3) / questions.length).toFixed(1);
    column["Top five, by meaning"] = share(
      await typed(world, DOVE, (query) => [...search(query), "/search-by-meaning"]),
    );
    await typed(world, DOVE, (query) => [query]);
    const given = questions.map(
      ({ query }) => world.claude.prompts.find(({ question }) => question === query)?.results,
    );
    column["Among an answer's first passages"] = share(
      given.map((results) => results?.map(({ source }) => source) ?? []),
    );
    console.error(column);
    return column;
  } finally {
    server?.close().closeAllConnections();
    await world.close();
  }
}

const columns: Record<string, Column> = {};
const docusaurus = await serveDocusaurus(pages, BASE_URL);
columns.docusaurus = await measure(docusaurus.server).finally(() => rmSync(docusaurus.folder, { recursive: true }));
for (const [name, matcher] of Object.entries(MATCHERS))
  columns[name] = await measure(await serveMatcher(matcher(pages)));
columns.library = await measure(undefined);
printTable(columns);
