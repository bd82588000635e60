import type { Message } from "../chat/chat.ts";
import { MINUTE } from "../clock.ts";
import type { Args } from "../faults.ts";
import { demand, Refusal } from "../refusal.ts";
import { drawBody } from "./drawing.ts";
import { type Body, checkedBody, INVALID } from "./shapes.ts";
import { BOT, type Channel, type Context, type DiscordState, KIND, placeOf, RIGHT, type Route } from "./state.ts";
import { channelOf, messageOf } from "./wire.ts";

/** Discord says only "a few minutes". */
const NONCE_LIFE = 2 * MINUTE;

const unknownMessage = (): Refusal => new Refusal(10_008, "Unknown Message", 404);

export function publish(state: DiscordState, channel: Channel, body: Body, traits: Partial<Message> = {}): Message {
  const quoted = state.board.find(body.message_reference?.message_id ?? "");
  const drawn = drawBody(body);
  if (quoted && (body.allowed_mentions?.replied_user ?? !body.allowed_mentions)) drawn.pings.push(`@${quoted.author}`);
  const heading = { id: state.id(), place: placeOf(channel), author: BOT.id, fromBot: true, replyTo: quoted?.id };
  const message = state.board.add({ ...heading, ...traits }, drawn);
  state.bodies.set(message.id, body);
  if (!message.privateTo) state.onMessage(message);
  return message;
}

/** What an edit leaves out stays as it was, except for `allowed_mentions`. */
export function redraw(state: DiscordState, message: Message, changes: Args): Args {
  const body = checkedBody({ ...state.bodies.get(message.id), allowed_mentions: undefined, ...changes });
  state.bodies.set(message.id, body);
  message.unfinished = false;
  state.board.show(message, drawBody(body));
  return messageOf(state, message);
}

function existing({ state, args }: Context, rights = 0n): Message {
  const channel = state.reach(args.channel, rights);
  const message = state.board.find(String(args.message));
  if (!message || message.privateTo || (message.place.thread ?? message.place.channel) !== channel.id) {
    throw unknownMessage();
  }
  return message;
}

function own(context: Context): Message {
  const message = existing(context);
  demand(message.fromBot, 50_005, "another author's message");
  return message;
}

function writable({ state, args }: Context): Channel {
  const channel = state.reach(args.channel);
  if (channel.type === KIND.forum) throw new Refusal(50_008, "Cannot send messages in a non-text channel");
  if (channel.locked) throw new Refusal(160_005, "Thread is locked", 403);
  return state.reach(channel.id, channel.parent ? RIGHT.sendInThreads : RIGHT.send);
}

function post(context: Context): Args {
  const { state, args } = context;
  const body = checkedBody(args);
  const channel = writable(context);
  const reference = body.message_reference;
  if (reference) {
    if (!(state.rightsIn(channel) & RIGHT.history)) throw new Refusal(160_002, "Cannot reply without history", 403);
    const gone = !state.board.find(reference.message_id);
    if (gone && reference.fail_if_not_exists !== false) throw new Refusal(INVALID, "Unknown message to reply to");
  }
  const earlier = body.enforce_nonce ? state.nonces.get(String(body.nonce)) : undefined;
  const repeats = earlier && state.clock.now() - earlier.at < NONCE_LIFE;
  if (repeats && earlier.deleted) throw unknownMessage();
  const message = repeats ? earlier : publish(state, channel, body);
  channel.archived = false;
  if (body.nonce) state.nonces.set(String(body.nonce), message);
  return { ...messageOf(state, message), nonce: body.nonce };
}

function threadName({ name, auto_archive_duration: minutes = 1440 }: Args): string {
  demand(typeof name === "string" && name.trim() && name.length <= 100, INVALID, "a name has 1 to 100 characters");
  demand([60, 1440, 4320, 10_080].includes(Number(minutes)), INVALID, "auto_archive_duration");
  return name;
}

