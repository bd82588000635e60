import {
  type APIMessage,
  type APIThreadChannel,
  ChannelType,
  RESTJSONErrorCodes as Code,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import { fingerprintOf } from "../../chat/outbox.ts";
import { type Attempts, type Message, type Place, Unconfirmed } from "../../chat/platform.ts";
import { MINUTE, SECOND } from "../../common/time.ts";
import { nativeIdOf } from "../../workspaces/ids.ts";
import { type DiscordApi, isCode } from "./api.ts";

/** Discord promises "a few minutes" in which a repeated nonce returns the earlier message. */
const NONCE_WINDOW = MINUTE;
/** How far this machine's clock may be ahead of Discord's. */
const CLOCK_MARGIN = 30 * SECOND;
export const PAGE = 100;
const MOST_PAGES = 20;

export const channelOf = ({ channel, thread }: Place): string => thread ?? channel;

export async function isForum(api: DiscordApi, { channel, thread }: Place): Promise<boolean> {
  return !thread && [ChannelType.GuildForum, ChannelType.GuildMedia].includes(await api.typeOf(channel));
}

const idAt = (time: number): bigint => (BigInt(Math.floor(time)) - SnowflakeUtil.epoch) << 22n;

/** Looks for a post whose outcome is unclear. The history does not show nonces, so the post is matched by its text. */
export async function findPost(
  api: DiscordApi,
  place: Place,
  { since, fingerprints }: Attempts,
): Promise<Message | undefined> {
  const self = await api.self();
  const isIt = ({ author, content }: APIMessage) => author.id === self && fingerprints.includes(fingerprintOf(content));
  if (await isForum(api, place)) return findInForum(api, place, idAt(since - CLOCK_MARGIN), isIt);
  // While Discord remembers the nonce, posting again is safe.
  // Looking further back could match an older reply with the same text.
  const isProtected = () => Date.now() - since < NONCE_WINDOW;
  try {
    return await findInChannel(api, place, idAt(since - (isProtected() ? 0 : CLOCK_MARGIN)), isIt);
  } catch (error) {
    if (error instanceof Unconfirmed && isProtected()) return undefined;
    throw error;
  }
}

type Test = (message: APIMessage) => boolean;

async function findInChannel(api: DiscordApi, place: Place, from: bigint, isIt: Test): Promise<Message | undefined> {
  const channel = channelOf(place);
  let after = from;
  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const query = new URLSearchParams({ after: String(after), limit: String(PAGE) });
    const page = await api.call<APIMessage[]>((rest) => rest.get(Routes.channelMessages(channel), { query }));
    const found = page.find(isIt);
    if (found) return { place, id: found.id };
    if (!page.length && !pages && (await isHidden(api, channel, from))) break;
    if (page.length < PAGE) return undefined;
    after = page.reduce((newest, { id }) => (BigInt(id) > newest ? BigInt(id) : newest), after);
  }
  throw new Unconfirmed("I can't read the channel's history to look for the post.");
}

/**
 * Whether Dove lacks Read Message History, in which case Discord returns an empty list.
 * The channel's last message id is not proof enough, because Discord keeps it after that message is deleted.
 */
async function isHidden(api: DiscordApi, id: string, from: bigint): Promise<boolean> {
  const channel = await api.channel(id);
  if (BigInt(("last_message_id" in channel && channel.last_message_id) || 0) <= from) return false;
  const query = new URLSearchParams({ limit: "1" });
  return !(await api.call<APIMessage[]>((rest) => rest.get(Routes.channelMessages(id), { query }))).length;
}

async function findInForum(api: DiscordApi, place: Place, from: bigint, isIt: Test): Promise<Message | undefined> {
  const self = await api.self();
  for (const route of [
    Routes.guildActiveThreads(nativeIdOf(place.workspace)),
    Routes.channelThreads(place.channel, "public"),
  ]) {
    const { threads } = await api.call<{ threads: APIThreadChannel[] }>((rest) => rest.get(route));
    for (const { id, parent_id, owner_id } of threads) {
      if (parent_id !== place.channel || owner_id !== self || BigInt(id) < from) continue;
      const first = await api.call<APIMessage>((rest) => rest.get(Routes.channelMessage(id, id))).catch(unlessDeleted);
      if (first && isIt(first)) return { place: { ...place, thread: id }, id };
    }
  }
  return undefined;
}

export function unlessDeleted(error: unknown): undefined {
  if (!isCode(error, Code.UnknownMessage)) throw error;
  return undefined;
}
