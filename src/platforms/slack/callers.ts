import type { Caller } from "../../chat/command.ts";
import type { SlackApi } from "./api.ts";
import { ARCHIVED, INVITE, SlackRefused } from "./client.ts";
import { privateDialect } from "./dialects.ts";
import type { People } from "./people.ts";

export interface Use {
  id: string;
  workspace: string;
  user: { id: string; name?: string; username?: string };
  /** A form and the App Home are in no channel. */
  channel?: { id: string; name?: string };
  thread?: string;
}

export function callerOf({ id, workspace, user, channel, thread }: Use, api: SlackApi, people: People): Caller {
  const isDirect = Boolean(channel?.id.startsWith("D") || channel?.name?.startsWith("mpdm-"));
  return {
    id,
    place: { workspace, channel: channel?.id ?? "", thread },
    setting: isDirect ? "direct" : "channel",
    person: user.id,
    name: user.name ?? user.username ?? "Someone",
    dialect: privateDialect,
    profile: (fresh) => people.get(workspace, user.id, fresh),
    async whyNotPostable() {
      if (!channel || isDirect) return "That only works in a channel. Go to one that I am in.";
      try {
        const info = await api.call(workspace, (web, token) => web.conversations.info({ token, channel: channel.id }));
        if (info.channel?.is_archived) return ARCHIVED;
        return info.channel?.is_member === false ? INVITE : undefined;
      } catch (error) {
        // Slack hides a private channel from an app that is not in it.
        // Any other failure is ignored, as posting will show it.
        return error instanceof SlackRefused && error.code === "channel_not_found" ? INVITE : undefined;
      }
    },
  };
}
