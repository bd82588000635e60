// Servers that others wrote: their tools, their errors, and the real `mcp-handler`.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { createMcpHandler } from "mcp-handler";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { fillArguments, matchArguments } from "../../src/knowledge/arguments.ts";
import { SEARCH } from "../../src/knowledge/knowledge.ts";
import { readListing } from "../../src/knowledge/results/results.ts";
import { likeliestSearch } from "../../src/knowledge/search-tool.ts";
import { Connections } from "../../src/sources/connections.ts";
import { inOwnWorld } from "../e2e/own-world.ts";
import { KnowledgeServer } from "../stand-ins/knowledge/knowledge.ts";

const tool = (name, argument, more = {}) => {
  const names = argument.split(" ");
  const properties = Object.fromEntries(names.map((each) => [each, { type: "string" }]));
  return { name, inputSchema: { properties, required: names }, ...more };
};

test.each([
  [[tool("docs_fetch", "url"), tool("docs_search", "query")], "docs_search"],
  [[tool("search_code", "query"), tool("SearchWikiPages", "q")], "SearchWikiPages"],
  [[tool("search_repo", "repo query"), tool("find_pages", "query")], "find_pages"],
  [[tool("read", "path"), tool("grep", "keyword", { description: "Full-text search of all pages" })], "grep"],
  [
    [tool("search_and_replace", "query"), tool("research", "query", { annotations: { readOnlyHint: false } })],
    undefined,
  ],
  [[tool("get_page", "id")], undefined],
  [[tool("search_cloud_run_docs", "natural_language_query")], "search_cloud_run_docs"],
  [[tool("deep_research", "query"), tool("get_relevant_docs", "query")], "get_relevant_docs"],
])("the likeliest search tool is chosen: %#", (tools, name) => {
  expect(likeliestSearch(tools)?.name).toBe(name);
});

