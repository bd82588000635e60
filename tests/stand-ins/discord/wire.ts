import type { Message } from "../chat/chat.ts";
import type { Args } from "../faults.ts";
import { BOT, type Channel, type DiscordState, EVERYDAY_RIGHTS, FLAG, type Guild, RIGHT } from "./state.ts";

export const OTHER_BOT = "100000000000000002";

const iso = (time: number): string => new Date(time).toISOString();

export const userOf = (id: string): Args =>
  id === BOT.id ? BOT : { id, username: `user${id.slice(-6)}`, discriminator: "0", bot: id === OTHER_BOT };

export function memberOf(state: DiscordState, guild: Guild, id: string): Args {
  const roles = id === BOT.id ? [guild.botRole] : state.people.get(id)?.admin ? [guild.adminRole] : [];
  return { user: userOf(id), roles, joined_at: iso(guild.joinedAt), flags: 0 };
}

export function channelOf(channel: Channel): Args {
  const { id, type, name, guild, parent, owner, partner, denied, archived, locked, lastMessage } = channel;
  if (partner) return { id, type, recipients: [userOf(partner)] };
  const shared = {
    id,
    type,
    name,
    guild_id: guild?.id,
    flags: 0,
    last_message_id: lastMessage,
    available_tags: channel.tags,
  };
  if (!parent) return { ...shared, permission_overwrites: [{ id: BOT.id, type: 1, allow: "0", deny: String(denied) }] };
  const metadata = { archived: Boolean(archived), locked: Boolean(locked), auto_archive_duration: 1440 };
  return { ...shared, parent_id: parent.id, owner_id: owner, thread_metadata: metadata };
}

export function guildOf(state: DiscordState, guild: Guild): Args {
  const channels = [...guild.channels];
  return {
    id: guild.id,
    name: `Server ${guild.id}`,
    owner_id: guild.owner,
    joined_at: iso(guild.joinedAt),
    unavailable: false,
    system_channel_id: channels[0]?.id,
    channels: channels.filter((each) => !each.parent).map(channelOf),
    threads: channels.filter((each) => each.parent && !each.archived).map(channelOf),
    members: [memberOf(state, guild, BOT.id)],
    roles: [
      { id: guild.id, name: "@everyone", permissions: String(EVERYDAY_RIGHTS) },
      { id: guild.botRole, name: BOT.username, permissions: "0", managed: true, tags: { bot_id: BOT.id } },
      { id: guild.adminRole, name: "admins", permissions: String(RIGHT.manageServer) },
    ],
  };
}

/** Without the Message Content intent, text comes only with direct messages, mentions and the bot's own. */
export function messageOf(state: DiscordState, message: Message, readsContent = state.contentAllowed): Args {
  const { id, place, author, markup, replyTo } = message;
  const channel = state.channels.get(place.thread ?? place.channel);
  const body = state.bodies.get(id);
  const quoted = replyTo === undefined ? undefined : state.board.find(replyTo);
  const idsIn = (pattern: RegExp) => (body ? [] : Array.from(markup.matchAll(pattern), ([, who = ""]) => who));
  const mentioned = [...idsIn(/<@!?(\d+)>/g), ...(quoted && !body && !message.isPingOff ? [quoted.author] : [])];
  const readable = readsContent || message.fromBot || !channel?.guild || mentioned.includes(BOT.id);
  return {
    id,
    type: replyTo ? 19 : 0,
    channel_id: place.thread ?? place.channel,
    author: userOf(author),
    content: readable ? ((body ? body.content : markup) ?? "") : "",
    timestamp: iso(message.at),
    mentions: [...new Set(mentioned)].map(userOf),
    mention_roles: idsIn(/<@&(\d+)>/g),
    mention_everyone: idsIn(/@(everyone|here)/g).length > 0,
    edited_timestamp: message.editedAt ? iso(message.editedAt) : null,
    attachments: (readable ? (message.files ?? []) : []).map(({ id, name, content }) => ({
      id,
      filename: name,
      size: Buffer.byteLength(content),
      url: `${state.fileOrigin()}/attachments/${id}/${encodeURIComponent(name)}?hm=${state.signature}`,
    })),
    embeds: body?.embeds ?? (message.alert && readable ? [{ description: message.alert }] : []),
    components: body?.components ?? [],
    flags: (body?.flags ?? 0) | (message.privateTo ? FLAG.ephemeral : 0) | (message.unfinished ? FLAG.loading : 0),
    message_reference: replyTo && { type: 0, message_id: replyTo, channel_id: channel?.id },
    referenced_message: quoted && messageOf(state, { ...quoted, replyTo: undefined }, readsContent),
    ...(message.forwards && {
      message_reference: { type: 1, message_id: id, channel_id: "100000000000000003" },
      message_snapshots: [
        { message: { type: 0, content: readable ? message.forwards : "", embeds: [], attachments: [] } },
      ],
    }),
  };
}
