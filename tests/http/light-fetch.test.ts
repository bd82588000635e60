import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { text } from "node:stream/consumers";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lightFetch } from "../../src/http/light-fetch.ts";

const JSON_TEXT = '\ufeff{"name":"비둘기"}';
const compressed = (encoding, compress) => (_, response) =>
  response.writeHead(200, { "content-encoding": encoding }).end(compress(JSON_TEXT));
let onClose = () => {};

const ROUTES = {
  "/plain": (_, response) => response.setHeader("x-twice", ["a", "b"]).end(JSON_TEXT),
  "/gzip": compressed("gzip", gzipSync),
  "/deflate": compressed("deflate", deflateSync),
  "/br": compressed("br", brotliCompressSync),
  "/x-gzip": compressed("x-gzip", gzipSync),
  "/empty-gzip": compressed("gzip", () => ""),
  "/odd-status": (_, response) => response.writeHead(999).end(),
  "/reset": (_, response) => response.destroy(),
  "/empty": (_, response) => response.writeHead(204).end(),
  "/moved": (_, response) => response.writeHead(307, { location: "/echo" }).end(),
  "/echo": async (request, response) =>
    response.writeHead(418).end(`${request.headers["x-key"]} ${await text(request)}`),
  "/agent": (request, response) => response.end(request.headers["user-agent"]),
  "/broken": (_, response) => response.write("half", () => response.destroy()),
  "/endless": (_, response) => response.on("close", onClose).write("more to come"),
};
const server = createServer((request, response) => ROUTES[request.url](request, response));
const at = (path) => `http://127.0.0.1:${server.address().port}${path}`;

beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => server.close().closeAllConnections());

describe.each([
  ["Node's fetch", fetch],
  ["lightFetch", lightFetch],
])("%s", (_, send) => {
  test.each(["/plain", "/gzip", "/x-gzip", "/deflate", "/br"])("reads the body of %s in every way", async (path) => {
    expect(await (await send(at(path))).json()).toEqual({ name: "비둘기" });
    expect(await text((await send(at(path))).body)).toContain("비둘기");
    expect(Buffer.from(await (await send(at(path))).arrayBuffer()).toString()).toBe(JSON_TEXT);
  });

  test("loses nothing of a body that was only looked at", async () => {
    const response = await send(at("/plain"));
    expect(response.body.locked).toBe(false);
    await new Promise(setImmediate);
    expect(await response.json()).toEqual({ name: "비둘기" });
  });

  test("gives the status and the headers", async () => {
    expect((await send(at("/plain"))).headers.get("X-Twice")).toMatch(/^a, ?b$/);
    const empty = await send(at("/empty"));
    expect([empty.ok, empty.status, await empty.text()]).toEqual([true, 204, ""]);
    expect(await (await send(at("/empty-gzip"))).text()).toBe("");
    expect((await send(at("/odd-status"))).status).toBeGreaterThanOrEqual(500);
  });

  test("follows a redirect, unless told not to", async () => {
    const init = { method: "POST", headers: { "X-Key": "k" }, body: "é" };
    const followed = await send(at("/moved"), init);
    expect([followed.ok, followed.status, await followed.text()]).toEqual([false, 418, "k é"]);
    expect((await send(at("/moved"), { ...init, redirect: "manual" })).headers.get("location")).toBe("/echo");
  });

  test("names the cause of a lost connection", async () => {
    await expect(send(at("/reset"))).rejects.toMatchObject({ name: "TypeError", cause: { code: "UND_ERR_SOCKET" } });
  });

  test("ends on an abort while it is still connecting", async () => {
    const stop = new AbortController();
    // It never answers the TLS handshake.
    const silent = createTcpServer().listen(0, "127.0.0.1");
    await once(silent, "listening");
    const sending = send(`https://127.0.0.1:${silent.address().port}/`, { signal: stop.signal });
    const [socket] = await once(silent, "connection");
    stop.abort("enough");
    await expect(sending).rejects.toBe("enough");
    socket.destroy();
    silent.close();
  });

  test("fails on a body that breaks off", async () => {
    await expect(send(at("/broken")).then((response) => response.text())).rejects.toThrow();
  });

  test.each(["cancel", "abort"])("closes the connection on %s", async (way) => {
    const closed = new Promise((resolve) => {
      onClose = () => resolve("closed");
    });
    const stop = new AbortController();
    const response = await send(at("/endless"), { signal: stop.signal });
    if (way === "abort") stop.abort();
    else await response.body.cancel();
    expect(await closed).toBe("closed");
  });
});

test("a request names Dove, unless it names another agent", async () => {
  expect(await (await lightFetch(at("/agent"))).text()).toMatch(/^dove\/\d/);
  expect(await (await lightFetch(at("/agent"), { headers: { "User-Agent": "sdk" } })).text()).toBe("sdk");
});
