import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { BoundedHttpTransport } from "../../src/knowledge/bounded-http.ts";
import { withTimeLimit } from "../../src/knowledge/requests.ts";

const never = new Promise(() => {});
const stream = (events) => new Response(events, { headers: { "content-type": "text/event-stream" } });

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

test.each([
  ["fails its request if nothing follows", ": nothing\n\n", undefined, "its reply broke off"],
  ["leaves a slow next step of its request alone", ": nothing\n\n", "notifications/initialized", undefined],
  ["leaves its request alone while the stream is resumed", "id: 7\ndata: \n\n", undefined, undefined],
])("a reply that has ended %s", async (_, events, next, expected) => {
  vi.stubGlobal("fetch", vi.fn().mockResolvedValueOnce(stream(events)).mockReturnValue(never));
  const transport = new BoundedHttpTransport(new URL("http://127.0.0.1/mcp"), {});
  let detail: string | undefined;
  withTimeLimit(async (options) => {
    await transport.start();
    await transport.send({ jsonrpc: "2.0", id: 1, method: "initialize" }, options);
    return next ? transport.send({ jsonrpc: "2.0", method: next }) : never;
  }).catch((error) => {
    detail = error.detail;
  });
  await vi.advanceTimersByTimeAsync(5000);
  expect(detail).toBe(expected);
});
