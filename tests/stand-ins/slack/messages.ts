import { z } from "zod";
import type { Content, Message, Place } from "../chat/chat.ts";
import { joined } from "../chat/markup.ts";
import { MINUTE } from "../clock.ts";
import type { Args } from "../faults.ts";
import { demand, parsed, Refusal } from "../refusal.ts";
import { checkedBlocks, type Surface } from "./blocks.ts";
import { drawBlocks, drawMarkdown, drawMrkdwn } from "./drawing.ts";
import type { Context, Method, Stored } from "./state.ts";

const STREAM_LIFE = 5 * MINUTE;
const MOST_MARKDOWN = 12_000;
const MOST_IN_BLOCKS = 13_200;

export const isOn = (flag: unknown): boolean => ["true", "1"].includes(String(flag));
const isOff = (flag: unknown): boolean => ["false", "0"].includes(String(flag));

const metadataShape = z.object({ event_type: z.string().regex(/^\w+$/), event_payload: z.looseObject({}) });

function checkedMetadata(value: unknown): unknown {
  if (value === undefined) return undefined;
  demand(Buffer.byteLength(JSON.stringify(value)) <= 4000, "metadata_too_large");
  return parsed(metadataShape, value, "invalid_metadata_format");
}

/** Checks and draws the `text`, `blocks` or `markdown_text` of a message. */
export function compose(args: Args, surface: Surface = "message"): { content: Content; stored: Stored } {
  const text = String(args.text ?? "");
  const markdown = args.markdown_text === undefined ? undefined : [{ type: "markdown", text: args.markdown_text }];
  demand(!markdown || !(text || args.blocks), "markdown_text_conflict");
  const blocks = checkedBlocks(markdown ?? args.blocks, surface);
  demand(text.trim() || blocks.length, "no_text");
  demand(text.length <= 40_000, "msg_too_long", "text past 40,000 characters is cut off");
  const fallback = drawMrkdwn(text, isOn(args.link_names) || args.parse === "full");
  const drawn = blocks.length ? drawBlocks(blocks) : fallback;
  demand(!blocks.length || drawn.markup.length <= MOST_IN_BLOCKS, "msg_blocks_too_long");
  const previews = drawn.links.length > 0 && !(isOff(args.unfurl_links) && isOff(args.unfurl_media));
  return {
    // Beside blocks, the text is the notification, and it pings as well.
    content: { ...drawn, pings: joined([drawn, fallback]).pings, previews },
    stored: { text: text || drawn.markup, blocks, metadata: checkedMetadata(args.metadata) },
  };
}

function writablePlace({ state, installation, args }: Context): Place {
  const person = state.people.get(String(args.channel));
  const channel = state.channelFor(installation, person ? state.directChannel(person).id : args.channel);
  if (channel.archived) throw new Refusal("is_archived");
  if (!channel.hasBot && !installation.scopes.has("chat:write.public")) throw new Refusal("not_in_channel");
  if (args.thread_ts === undefined) return { channel: channel.id };
  demand(/^\d+\.\d{6}$/.test(String(args.thread_ts)), "invalid_thread_ts");
  const parent = state.board.find(String(args.thread_ts));
  return { channel: channel.id, thread: parent?.place.thread ?? String(args.thread_ts) };
}

function publish({ state, installation }: Context, place: Place, content: Content, stored: Stored): Message {
  const message = state.board.add({ id: state.ts(), place, author: installation.botUser, fromBot: true }, content);
  state.stored.set(message, { ...stored, botId: installation.botId });
  state.onPost(message);
  return message;
}

function existing({ state, installation, args }: Context, ts: unknown): Message {
  const channel = state.channelFor(installation, args.channel);
  const message = state.board.find(String(ts));
  if (message?.place.channel !== channel.id || message.privateTo) throw new Refusal("message_not_found");
  if (channel.archived) throw new Refusal("is_archived");
  return message;
}

function own(context: Context, otherwise: string): { message: Message; stored: Stored } {
  const message = existing(context, context.args.ts);
  const stored = context.state.stored.get(message);
  demand(message.fromBot && stored, otherwise);
  if (stored.stream && context.state.clock.now() - stored.stream.startedAt > STREAM_LIFE) message.unfinished = false;
  return { message, stored };
}

const receipt = ({ state }: Context, message: Message) => ({
  channel: message.place.channel,
  ts: message.id,
  message: state.wire(message),
});

const chunksShape = z.array(z.strictObject({ type: z.literal("markdown_text"), text: z.string() }));

