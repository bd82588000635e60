import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { slackSetup } from "../../src/config.ts";
import { checkSlack } from "../../src/platforms/slack/check.ts";
import { freePort } from "../e2e/process.ts";
import { Slack } from "../stand-ins/slack/slack.ts";
import { configOf } from "../temporary.ts";

async function start() {
  const slack = await new Slack({ mode: "socket" }).start();
  onTestFinished(() => slack.stop());
  const config = configOf(slack.env);
  return { slack, check: async () => (await checkSlack(slackSetup(config), config)).join("\n") };
}

test("doctor opens the socket, closes it, and warns of another connection", async () => {
  const { slack, check } = await start();
  expect(await check()).toMatch(/Socket Mode connects\.$/);
  await expect.poll(() => slack.sockets).toBe(0);
  await once(new WebSocket(`${slack.origin.replace("http", "ws")}/socket`), "message");
  expect(await check()).toContain("Another connection");
});

test("doctor names the socket's own error", async () => {
  const { slack, check } = await start();
  slack.socketUrl = `ws://127.0.0.1:${await freePort()}/socket`;
  await expect(check()).rejects.toThrow("ECONNREFUSED");
  slack.socketUrl = `${slack.origin.replace("http", "ws")}/elsewhere`;
  await expect(check()).rejects.toThrow("HTTP 400");
});

test("an app from the first manifest passes, and is told of the scope that it lacks", async () => {
  const { slack, check } = await start();
  slack.installationOf().scopes.delete("im:read");
  expect(await check()).toContain("lacks the scope im:read");
  slack.installationOf().scopes.delete("chat:write");
  await expect(check()).rejects.toThrow("chat:write");
});
