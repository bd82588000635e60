import {
  type APIApplication,
  ApplicationFlags,
  ApplicationIntegrationType,
  DiscordAPIError,
  OAuth2Scopes,
  REST,
  Routes,
} from "discord.js";
import { PlainError } from "../../common/errors.ts";
import { plural } from "../../common/text.ts";
import type { Config } from "../../config.ts";
import { hasProxy } from "../../http/proxy.ts";
import { BAD_TOKEN, restOptions } from "./api.ts";
import { GATEWAY_SKIPS_PROXY, INTENT_IS_OFF, shardsOf } from "./gateway.ts";
import { inviteLink } from "./registration.ts";

async function get<Result>(route: `/${string}`, token: string, config: Config): Promise<Result> {
  try {
    return (await new REST(restOptions(config)).setToken(token).get(route)) as Result;
  } catch (error) {
    if (error instanceof DiscordAPIError && error.status === 401) throw BAD_TOKEN;
    throw new PlainError("Discord can't be reached. Check the network, HTTPS_PROXY and DISCORD_API_URL.");
  }
}

function applicationOf(token: string, config: Config): Promise<APIApplication> {
  return get(Routes.currentApplication(), token, config);
}

/**
 * If Discord can't be reached, the id is taken from the token.
 * That starts with the bot's id, which in recent applications is the application's id too.
 */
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
  const application = await applicationOf(token, config);
  const { id, name, flags, interactions_endpoint_url: endpoint } = application;
  const hasIntent = Boolean(
    flags & (ApplicationFlags.GatewayMessageContent | ApplicationFlags.GatewayMessageContentLimited),
  );
  if (config.DISCORD_MESSAGE_CONTENT && !hasIntent) throw INTENT_IS_OFF;
  if (endpoint) {
    throw new PlainError(
      "The application of DISCORD_TOKEN has an Interactions Endpoint URL, so /dove never reaches Dove. Clear it under General Information.",
    );
  }
  checkInstallation(application);
  const servers = await get<unknown[]>(Routes.userGuilds(), token, config);
  const unused = `Follow-ups need a mention. To change that, ${hasIntent ? "" : "switch on the Message Content intent and "}set DISCORD_MESSAGE_CONTENT=true.`;
  return [
    `Signed in as ${name}, in ${plural(servers.length, "server")}.`,
    ...(servers.length ? [] : [`Invite it: ${inviteLink(id)}`]),
    ...installWarnings(application),
    ...(config.DISCORD_MESSAGE_CONTENT ? [] : [unused]),
    ...(hasProxy() ? [`Warning: ${GATEWAY_SKIPS_PROXY}`] : []),
  ];
}

function checkInstallation({ bot_require_code_grant, integration_types_config: installs }: APIApplication): void {
  if (bot_require_code_grant) {
    throw new PlainError(
      "The application of DISCORD_TOKEN requires an OAuth2 code grant, so no invite link can add it. Under Bot, switch off Requires OAuth2 Code Grant.",
    );
  }
  if (installs && !(ApplicationIntegrationType.GuildInstall in installs)) {
    throw new PlainError(
      "The application of DISCORD_TOKEN can't be installed in a server, so /dove can't be registered. Under Installation, tick Guild Install.",
    );
  }
}

function installWarnings({ integration_types_config: installs, install_params }: APIApplication): string[] {
  const scopes = (installs?.[ApplicationIntegrationType.GuildInstall]?.oauth2_install_params ?? install_params)?.scopes;
  if (!scopes || scopes.includes(OAuth2Scopes.Bot)) return [];
  return [
    "Warning: Discord's own Add App button installs /dove without the bot, so Dove can't answer there. Under Installation, add the bot scope to Guild Install, or set Install Link to None.",
  ];
}
