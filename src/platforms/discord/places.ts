import { type Channel, ChannelType, PermissionFlagsBits } from "discord.js";
import type { PlaceKind } from "../../chat/incoming.ts";
import type { Place } from "../../chat/platform.ts";
import { personalWorkspace, workspaceId } from "../../workspaces/ids.ts";

interface Whereabouts {
  guildId: string | null;
  channelId: string | null;
  channel: Channel | null;
}

export function locate(
  { guildId, channelId, channel }: Whereabouts,
  person: string,
): { place: Place; setting: PlaceKind } {
  const id = channelId ?? "";
  if (!guildId) return { place: { workspace: personalWorkspace("discord", person), channel: id }, setting: "direct" };
  const workspace = workspaceId("discord", guildId);
  if (channel?.isThread())
    return { place: { workspace, channel: channel.parentId ?? id, thread: id }, setting: "channel" };
  const hasThreads = !channel || [ChannelType.GuildText, ChannelType.GuildAnnouncement].includes(channel.type);
  // A thread that Dove may start but not write in would stay empty.
  const rights = channel && !channel.isDMBased() ? channel.permissionsFor(channel.client.user) : null;
  const mayWrite = rights?.has(PermissionFlagsBits.SendMessagesInThreads) ?? true;
  return { place: { workspace, channel: id }, setting: hasThreads && mayWrite ? "channel" : "threadless" };
}
