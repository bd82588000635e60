import { once } from "node:events";
import { request } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { transportTo } from "../../../src/knowledge/transports.ts";
import { refusalOf } from "../../../src/library/serving/hosts.ts";
import { serveHttp } from "../../../src/library/serving/http.ts";
import { Keys } from "../../../src/library/serving/keys.ts";
import { silentLog } from "../../temporary.ts";
import { clientOn, libraryOf, note } from "../support.ts";

const ping = { jsonrpc: "2.0", id: 1, method: "ping" };

async function served(perMinute = 600) {
  const { library } = await libraryOf({ "a.md": note("Almonds", "Toast them first.") });
  const keys = new Keys(library.db);
  const key = keys.create("editor", perMinute);
  const { url, close } = await serveHttp(library, { host: "127.0.0.1", port: 0, log: silentLog });
  onTestFinished(close);
  async function send({ body = JSON.stringify(ping), method = "POST", ...extra } = {}) {
    const usual = { "content-type": "application/json", accept: "application/json, text/event-stream" };
    const headers = { ...usual, authorization: `Bearer ${key}`, ...extra };
    const [response] = await once(request(url, { method, headers, agent: false }).end(body), "response");
    return response.resume();
  }
  return { library, keys, key, url, send, status: async (options) => (await send(options)).statusCode };
}

test("a client with a key searches, until the key is revoked", async () => {
  const { url, key, keys, library } = await served();
  const { call } = await clientOn(transportTo({ url, headers: { authorization: `Bearer ${key}` } }));
  expect((await call("search_knowledge_base", { query: "toast" })).titles).toEqual(["Almonds"]);
  expect(library.db.serialize().includes(key)).toBe(false);
  keys.revoke("editor");
  await expect(call("list_articles")).rejects.toMatchObject({ code: 401 });
});

test.each([
  [{}, 200],
  [{ authorization: "" }, 401],
  [{ authorization: "Bearer wrong" }, 401],
  [{ host: "other.example" }, 403],
  [{ origin: "https://other.example" }, 403],
  [{ method: "GET", body: "" }, 405],
  [{ body: "{" }, 400],
  [{ body: "{}" }, 400],
  [{ body: JSON.stringify(Array(21).fill(ping)) }, 400],
])("%j is answered %i", async (options, expected) => {
  expect(await (await served()).status(options)).toBe(expected);
});

test.each([{}, { "transfer-encoding": "chunked" }])("a body past 1 MB is refused, with %j", async (headers) => {
  const { status } = await served();
  expect(await status({ body: " ".repeat(2 ** 20 + 1), connection: "keep-alive", ...headers })).toBe(413);
  expect(await status()).toBe(200);
});

test("each key has its own rate limit, which counts a batch's messages and refills", async () => {
  const { send, status, keys } = await served(3);
  vi.setSystemTime(Date.now());
  onTestFinished(() => vi.useRealTimers());
  expect(await status({ body: JSON.stringify([1, 2, 3].map((id) => ({ ...ping, id }))) })).toBe(200);
  expect(await send()).toMatchObject({ statusCode: 429, headers: { "retry-after": "20" } });
  expect(await status({ authorization: `Bearer ${keys.create("other", 3)}` })).toBe(200);
  vi.setSystemTime(Date.now() + 20_000);
  expect([await status(), await status()]).toEqual([200, 429]);
});

test("a port in use is explained", async () => {
  const { library, url } = await served();
  const options = { host: "127.0.0.1", port: Number(new URL(url).port), log: silentLog };
  await expect(serveHttp(library, options)).rejects.toThrow(/Change PORT/);
});

test.each([
  [{ host: "localhost:3000", origin: "http://localhost:6274" }, true],
  [{ host: "[::1]:3000" }, true],
  [{ host: "192.0.2.7:3000" }, true],
  [{ host: "DOCS.example", origin: "https://docs.example" }, true],
  [{ host: "docs.example", origin: "http://192.0.2.7" }, false],
  [{ host: "docs.example", origin: "null" }, false],
  [{ host: "localhost.other.example" }, false],
  [{ host: "other.example@localhost" }, false],
  [{}, false],
])("a public server admits %j: %s", (headers, admitted) => {
  expect(!refusalOf(headers, { host: "0.0.0.0", publicUrl: "https://docs.example" })).toBe(admitted);
});