function extended(stream: NonNullable<Stored["stream"]>, { chunks, markdown_text }: Args): typeof stream {
  demand(chunks === undefined || markdown_text === undefined, "invalid_arguments", "both chunks and markdown_text");
  const texts = parsed(chunksShape, chunks ?? [], "invalid_chunks").map((chunk) => chunk.text);
  const added = String(markdown_text ?? texts.join(""));
  if (!added) return stream;
  const mode = chunks ? "chunks" : "markdown_text";
  demand((stream.mode ?? mode) === mode, "streaming_mode_mismatch");
  demand(stream.markdown.length + added.length <= MOST_MARKDOWN, "msg_too_long");
  return { ...stream, mode, markdown: stream.markdown + added };
}

function continueStream(context: Context, ending: boolean): object {
  const { message, stored } = own(context, "message_not_owned_by_app");
  if (!message.unfinished || !stored.stream) throw new Refusal("message_not_in_streaming_state");
  const stream = extended(stored.stream, context.args);
  demand(ending || stream !== stored.stream, "no_text");
  const blocks = checkedBlocks(context.args.blocks, "message");
  const metadata = checkedMetadata(context.args.metadata) ?? stored.metadata;
  Object.assign(stored, { stream, blocks, metadata, text: stream.markdown });
  message.unfinished = !ending;
  context.state.board.show(message, joined([drawMarkdown(stream.markdown), drawBlocks(blocks)]));
  return receipt(context, message);
}

export const messageMethods: Record<string, Method> = {
  "chat.postMessage"(context) {
    const { content, stored } = compose(context.args);
    return receipt(context, publish(context, writablePlace(context), content, stored));
  },

  "chat.postEphemeral"(context) {
    const { state, installation, args } = context;
    const { content } = compose(args);
    const place = writablePlace(context);
    demand(state.people.has(String(args.user)), "user_not_found");
    const heading = {
      id: state.ts(),
      place,
      author: installation.botUser,
      fromBot: true,
      privateTo: String(args.user),
    };
    return { message_ts: state.board.add(heading, { ...content, previews: false }).id };
  },

  "chat.update"(context) {
    const { args, state } = context;
    const { message, stored } = own(context, "cant_update_message");
    if (message.unfinished) throw new Refusal("streaming_state_conflict");
    demand(Buffer.byteLength(String(args.text ?? "")) <= 4000, "msg_too_long", "text counts in bytes, up to 4,000");
    const edit = compose(args);
    Object.assign(stored, edit.stored, { metadata: edit.stored.metadata ?? stored.metadata });
    state.board.show(message, { ...edit.content, previews: message.previews });
    return receipt(context, message);
  },

  "chat.delete"(context) {
    const { message } = own(context, "cant_delete_message");
    message.deleted = true;
    return { channel: message.place.channel, ts: message.id };
  },

  "chat.startStream"(context) {
    const { state, args } = context;
    const place = writablePlace(context);
    demand(place.thread, "invalid_thread_ts", "a stream needs thread_ts");
    if (state.channels.get(place.channel)?.refusesStreams) throw new Refusal("channel_type_not_supported");
    if (state.channels.get(place.channel)?.kind !== "im") {
      demand(args.recipient_team_id, "missing_recipient_team_id");
      demand(args.recipient_user_id, "missing_recipient_user_id");
    }
    const stream = extended({ markdown: "", startedAt: state.clock.now() }, args);
    const stored = { text: stream.markdown, blocks: [], stream };
    const message = publish(context, place, drawMarkdown(stream.markdown), stored);
    message.unfinished = true;
    return { channel: place.channel, ts: message.id };
  },

  "chat.appendStream": (context) => continueStream(context, false),
  "chat.stopStream": (context) => continueStream(context, true),

  "chat.getPermalink"(context) {
    const { place, id } = existing(context, context.args.message_ts);
    return {
      channel: place.channel,
      permalink: `https://slack.example/archives/${place.channel}/p${id.replace(".", "")}`,
    };
  },

  "agents.sessions.setStatus"({ state, installation, args }) {
    state.channelFor(installation, args.channel_id);
    demand(["active", "processing", "suspended", "closed"].includes(String(args.status)), "invalid_arguments");
    demand(args.thread_ts, "invalid_arguments", "a session in a channel or direct message needs thread_ts");
    state.sessions.set(String(args.thread_ts), String(args.status));
    return {};
  },

  "assistant.threads.setSuggestedPrompts"({ state, installation, args }) {
    state.channelFor(installation, args.channel_id);
    parsed(
      z.array(z.strictObject({ title: z.string(), message: z.string() })).max(4),
      args.prompts,
      "invalid_arguments",
    );
    return {};
  },

  "reactions.add"(context) {
    const { reactions } = existing(context, context.args.timestamp);
    demand(/^[\w+-]+$/.test(String(context.args.name ?? "")), "invalid_name");
    if (reactions.has(String(context.args.name))) throw new Refusal("already_reacted");
    reactions.add(String(context.args.name));
    return {};
  },

  "reactions.remove"(context) {
    const { reactions } = existing(context, context.args.timestamp);
    if (!reactions.delete(String(context.args.name))) throw new Refusal("no_reaction");
    return {};
  },
};