/** History never carries a nonce. */
function history({ state, args }: Context): Args[] {
  const channel = state.reach(args.channel);
  const limit = Number(args.limit ?? 50);
  demand(limit >= 1 && limit <= 100, INVALID, "limit is 1 to 100");
  if (!(state.rightsIn(channel) & RIGHT.history)) return [];
  const [after, before] = [BigInt(String(args.after ?? 0)), BigInt(String(args.before ?? 2n ** 63n))];
  const inRange = state.board.at(placeOf(channel)).filter(({ id }) => BigInt(id) > after && BigInt(id) < before);
  const page = args.after ? inRange.slice(0, limit) : inRange.slice(-limit);
  return page.reverse().map((message) => messageOf(state, message));
}

export const messageRoutes: Record<string, Route> = {
  "POST /channels/:channel/messages": post,
  "GET /channels/:channel/messages": history,
  "GET /channels/:channel/messages/:message": (context) => messageOf(context.state, existing(context, RIGHT.history)),
  "POST /channels/:channel/typing": (context) => void writable(context),

  "PATCH /channels/:channel/messages/:message"(context) {
    const message = own(context);
    if (context.state.reach(context.args.channel).archived) throw new Refusal(50_083, "Thread is archived");
    return redraw(context.state, message, context.args);
  },

  "DELETE /channels/:channel/messages/:message"(context) {
    own(context).deleted = true;
    return undefined;
  },

  "PUT /channels/:channel/messages/:message/reactions/:emoji/@me": (context) =>
    void existing(context, RIGHT.react | RIGHT.history).reactions.add(String(context.args.emoji)),

  "DELETE /channels/:channel/messages/:message/reactions/:emoji/@me": (context) =>
    void existing(context).reactions.delete(String(context.args.emoji)),

  "PUT /channels/:channel/thread-members/:user"(context) {
    const thread = writable(context);
    thread.members = [...(thread.members ?? []), String(context.args.user)];
    return undefined;
  },

  "POST /channels/:channel/messages/:message/crosspost"(context) {
    const { state, args } = context;
    const message = own(context);
    demand(state.reach(args.channel, RIGHT.send).type === KIND.announcement, 50_024, "not an announcement channel");
    if (state.published.has(message.id)) throw new Refusal(40_033, "This message has already been crossposted");
    state.published.add(message.id);
    return messageOf(state, message);
  },

  "POST /channels/:channel/messages/:message/threads"(context) {
    const { state, args } = context;
    const name = threadName(args);
    const parent = state.reach(args.channel);
    if (parent.type === KIND.direct) throw new Refusal(50_003, "Cannot execute action on a DM channel");
    if (parent.type !== KIND.text && parent.type !== KIND.announcement) throw new Refusal(50_024, "Wrong channel type");
    const { id } = existing(context, RIGHT.startThreads);
    if (state.channels.has(id)) throw new Refusal(160_004, "A thread has already been created for this message");
    return channelOf(state.addThread(parent, { id, name, owner: BOT.id }));
  },

  /** A forum's post. It takes no nonce, and its first message has the thread's own id. */
  "POST /channels/:channel/threads"({ state, args }) {
    const name = threadName(args);
    const body = checkedBody(args.message);
    const forum = state.reach(args.channel, RIGHT.send);
    if (forum.type !== KIND.forum) throw new Refusal(50_024, "Wrong channel type");
    const tags = (args.applied_tags ?? []) as string[];
    if (forum.tags && !tags.length)
      throw new Refusal(40_067, "A tag is required to create a forum post in this channel");
    const isOpen = (tag: string) => forum.tags?.some(({ id, moderated }) => id === tag && !moderated);
    demand(tags.every(isOpen), 50_013, "a tag that the forum lacks, or keeps for moderators");
    const thread = Object.assign(state.addThread(forum, { id: state.id(), name, owner: BOT.id }), {
      appliedTags: tags,
    });
    return { ...channelOf(thread), message: messageOf(state, publish(state, thread, body, { id: thread.id })) };
  },
};
