import { randomUUID } from "node:crypto";
import {
  type APIChannel,
  type APIMessage,
  ChannelType,
  RESTJSONErrorCodes as Code,
  MessageFlags,
  Routes,
} from "discord.js";
import type {
  Attempts,
  ChatMessage,
  FileReference,
  Message,
  Outgoing,
  Place,
  Platform,
  ThreadContents,
} from "../../chat/platform.ts";
import { type MessagePart, partsOf, type Reply } from "../../chat/reply.ts";
import { hashOf } from "../../common/text.ts";
import { SECOND } from "../../common/time.ts";
import type { Log } from "../../log.ts";
import type { Dialect } from "../../markdown/dialect.ts";
import { isPersonal, nativeIdOf } from "../../workspaces/ids.ts";
import { type DiscordApi, isCode } from "./api.ts";
import { rowsOf } from "./components.ts";
import { chatMessageOf } from "./contents.ts";
import { postedDialect } from "./dialects.ts";
import { downloadFile } from "./files.ts";
import { channelOf, findPost, isForum, unlessDeleted } from "./history.ts";
import type { Members } from "./members.ts";
import { readThread, startForumPost, startThread } from "./threads.ts";
import { Typing } from "./typing.ts";

/** An edit does not inherit `allowed_mentions`, so every request carries it. */
const contentOf = ({ text, buttons }: MessagePart) => ({
  content: text,
  components: rowsOf(buttons),
  allowed_mentions: { parse: [] },
  flags: MessageFlags.SuppressEmbeds,
});

export class DiscordPlatform implements Platform {
  readonly dialect: Dialect = postedDialect;
  private readonly typing: Typing;

  constructor(
    private readonly api: DiscordApi,
    private readonly members: Members,
    private readonly log: Log,
  ) {
    this.typing = new Typing(api, log);
  }

  get missesFollowUps(): boolean {
    return !this.api.seesContent;
  }

  async post(place: Place, outgoing: Outgoing): Promise<Message> {
    const { tag, title, replyTo } = outgoing;
    if (title && (await isForum(this.api, place))) return startForumPost(this.api, place, title, contentOf(outgoing));
    this.typing.stop(channelOf(place));
    const message_reference = replyTo && { message_id: replyTo, fail_if_not_exists: false };
    const body = { ...contentOf(outgoing), nonce: tag, enforce_nonce: true, message_reference };
    try {
      const { id } = await this.api.call<APIMessage>((rest) =>
        rest.post(Routes.channelMessages(channelOf(place)), { body }),
      );
      return { place, id };
    } catch (error) {
      if (!replyTo || !isCode(error, Code.CannotReplyWithoutPermissionToReadMessageHistory)) throw error;
      return this.post(place, { ...outgoing, replyTo: undefined });
    }
  }

  find(place: Place, attempts: Attempts): Promise<Message | undefined> {
    return findPost(this.api, place, attempts);
  }

  async edit(message: Message, outgoing: Outgoing): Promise<Message> {
    const channel = channelOf(message.place);
    this.typing.stop(channel);
    const edit = () =>
      this.api.call((rest) => rest.patch(Routes.channelMessage(channel, message.id), { body: contentOf(outgoing) }));
    await edit().catch(async (error) => {
      if (!isCode(error, Code.InvalidActionOnArchivedThread)) throw error;
      await this.api.call((rest) => rest.patch(Routes.channel(channel), { body: { archived: false } }));
      await edit();
    });
    return message;
  }

  async remove({ place, id }: Message): Promise<void> {
    await this.api.call((rest) => rest.delete(Routes.channelMessage(channelOf(place), id))).catch(unlessDeleted);
  }

  /** A channel takes about one edit a second. */
  pace(): number {
    return 1.1 * SECOND;
  }

  isBusy(): boolean {
    return this.api.traffic.isBusy;
  }

  takeRoom(): boolean {
    return this.api.traffic.takeRoom();
  }

  async threadOf(message: Message, title: string, { mustExist = false } = {}): Promise<Place> {
    return message.place.thread ? message.place : startThread(this.api, message, title, mustExist);
  }

  async addToThread(place: Place, person: string): Promise<void> {
    await this.api
      .call((rest) => rest.put(Routes.threadMembers(channelOf(place), person)))
      .catch((err) => this.log.debug({ err }, "the asker was not added to the thread"));
  }

  async publish({ place: { channel, thread }, id }: Message): Promise<void> {
    try {
      if (thread || (await this.api.typeOf(channel)) !== ChannelType.GuildAnnouncement) return;
      await this.api.call((rest) => rest.post(Routes.channelMessageCrosspost(channel, id)));
    } catch (err) {
      if (!isCode(err, Code.ThisMessageWasAlreadyCrossposted)) this.log.warn({ err }, "a message was not published");
    }
  }

  async linkTo({ place, id }: Message, target?: "its thread"): Promise<string> {
    const server = isPersonal(place.workspace) ? "@me" : nativeIdOf(place.workspace);
    return `https://discord.com/channels/${server}/${target ? id : `${channelOf(place)}/${id}`}`;
  }

  /** A top-level message is not checked here. Starting its thread fails if it was deleted, with no extra request. */
  async isDeleted(message: Message): Promise<boolean> {
    if (!message.place.thread && !isPersonal(message.place.workspace)) return false;
    return this.fetch(message).then(
      () => false,
      (error) => isCode(error, Code.UnknownMessage),
    );
  }

  async directPlace(workspace: string, person: string): Promise<Place> {
    const { id } = await this.api.call<APIChannel>((rest) =>
      rest.post(Routes.userChannels(), { body: { recipient_id: person } }),
    );
    return { workspace, channel: id };
  }

  readThread(place: Place, before?: string): Promise<ThreadContents> {
    return readThread(this.api, place, before);
  }

  async readMessage(message: Message): Promise<ChatMessage> {
    const [raw, self] = await Promise.all([this.fetch(message), this.api.self()]);
    return chatMessageOf(raw, self, this.api.seesContent);
  }

  download(_workspace: string, file: FileReference): Promise<Uint8Array> {
    return downloadFile(this.api, file);
  }

  showWaiting({ place }: Message): Promise<void> {
    return this.typing.showOnce(channelOf(place));
  }

  showWorking(_message: Message, answerPlace: () => Promise<Place>): () => Promise<void> {
    const start = (place: Place) => {
      this.typing.start(channelOf(place));
      return channelOf(place);
    };
    // If the thread can't be opened, the answer gets the same error, and handles it.
    const started = answerPlace().then(start, () => undefined);
    return async () => this.typing.stop(await started);
  }

  /** Only an interaction can have a private reply, so this one is public. */
  async whisper(place: Place, _person: string, reply: Reply, about?: string): Promise<void> {
    for (const part of partsOf(reply, postedDialect)) {
      await this.post(place, { ...part, tag: hashOf(randomUUID()), replyTo: about });
    }
  }

  /** Discord has no channels shared between servers, but anyone can send a direct message. */
  async isOutsider(workspace: string, person: string): Promise<boolean> {
    return isPersonal(workspace) && !(await this.members.mayMessage(person));
  }

  isAdmin(workspace: string, person: string): Promise<boolean> {
    return this.members.managesServer(nativeIdOf(workspace), person);
  }

  private fetch({ place, id }: Message): Promise<APIMessage> {
    return this.api.call((rest) => rest.get(Routes.channelMessage(channelOf(place), id)));
  }
}
