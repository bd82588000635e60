import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { downloadAttachment } from "../../src/attachments/download.ts";
import { MemoryBudget } from "../../src/attachments/memory.ts";
import { discordHosts } from "../../src/platforms/discord/files.ts";
import { slackHosts } from "../../src/platforms/slack/files.ts";
import { Gate } from "../e2e/waiting.ts";

async function serve(handle) {
  const tokens = [];
  const server = createServer((request, response) => {
    tokens.push(request.headers.authorization);
    handle(request, response);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { tokens, url: `http://127.0.0.1:${server.address().port}` };
}

test("a redirect is followed on the file host, and never to another", async () => {
  const other = await serve((_, response) => response.end("elsewhere"));
  const host = await serve(({ url }, response) => {
    const location = { "/moved": "/file", "/away": other.url, "/loop": "/loop" }[url];
    if (location) response.writeHead(302, { location });
    response.end("content");
  });
  const rule = slackHosts(host.url, "token");
  expect(String((await downloadAttachment(`${host.url}/moved`, rule)).bytes)).toBe("content");
  expect(host.tokens).toEqual(["Bearer token", "Bearer token"]);
  for (const url of [`${host.url}/away`, other.url])
    await expect(downloadAttachment(url, rule)).rejects.toThrow("another site");
  await expect(downloadAttachment(`${host.url}/loop`, rule)).rejects.toThrow("HTTP 302");
  expect(other.tokens).toEqual([]);
});

test("a download ends at the limit on bytes, with no stated length, and at the limit on time", async () => {
  const host = await serve(({ url }, response) => response.write(Buffer.alloc(url === "/large" ? 11 * 2 ** 20 : 1)));
  await expect(downloadAttachment(`${host.url}/large`, discordHosts(host.url))).rejects.toThrow("over 10 MB");
  await expect(downloadAttachment(`${host.url}/stalled`, discordHosts(host.url), 50)).rejects.toThrow("took too long");
});

// The rules are only asked here. No request is made.
test.each([
  ["https://files.slack.com/a", { authorization: "Bearer token" }, undefined],
  ["https://files-edge.slack-edge.com/a", {}, undefined],
  ["https://cdn.discordapp.com/a", undefined, {}],
  ["http://cdn.discordapp.com/a", undefined, undefined],
  ["https://files.slack.com.other.example/a", undefined, undefined],
  ["https://files.slack.com@other.example/a", undefined, undefined],
])("%s gets Slack's headers %j, and Discord's %j", (address, slack, discord) => {
  const url = new URL(address);
  expect([slackHosts("https://api.example", "token")(url), discordHosts("https://api.example")(url)]).toEqual([
    slack,
    discord,
  ]);
});

test("Slack's redirect to its sign-in page names the scope", () => {
  expect(() => slackHosts("https://api.example", "token")(new URL("https://team.slack.com/?redir=a"))).toThrow(
    "files:read",
  );
});

test("work waits for memory in order, also after a failure, and work that needs none never waits", async () => {
  const [budget, started, gate, shrink] = [new MemoryBudget(10), [], new Gate(), new Gate()];
  const hold = (name, bytes, work = async () => {}) => budget.hold(bytes, (keep) => started.push(name) && work(keep));
  const first = hold("first", 8, async (keep) => {
    await shrink.opened;
    keep(2);
    await gate.opened;
    throw new Error("failed");
  }).catch(() => {});
  const [second, huge] = [hold("second", 5), hold("huge", 99)];
  await hold("free", 0);
  expect(started.toSorted()).toEqual(["first", "free"]);
  shrink.open();
  await second;
  expect(started).not.toContain("huge");
  gate.open();
  await Promise.all([first, huge]);
  expect(started.slice(2)).toEqual(["second", "huge"]);
});
