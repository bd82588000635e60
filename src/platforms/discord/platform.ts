import { randomUUID } from "node:crypto";
import { type APIChannel, type APIMessage, RESTJSONErrorCodes as Code, MessageFlags, Routes } from "discord.js";
import {
  type Attempts,
  type Message,
  type Outgoing,
  type Place,
  type Platform,
  Unreachable,
} from "../../chat/platform.ts";
import { type MessagePart, partsOf, type Reply } from "../../chat/reply.ts";
import { clip, hashOf, oneLine } from "../../common/text.ts";
import { SECOND } from "../../common/time.ts";
import type { Log } from "../../log.ts";
import type { Dialect } from "../../markdown/dialect.ts";
import { isPersonal } from "../../workspaces/ids.ts";
import { type DiscordApi, DiscordRefused, isCode } from "./api.ts";
import { rowsOf } from "./components.ts";
import { postedDialect } from "./dialects.ts";
import { channelOf, findPost, isForum, readThread, unlessDeleted } from "./history.ts";
import type { Members } from "./members.ts";

/** The typing indicator lasts ten seconds. */
const TYPING_AGAIN = 8 * SECOND;

/** An edit does not inherit `allowed_mentions`, so every request carries it. */
const contentOf = ({ text, buttons }: MessagePart) => ({
  content: text,
  components: rowsOf(buttons),
  allowed_mentions: { parse: [] },
  flags: MessageFlags.SuppressEmbeds,
});

const threadName = (title: string): string => clip(oneLine(title), 100) || "Dove";

export class DiscordPlatform implements Platform {
  readonly dialect: Dialect = postedDialect;
  private readonly typing = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly api: DiscordApi,
    private readonly members: Members,
    private readonly log: Log,
  ) {}

  async post(place: Place, outgoing: Outgoing): Promise<Message> {
    const { tag, title, replyTo } = outgoing;
    if (title && (await isForum(this.api, place))) {
      const body = { name: threadName(title), message: contentOf(outgoing) };
      const { id } = await this.api.call<APIChannel>((rest) => rest.post(Routes.threads(place.channel), { body }));
      return { place: { ...place, thread: id }, id };
    }
    this.stopTyping(channelOf(place));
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
    this.stopTyping(channel);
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

  async threadOf({ place, id }: Message, title: string): Promise<Place> {
    if (place.thread) return place;
    try {
      await this.api.call((rest) =>
        rest.post(Routes.threads(place.channel, id), { body: { name: threadName(title) } }),
      );
    } catch (error) {
      if (isCode(error, Code.ThreadAlreadyCreatedForMessage)) return { ...place, thread: id };
      // A server may start only so many threads in a few minutes, and nobody should wait for that.
      if (error instanceof DiscordRefused || (error instanceof Unreachable && error.wait)) return place;
      throw error;
    }
    return { ...place, thread: id };
  }

  async directPlace(workspace: string, person: string): Promise<Place> {
    const { id } = await this.api.call<APIChannel>((rest) =>
      rest.post(Routes.userChannels(), { body: { recipient_id: person } }),
    );
    return { workspace, channel: id };
  }

  readThread(message: Message): Promise<string[]> {
    return readThread(this.api, message);
  }

  async readMessage({ place, id }: Message): Promise<string> {
    return (await this.api.call<APIMessage>((rest) => rest.get(Routes.channelMessage(channelOf(place), id)))).content;
  }

  showWaiting({ place }: Message): Promise<void> {
    return this.type(channelOf(place));
  }

  showWorking(_message: Message, answerPlace: () => Promise<Place>): () => Promise<void> {
    const start = (place: Place) => {
      const channel = channelOf(place);
      this.stopTyping(channel);
      this.typing.set(channel, setInterval(() => this.type(channel), TYPING_AGAIN).unref());
      void this.type(channel);
      return channel;
    };
    // If the thread can't be opened, the answer gets the same error, and handles it.
    const started = answerPlace().then(start, () => undefined);
    return async () => this.stopTyping(await started);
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

  private async type(channel: string): Promise<void> {
    if (this.isBusy()) return;
    await this.api
      .call((rest) => rest.post(Routes.channelTyping(channel)))
      .catch((err) => this.log.debug({ err }, "typing was not shown"));
  }

  private stopTyping(channel = ""): void {
    clearInterval(this.typing.get(channel));
    this.typing.delete(channel);
  }
}
