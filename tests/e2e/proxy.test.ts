import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { expect } from "vitest";
import { inOwnWorld } from "./own-world.ts";
import { asked } from "./steps.ts";

/** A proxy that notes what it is asked for. It leads only to ports on loopback, and refuses TLS. */
async function startProxy() {
  const asked = new Set();
  const server = createServer().on("connect", ({ url }, near) => {
    const [host, port] = url.split(":");
    asked.add(host);
    near.on("error", () => {});
    if (port === "443") return near.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const far = connect(Number(port), "127.0.0.1").on("error", () => near.destroy());
    near.write("HTTP/1.1 200 OK\r\n\r\n");
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { asked, url: `http://127.0.0.1:${server.address().port}` };
}

inOwnWorld("every service is reached through the proxy", { slack: "socket", discord: true }, async (world) => {
  const { slack, discord, env } = world;
  const proxy = await startProxy();
  const hosts = {
    SLACK_API_URL: "slack",
    DISCORD_API_URL: "discord",
    ANTHROPIC_BASE_URL: "model",
    DOVE_MCP_URL: "letter",
  };
  for (const [name, host] of Object.entries(hosts)) env[name] = env[name].replace("127.0.0.1", `${host}.test`);
  slack.socketUrl = `${slack.origin.replace("http://127.0.0.1", "ws://socket.test")}/socket`;
  env.HTTP_PROXY = proxy.url;
  await world.start();
  for (const chat of [slack, discord]) expect((await asked(chat, {})).text()).toContain("Begin");
  expect([...proxy.asked].sort()).toEqual(["discord.test", "letter.test", "model.test", "slack.test", "socket.test"]);
  expect(world.logs).toContain("gateway can't use HTTPS_PROXY");
});

inOwnWorld("HTTPS_PROXY spares what NO_PROXY lists, and a bad one is named", { slack: "http" }, async (world) => {
  const proxy = await startProxy();
  const addresses = { SLACK_API_URL: "https://slack.test/api/", DOVE_MCP_URL: "https://letter.test/mcp" };
  await world.launch(["doctor"], { env: { ...addresses, HTTPS_PROXY: proxy.url, NO_PROXY: "letter.test" } }).exited;
  expect([...proxy.asked]).toEqual(["slack.test"]);

  const bad = world.launch(["doctor"], { env: { HTTPS_PROXY: "ftp://ann:secret@proxy.test" } });
  expect(await bad.exited).toBe(1);
  expect(bad.stderr).toMatch(/^HTTPS_PROXY must be(?!.*secret)/);
});
