import { getGlobalDispatcher, MockAgent, setGlobalDispatcher } from "undici";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { BoundedHttpTransport } from "../../src/knowledge/bounded-http.ts";
import { withTimeLimit } from "../../src/knowledge/requests.ts";

const ORIGIN = "http://127.0.0.1";
const never = new Promise(() => {});
const usualDispatcher = getGlobalDispatcher();

/** A server that sends these events in reply to the first request, and answers no other. */
function serveOnce(events) {
  const agent = new MockAgent();
  const server = agent.get(ORIGIN);
  const request = { path: "/mcp", method: () => true };
  server.intercept(request).reply(200, events, { headers: { "content-type": "text/event-stream" } });
  server.intercept(request).reply(200, () => never);
  agent.disableNetConnect();
  setGlobalDispatcher(agent);
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  setGlobalDispatcher(usualDispatcher);
});

test.each([
  ["fails its request if nothing follows", ": nothing\n\n", undefined, "its reply broke off"],
  ["leaves a slow next step of its request alone", ": nothing\n\n", "notifications/initialized", undefined],
  ["leaves its request alone while the stream is resumed", "id: 7\ndata: \n\n", undefined, undefined],
])("a reply that has ended %s", async (_, events, next, expected) => {
  serveOnce(events);
  const transport = new BoundedHttpTransport(new URL("/mcp", ORIGIN), {});
  let failure: string | undefined;
  withTimeLimit(async (options) => {
    await transport.start();
    await transport.send({ jsonrpc: "2.0", id: 1, method: "initialize" }, options);
    return next ? transport.send({ jsonrpc: "2.0", method: next }) : never;
  }).catch((error) => {
    failure = error.detail ?? error.message;
  });
  await vi.advanceTimersByTimeAsync(5000);
  expect(failure).toBe(expected);
});