test("an argument that Dove can't know is named, and one for the purpose gets the question", () => {
  const fill = (names) => fillArguments(matchArguments(tool("ask", names)), { text: "flows" });
  expect(() => fill("repoName question")).toThrow(/"repoName".*can't know/);
  expect(() => fill("search_index query")).toThrow(/"search_index"/);
  const filled = (properties, required) =>
    fillArguments(matchArguments({ name: "find", inputSchema: { properties, required } }), { text: "flows", limit: 5 });
  const [text, number] = [{ type: "string" }, { type: "number" }];
  expect(() => filled({ library: text, query: text }, ["library"])).toThrow(/"library"/);
  expect(() => filled({ language: { enum: ["python", "js"] }, query: text }, ["language"])).toThrow(/"language"/);
  expect(filled({ query: text, max_distance: number, limit: number })).toEqual({ query: "flows", limit: 5 });
  expect(fill("query context")).toEqual({ query: "flows", context: "flows" });
});

const failure = (text, asked = []) => {
  try {
    return readListing({ content: [{ type: "text", text }], isError: true }, asked);
  } catch (error) {
    return error;
  }
};

test.each([
  ["No such page: unauthorized-access", [], "declined"],
  ["Choose one of: boiling, request-timeout, unauthorized-use", [], "declined"],
  ["Can't open unauthorized", ["unauthorized"], "declined"],
  ['{"error": {"status": 404, "message": "Unauthorized guide is missing"}}', [], "declined"],
  ['{"error": "No results found", "status": 503}', [], "unavailable"],
  ["HTTP 401: no such account", [], "rejected"],
  ["429 slow down", [], "unavailable"],
  ["Error executing tool: Client error '401 Unauthorized' for url", [], "rejected"],
  ["Search failed: 502 Bad Gateway", [], "unavailable"],
  ["No API key found. Set it first.", [], "rejected"],
  ["No healthy upstream available", [], "unavailable"],
  ["Can't open error 503", ["error 503"], "declined"],
])("the error %j is told by its status first, and never by a name in it", (text, asked, fault) => {
  expect(failure(text, asked).fault).toBe(fault);
});

test.each([
  ["Rate limited due to too many requests.", "unavailable"],
  ["Unauthorized. Please check your key.", "rejected"],
  ['{"status": "error", "message": "Invalid API key"}', "rejected"],
  ['{"errors": [{"message": "Upstream timed out"}]}', "unavailable"],
  ['{"results": [], "message": "Slow down", "status": 429}', "unavailable"],
])("the failure %j is no knowledge, although the server did not flag it", (text, fault) => {
  expect(() => readListing({ content: [{ type: "text", text }] })).toThrow(expect.objectContaining({ fault }));
});

test("an address in an error stays out of chat", () => {
  expect(failure("Can't read https://api.example/s?key=abc123").message).not.toContain("abc123");
});

async function serve(handle) {
  const server = createServer(async (incoming, response) => {
    const body = incoming.method === "POST" ? await buffer(incoming) : undefined;
    const { method, headers } = incoming;
    const answer = await handle(new Request(`http://${headers.host}${incoming.url}`, { method, headers, body }));
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(Buffer.from(await answer.arrayBuffer()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => void server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/api/mcp`, close };
}

function knowledgeAt(url, key = "a key") {
  const connections = new Connections({ url, openLibrary: () => expect.unreachable() });
  onTestFinished(() => connections.close());
  return connections.letter(key, "linked").knowledge;
}

const PAGES = [
  {
    name: "mooring",
    description: "Tie the bow line first.",
    snippet: "Use a cleat hitch.",
    url: "https://boats.example/mooring",
  },
  {
    name: "anchoring",
    description: "Let out five times the depth.",
    snippet: "Set the anchor.",
    url: "https://boats.example/anchoring",
  },
];

/** It finds a page only by a phrase that the page holds. */
const boatServer = () =>
  serve(
    createMcpHandler((server) => {
      const inputSchema = z.object({ phrase: z.string().min(3), limit: z.number().int().max(20).optional() });
      server.registerTool("findPages", { description: "Search the boat manual", inputSchema }, async ({ phrase }) => {
        const found = PAGES.filter((page) => JSON.stringify(page).toLowerCase().includes(phrase.toLowerCase()));
        return { content: [{ type: "text", text: JSON.stringify(found) }] };
      });
    }),
  );

inOwnWorld("Dove answers a whole question from a server built with mcp-handler", {}, async (world) => {
  const { url, close } = await boatServer();
  world.env.DOVE_MCP_URL = url;
  const [answer, report] = await Promise.all([
    world.dove(["ask", "which hitch should I use for mooring my dinghy?"]),
    world.dove(["doctor"]),
  ]).finally(close);
  expect(answer).toContain("https://boats.example/mooring");
  expect(JSON.stringify(world.claude.promptsWith("dinghy")[0].results)).toMatch(/cleat hitch.*bow line/);
  expect(report).toContain("Dove searches it with findPages");
});

test("a validation report reaches chat as its message alone", async () => {
  const { url, close } = await boatServer();
  onTestFinished(close);
  const report = 'MCP error -32602: Invalid arguments: [{"code": "too_small", "path": ["q"], "message": "Too short"}]';
  expect(failure(report).message).toBe("The knowledge server could not use that: Too short");
  const error = await knowledgeAt(url)
    .lookUp(SEARCH, "x", 5)
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ fault: "declined", message: expect.stringMatching(/^[^{[]*too small[^{[]*$/i) });
});

test.each([400, 200])(
  "a server that speaks only the newer protocol is named as that, with status %i",
  async (status) => {
    const error = { code: -32022, message: "Not served", data: { supported: ["2026-07-28"] } };
    const { url, close } = await serve(async (request) =>
      Response.json({ jsonrpc: "2.0", id: (await request.json()).id, error }, { status }),
    );
    onTestFinished(close);
    await expect(knowledgeAt(url).tools()).rejects.toMatchObject({
      fault: "incompatible",
      message: expect.stringContaining("2026-07-28"),
    });
  },
);

test("a session in constant use learns of a new tool", async () => {
  const server = await new KnowledgeServer().start();
  onTestFinished(() => server.stop());
  const knowledge = knowledgeAt(server.url, server.operator.key);
  expect(await knowledge.tools()).toHaveLength(11);
  server.operator.extraTools.push({ name: "list_talks", inputSchema: { type: "object" } });
  expect(await knowledge.tools()).toHaveLength(11);
  const later = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 11 * 60_000);
  await knowledge.tools();
  later.mockRestore();
  await expect.poll(async () => (await knowledge.tools()).length).toBe(12);
});
