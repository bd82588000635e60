import { Routes } from "discord.js";
import { expect, onTestFinished, test } from "vitest";
import { DiscordApi } from "../../src/platforms/discord/api.ts";
import { checkDiscord } from "../../src/platforms/discord/check.ts";
import { Members } from "../../src/platforms/discord/members.ts";
import { DiscordPlatform } from "../../src/platforms/discord/platform.ts";
import { Discord } from "../stand-ins/discord/discord.ts";
import { configOf, silentLog } from "../temporary.ts";

async function start() {
  const discord = await new Discord().start();
  onTestFinished(() => discord.stop());
  const config = configOf(discord.env);
  return { discord, config, api: new DiscordApi(config, config.DISCORD_TOKEN) };
}

test("at the global limit, typing signs and drafts are dropped, and no job starts", async () => {
  const { discord, api } = await start();
  const platform = new DiscordPlatform(api, new Members(api, undefined, silentLog), silentLog);
  const message = { place: { workspace: "discord:1", ...discord.home.channel }, id: "1" };
  expect([platform.isBusy(), platform.takeRoom()]).toEqual([false, true]);
  const channels = Array.from({ length: 60 }, () => discord.addChannel().channel);
  const requests = Promise.all(channels.map((id) => api.call((rest) => rest.get(Routes.channel(id)))));
  await new Promise(setImmediate);
  expect([platform.isBusy(), platform.takeRoom()]).toEqual([true, false]);
  await platform.showWaiting(message);
  await requests;
  expect(discord.callsTo(/typing/)).toEqual([]);
});

test("the stand-in announces its buckets, and refuses past them and past the global limit", async () => {
  const { discord, config } = await start();
  discord.hasLimits = true;
  discord.clock.now = () => 0;
  const headers = { authorization: `Bot ${config.DISCORD_TOKEN}` };
  const seen = [];
  for (let count = 0; count < 51; count++) {
    const response = await fetch(`${discord.origin}/api/v10/users/@me`, { headers });
    await response.text();
    seen.push(response.headers.get("x-ratelimit-scope") ?? response.headers.get("x-ratelimit-remaining"));
  }
  expect(seen).toEqual(["4", "3", "2", "1", "0", ...Array(45).fill("user"), "global"]);
});

test("many strangers cause a bounded number of look-ups, and a known member is still served", async () => {
  const { discord, api } = await start();
  const members = new Members(api, [discord.home.id], silentLog);
  expect(await members.mayMessage(discord.home.member.id)).toBe(true);
  const strangers = Array.from({ length: 500 }, () => members.mayMessage(discord.state.id()));
  expect(await Promise.all(strangers)).not.toContain(true);
  expect(await members.mayMessage(discord.home.member.id)).toBe(true);
  expect(discord.calls).toHaveLength(60);
});

test("doctor names the settings that keep Dove out of a server", async () => {
  const { discord, config } = await start();
  const checkWith = (portal) => {
    discord.state.portal = portal;
    return checkDiscord(config.DISCORD_TOKEN, config).then((lines) => lines.join("\n"));
  };
  const asking = (...scopes) => ({ integration_types_config: { 0: { oauth2_install_params: { scopes } } } });
  await expect(checkWith({ bot_require_code_grant: true })).rejects.toThrow("Code Grant");
  await expect(checkWith({ integration_types_config: { 1: {} } })).rejects.toThrow("Guild Install");
  expect(await checkWith(asking("applications.commands"))).toContain("add the bot scope");
  expect(await checkWith(asking("applications.commands", "bot"))).not.toContain("Warning");
});
