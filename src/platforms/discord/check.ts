import { type APIApplication, ApplicationFlags, DiscordAPIError, REST, Routes } from "discord.js";
import { PlainError } from "../../common/errors.ts";
import { plural } from "../../common/text.ts";
import type { Config } from "../../config.ts";
import { BAD_TOKEN, restOptions } from "./api.ts";
import { INTENT_IS_OFF, shardsOf } from "./gateway.ts";
import { inviteLink } from "./registration.ts";

async function get<Result>(route: `/${string}`, token: string, config: Config): Promise<Result> {
  try {
    return (await new REST(restOptions(config)).setToken(token).get(route)) as Result;
  } catch (error) {
    if (error instanceof DiscordAPIError && error.status === 401) throw BAD_TOKEN;
    throw new PlainError("Discord can't be reached. Check the network and DISCORD_API_URL.");
  }
}

function applicationOf(token: string, config: Config): Promise<APIApplication> {
  return get(Routes.currentApplication(), token, config);
}

/** Offline, the token serves: it begins with the bot's id, which a recent application shares. */
export async function applicationIdOf(token: string, config: Config): Promise<string> {
  try {
    return (await applicationOf(token, config)).id;
  } catch (error) {
    const id = Buffer.from(token.split(".", 1)[0] ?? "", "base64url").toString();
    if (error === BAD_TOKEN || !/^\d{17,20}$/.test(id)) throw error;
    return id;
  }
}

/** For `dove doctor`. Returns what it saw, and throws a `PlainError` that says what to fix. */
export async function checkDiscord(token: string, config: Config): Promise<string[]> {
  shardsOf(config);
  const { id, name, flags, interactions_endpoint_url: endpoint } = await applicationOf(token, config);
  const hasIntent = Boolean(
    flags & (ApplicationFlags.GatewayMessageContent | ApplicationFlags.GatewayMessageContentLimited),
  );
  if (config.DISCORD_MESSAGE_CONTENT && !hasIntent) throw INTENT_IS_OFF;
  if (endpoint) {
    throw new PlainError(
      "The application of DISCORD_TOKEN has an Interactions Endpoint URL, so /dove never reaches Dove. Clear it under General Information.",
    );
  }
  const servers = await get<unknown[]>(Routes.userGuilds(), token, config);
  const unused = `Follow-ups need a mention. To change that, ${hasIntent ? "" : "switch on the Message Content intent and "}set DISCORD_MESSAGE_CONTENT=true.`;
  return [
    `Signed in as ${name}, in ${plural(servers.length, "server")}.`,
    ...(servers.length ? [] : [`Invite it: ${inviteLink(id)}`]),
    ...(config.DISCORD_MESSAGE_CONTENT ? [] : [unused]),
  ];
}
