import { type Client, type Guild, PermissionFlagsBits as Permission, ShardClientUtil } from "discord.js";
import { WELCOME } from "../../chat/wording.ts";
import { hashOf } from "../../common/text.ts";
import { DAY } from "../../common/time.ts";
import { isPersonal, nativeIdOf, workspaceId } from "../../workspaces/ids.ts";
import type { Core } from "../adapter.ts";

/** How long the data of a missing server is kept. It may be missing only because Dove runs with another bot's token. */
const GRACE = 3 * DAY;

/** Discord shows who added a bot only in the audit log, so the welcome goes to the server's system channel. */
export async function welcome(guild: Guild, { store, roster, posts }: Core): Promise<void> {
  const workspace = workspaceId("discord", guild.id);
  const isNew = !(await store.workspaces.get(workspace));
  await store.workspaces.set(workspace, { absentSince: null });
  if (!isNew || !roster.serves(workspace)) return;
  const { systemChannel } = guild;
  const mayPost = systemChannel
    ?.permissionsFor(guild.client.user)
    ?.has([Permission.ViewChannel, Permission.SendMessages]);
  const to = systemChannel && mayPost ? { workspace, channel: systemChannel.id } : { workspace, person: guild.ownerId };
  await posts.add(hashOf("welcome", workspace), { to, reply: WELCOME });
}

export async function leave(workspace: string, { roster, log }: Core): Promise<void> {
  await roster.erase(workspace);
  log.info({ workspace }, "Dove was removed from a server, and its data is erased");
}

/**
 * Finds the servers that added or removed Dove while it was down, because Discord sends no event for those.
 * A server in an outage is still listed, so it does not count as removed.
 */
export async function reconcile(client: Client<true>, core: Core): Promise<void> {
  const { workspaces } = core.store;
  const known = new Map((await workspaces.onPlatform("discord")).map((row) => [row.id, row.absentSince]));
  for (const guild of client.guilds.cache.values()) {
    const workspace = workspaceId("discord", guild.id);
    if (!known.has(workspace) && guild.joinedTimestamp > Date.now() - DAY) await welcome(guild, core);
    else if (known.get(workspace) !== null) await workspaces.set(workspace, { absentSince: null });
    known.delete(workspace);
  }
  for (const [workspace, absentSince] of known) {
    if (isPersonal(workspace)) continue;
    const shard = ShardClientUtil.shardIdForGuildId(nativeIdOf(workspace), client.options.shardCount ?? 1);
    if (!client.ws.shards.has(shard)) continue;
    if (absentSince === null) await workspaces.set(workspace, { absentSince: Date.now() });
    else if (absentSince < Date.now() - GRACE) await leave(workspace, core);
  }
}
