import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Catalogs } from "../../src/digests/catalog.ts";
import { readResult } from "../../src/knowledge/results/reading.ts";
import { Connections } from "../../src/sources/connections.ts";
import { CATALOGS, document, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { KnowledgeServer } from "../stand-ins/knowledge/knowledge.ts";
import { SHAPES } from "../stand-ins/knowledge/shapes.ts";

const SEARCH = "search_knowledge_base";
let server: KnowledgeServer;
let sessions: Connections;

beforeAll(async () => {
  server = await new KnowledgeServer().start();
  sessions = new Connections({ url: server.url, openLibrary: () => expect.unreachable(), onCall() {} });
});
afterAll(async () => {
  await sessions.close();
  await server.stop();
  expect(server.violations).toEqual([]);
});

function connect(shape = SHAPES.headings, shelf = {}) {
  const account = server.addAccount(shelf, shape);
  const source = sessions.letter(account.key, "linked");
  return { account, source, knowledge: source.knowledge };
}

describe.each(Object.entries(SHAPES))("a server shaped as %s", (_, shape) => {
  test("lists all its tools", async () => {
    expect(await connect(shape).knowledge.tools()).toHaveLength(11);
  });

  test("is searched, and its hits are read", async () => {
    const { knowledge } = connect(shape);
    const { title, url, summary } = CATALOGS;
    const { items } = await knowledge.lookUp(SEARCH, "gradle", 500);
    expect(items).toMatchObject([{ title, url: shape.hasLinks ? url : undefined }]);
    expect(items[0]?.summary).toContain(summary);
    expect(await knowledge.lookUp(SEARCH, "sourdough", 5)).toMatchObject({ items: [], text: "" });
  });

  test("gives an article's whole text", async () => {
    expect((await connect(shape).knowledge.article(SKIPPING.slug))?.body).toContain(SKIPPING.body);
  });

  test("gives a digest its categories", async () => {
    const { shelves } = await new Catalogs().of(connect(shape).source, 0);
    expect(shelves.find((shelf) => shelf.id === "category tips")?.entries).toMatchObject([{ title: CATALOGS.title }]);
  });
});

test("a long list is followed over its pages", async () => {
  const documents = Array.from({ length: 70 }, (_, n) => document("tips", `Tip ${n}`));
  expect(
    (await connect(SHAPES.json, { documents }).knowledge.lookUp("browse_category", "tips", 500)).items,
  ).toHaveLength(70);
});

test("calls that find their session expired share one new one", async () => {
  const { account, knowledge } = connect(SHAPES.list);
  await knowledge.tools();
  server.expireSessions(account);
  const found = await Promise.all([1, 2, 3].map(() => knowledge.lookUp(SEARCH, "gradle", 5)));
  expect(found.map(({ items }) => items.length)).toEqual([1, 1, 1]);
  expect(server.callsBy(account, "initialize")).toHaveLength(2);
});

test("ending a key closes its session on the server", async () => {
  const { account, knowledge } = connect(SHAPES.list);
  await knowledge.tools();
  expect(server.openSessions(account)).toBe(1);
  sessions.end(account.key);
  await expect.poll(() => server.openSessions(account)).toBe(0);
});

test("a tool list whose last page points to itself is read once", async () => {
  const { account, knowledge } = connect({ ...SHAPES.json, repeatsCursor: true });
  expect(await knowledge.tools()).toHaveLength(11);
  expect(server.callsBy(account, "tools/list")).toHaveLength(3);
});

test("a session whose tools can't be listed is not left open", async () => {
  const { account, knowledge } = connect(SHAPES.list);
  server.faults.add("tools/list", { kind: "page", status: 504 });
  await expect(knowledge.tools()).rejects.toMatchObject({ fault: "unavailable" });
  await expect.poll(() => server.openSessions(account)).toBe(0);
});

function limitedTo(limits) {
  const own = new Connections({ url: server.url, openLibrary: () => expect.unreachable(), onCall() {} }, limits);
  onTestFinished(() => own.close());
  return own;
}

test("an idle session is closed, and so is the one that a later call opens", async () => {
  const account = server.addAccount({}, SHAPES.list);
  const knowledge = limitedTo({ most: 5, idle: 200 }).letter(account.key, "linked").knowledge;
  for (const round of [1, 2]) {
    expect((await knowledge.lookUp(SEARCH, "gradle", 5)).items).toHaveLength(1);
    await expect.poll(() => server.openSessions(account), { timeout: 10_000 }).toBe(0);
    expect(server.callsBy(account, "DELETE").length).toBeGreaterThanOrEqual(round);
  }
});

test("past the bound, the session that was used least lately is closed", async () => {
  const own = limitedTo({ most: 2, idle: 600_000 });
  const accounts = [1, 2, 3].map(() => server.addAccount({}, SHAPES.list));
  for (const index of [0, 1, 0, 2]) await own.letter(accounts[index].key, "linked").knowledge.tools();
  await expect.poll(() => accounts.map((account) => server.openSessions(account))).toEqual([1, 0, 1]);
});

const PASSING = [{ kind: "page", status: 502 }, { kind: "page", status: 503 }, { kind: "reset" }];
const LASTING = [200, 403, 429, 504].map((status) => ({ kind: "page", status }));

test.each(PASSING)("%j is tried once more, in the handshake and in a call", async (fault) => {
  for (const method of ["initialize", "tools/list", SEARCH]) {
    server.faults.add(method, fault);
    expect((await connect().knowledge.lookUp(SEARCH, "gradle", 5)).items).toHaveLength(1);
  }
});

test.each([...PASSING.map((fault) => [fault, 2]), ...LASTING.map((fault) => [fault, 1])])(
  "%j, %i times, is a plain request to try again, and the next call works",
  async (fault, times) => {
    const { knowledge } = connect();
    server.faults.add(SEARCH, fault, { times });
    await expect(knowledge.lookUp(SEARCH, "gradle", 5)).rejects.toMatchObject({
      fault: "unavailable",
      message: "The knowledge server did not answer. Please try again in a minute.",
    });
    expect((await knowledge.lookUp(SEARCH, "gradle", 5)).items).toHaveLength(1);
  },
);

test("a result past 1 MB is refused", async () => {
  server.faults.add(SEARCH, { kind: "oversized" });
  await expect(connect().knowledge.lookUp(SEARCH, "gradle", 5)).rejects.toThrow(/1 MB/);
});

test("a revoked key is told from a server that is down", async () => {
  const { account, knowledge } = connect();
  server.revoke(account);
  await expect(knowledge.lookUp(SEARCH, "gradle", 5)).rejects.toMatchObject({ fault: "rejected" });
});

test("a large result is read in a worker thread, with the same outcome", async () => {
  const documents = Array.from({ length: 150 }, (_, n) =>
    document("tips", `Tip ${n}`, "Some words. ".repeat(30).trim()),
  );
  const { items } = await connect(SHAPES.headings, { documents }).knowledge.lookUp("browse_category", "tips", 200);
  expect(items).toMatchObject(documents.map(({ title, url, summary }) => ({ title, url, body: summary })));
  const failed = { content: [{ type: "text", text: `HTTP 401 ${"detail ".repeat(9000)}` }], isError: true };
  await expect(readResult({ result: failed, asked: [] })).rejects.toMatchObject({ fault: "rejected" });
});
