// Starts threads and forum posts, and reads them.
import {
  type APIChannel,
  type APIGuildForumChannel,
  type APIMessage,
  RESTJSONErrorCodes as Code,
  MessageType,
  Routes,
} from "discord.js";
import { type Message, type Place, type ThreadContents, Unreachable } from "../../chat/platform.ts";
import { clip, oneLine } from "../../common/text.ts";
import { type DiscordApi, DiscordRefused, isCode } from "./api.ts";
import { chatMessageOf, withTitle } from "./contents.ts";
import { channelOf, isForum, unlessDeleted } from "./history.ts";

const MESSAGES_READ = 50;
/** The other types are Discord's own notices. */
const WRITTEN = [MessageType.Default, MessageType.Reply, MessageType.ChatInputCommand, MessageType.ContextMenuCommand];
const FITS_A_DIGEST = /digest|news|weekly|dove|announce|update|release/i;

const threadName = (title: string): string => clip(oneLine(title), 100) || "Dove";

export async function startThread(
  api: DiscordApi,
  { place, id }: Message,
  title: string,
  mustExist: boolean,
): Promise<Place> {
  try {
    await api.call((rest) => rest.post(Routes.threads(place.channel, id), { body: { name: threadName(title) } }));
  } catch (error) {
    if (isCode(error, Code.ThreadAlreadyCreatedForMessage)) return { ...place, thread: id };
    if (mustExist && isCode(error, Code.UnknownMessage)) throw error;
    // Discord limits how many threads a server may start in a few minutes. Reply in the channel instead of waiting.
    if (error instanceof DiscordRefused || (error instanceof Unreachable && error.wait)) return place;
    throw error;
  }
  return { ...place, thread: id };
}

/** Where a forum requires a tag, it gets one that sounds like news, or else the first that is open to everyone. */
export async function startForumPost(api: DiscordApi, place: Place, title: string, message: object): Promise<Message> {
  const start = (applied_tags?: string[]) => {
    const body = { name: threadName(title), message, applied_tags };
    return api.call<APIChannel>((rest) => rest.post(Routes.threads(place.channel), { body }));
  };
  const { id } = await start().catch(async (error) => {
    if (!isCode(error, Code.TagRequiredToCreateAForumPostInThisChannel)) throw error;
    const { available_tags: tags = [] } = (await api.channel(place.channel)) as APIGuildForumChannel;
    const open = tags.filter(({ moderated }) => !moderated);
    const tag = open.find(({ name }) => FITS_A_DIGEST.test(name)) ?? open[0];
    if (!tag) throw error;
    return start([tag.id]);
  });
  return { place: { ...place, thread: id }, id };
}

/** The thread's first message, and its latest ones. */
export async function readThread(api: DiscordApi, place: Place, before: string | undefined): Promise<ThreadContents> {
  const thread = channelOf(place);
  const query = new URLSearchParams({ limit: String(MESSAGES_READ), ...(before && { before }) });
  // A forum post contains its own first message. Any other thread's first message is in the parent channel.
  const isPost = await isForum(api, { ...place, thread: undefined });
  const [self, first, latest, post] = await Promise.all([
    api.self(),
    api
      .call<APIMessage>((rest) => rest.get(Routes.channelMessage(isPost ? thread : place.channel, thread)))
      .catch(unlessDeleted),
    api.call<APIMessage[]>((rest) => rest.get(Routes.channelMessages(thread), { query })),
    isPost ? api.channel(thread) : undefined,
  ]);
  const read = (raw: APIMessage) => chatMessageOf(raw, self, api.seesContent);
  const replies = latest.toReversed().filter(({ id, type }) => id !== thread && WRITTEN.includes(type));
  const opening = first ? read(first) : { id: thread, text: "", files: [] };
  return {
    messages: [post?.name ? withTitle(opening, post.name) : opening, ...replies.map(read)],
    isPartial: latest.length === MESSAGES_READ,
  };
}
