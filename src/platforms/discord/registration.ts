import {
  ApplicationCommandType,
  ApplicationIntegrationType,
  InteractionContextType,
  ApplicationCommandOptionType as OptionType,
  PermissionFlagsBits as Permission,
  type RESTPostAPIChatInputApplicationCommandsJSONBody,
  type RESTPostAPIContextMenuApplicationCommandsJSONBody,
} from "discord.js";
import type { Command, MenuEntry } from "../../chat/command.ts";

/** What a server grants Dove. Embed Links is for private replies, which are embeds. */
const PERMISSIONS =
  Permission.ViewChannel |
  Permission.SendMessages |
  Permission.EmbedLinks |
  Permission.ReadMessageHistory |
  Permission.CreatePublicThreads |
  Permission.SendMessagesInThreads;

export function inviteLink(application: string): string {
  const query = new URLSearchParams({
    client_id: application,
    scope: "bot applications.commands",
    permissions: String(PERMISSIONS),
  });
  return `https://discord.com/oauth2/authorize?${query}`;
}

const plain = (text: string): string => text.replaceAll("`", "");

/** Discord can hide only a whole command from members, so the router checks the admins' subcommands. */
export function definitionOf(commands: Command[]): RESTPostAPIChatInputApplicationCommandsJSONBody {
  return {
    name: "dove",
    description: "Search, ask and subscribe",
    integration_types: [ApplicationIntegrationType.GuildInstall],
    contexts: [InteractionContextType.Guild, InteractionContextType.BotDM],
    options: commands.map(({ name, summary, access, options = [] }) => ({
      type: OptionType.Subcommand,
      name,
      description: access === "admin" ? `Admins: ${summary}` : summary,
      options: options.map(({ name, description, required, choices, suggest }) => ({
        type: OptionType.String,
        name,
        description: plain(description),
        required,
        ...(suggest ? { autocomplete: true } : { choices: choices?.map((value) => ({ name: value, value })) }),
      })),
    })),
  };
}

/** An entry for admins is hidden from members. A server can change that, so the router checks it too. */
export function menuDefinitionOf({ label, access }: MenuEntry): RESTPostAPIContextMenuApplicationCommandsJSONBody {
  const forAdmins = access === "admin";
  return {
    type: ApplicationCommandType.Message,
    name: label,
    integration_types: [ApplicationIntegrationType.GuildInstall],
    contexts: [InteractionContextType.Guild, ...(forAdmins ? [] : [InteractionContextType.BotDM])],
    default_member_permissions: forAdmins ? String(Permission.ManageGuild) : undefined,
  };
}
