import { LRUCache } from "lru-cache";
import {
  type Attempts,
  type FileReference,
  type Message,
  type Outgoing,
  type Place,
  type Platform,
  type ThreadContents,
  Unreachable,
} from "../../chat/platform.ts";
import { partsOf, type Reply } from "../../chat/reply.ts";
import { SECOND } from "../../common/time.ts";
import type { Log } from "../../log.ts";
import type { Dialect } from "../../markdown/dialect.ts";
import type { SlackApi } from "./api.ts";
import { postedContent, privateContent } from "./blocks.ts";
import { SlackRefused } from "./client.ts";
import { postedDialect, privateDialect } from "./dialects.ts";
import { downloadFile } from "./files.ts";
import { findPost, metadataOf, readThread } from "./history.ts";
import { ChannelKinds } from "./kinds.ts";
import type { People } from "./people.ts";
import { addSign, removeSign } from "./signs.ts";
import { Streams } from "./streams.ts";

export class SlackPlatform implements Platform {
  readonly dialect: Dialect = postedDialect;
  private readonly streams: Streams;
  private readonly kinds: ChannelKinds;
  /** The workspaces in which a post or an edit was rate limited, for as long as Slack said. */
  private readonly limited = new LRUCache<string, true>({ max: 10_000 });

  constructor(
    private readonly api: SlackApi,
    private readonly people: People,
    private readonly log: Log,
  ) {
    this.kinds = new ChannelKinds(api);
    this.streams = new Streams(api, people, this.kinds, log);
  }

  async post(place: Place, outgoing: Outgoing): Promise<Message> {
    const stream = await this.streams.start(place, outgoing);
    if (stream) return stream;
    const { ts = "" } = await this.write(place.workspace, (web, token, { isAgent }) =>
      web.chat.postMessage({
        token,
        channel: place.channel,
        thread_ts: place.thread,
        ...postedContent(outgoing, isAgent),
        metadata: metadataOf(outgoing.tag),
        unfurl_links: false,
        unfurl_media: false,
      }),
    );
    return { place, id: ts };
  }

  find(place: Place, attempts: Attempts): Promise<Message | undefined> {
    return findPost(this.api, place, attempts);
  }

  async edit(message: Message, outgoing: Outgoing, shown?: string): Promise<Message> {
    const extended = message.streaming && (await this.streams.extend(message, outgoing, shown));
    if (extended) return extended;
    const { place, id } = message;
    const metadata = metadataOf(outgoing.tag);
    await this.write(place.workspace, (web, token, { isAgent }) =>
      web.chat.update({ token, channel: place.channel, ts: id, ...postedContent(outgoing, isAgent), metadata }),
    );
    return { place, id };
  }

  async remove(message: Message): Promise<void> {
    const { workspace, channel } = message.place;
    if (message.streaming) await this.streams.end(message);
    await this.api
      .call(workspace, (web, token) => web.chat.delete({ token, channel, ts: message.id }))
      .catch((error) => {
        if (!(error instanceof SlackRefused && error.over === "a deleted message")) throw error;
      });
  }

  /** A workspace may append about 100 times a minute, and edit about 50. */
  pace({ streaming }: Message): number {
    return streaming ? SECOND : 3 * SECOND;
  }

  isBusy(workspace: string): boolean {
    return this.limited.has(workspace);
  }

  async threadOf({ place, id }: Message): Promise<Place> {
    return { ...place, thread: place.thread ?? id };
  }

  async directPlace(workspace: string, person: string): Promise<Place> {
    const { channel } = await this.api.call(workspace, (web, token) =>
      web.conversations.open({ token, users: person }),
    );
    return { workspace, channel: channel?.id ?? person };
  }

  readThread(place: Place, before?: string): Promise<ThreadContents> {
    return readThread(this.api, place, before);
  }

  download(workspace: string, file: FileReference): Promise<Uint8Array> {
    return downloadFile(this.api, workspace, file);
  }

  linkTo(message: Message): Promise<string | undefined> {
    return this.permalink(message).catch((err) => void this.log.debug({ err }, "a message's link could not be had"));
  }

  isDeleted(message: Message): Promise<boolean> {
    return this.permalink(message).then(
      () => false,
      (error) => error instanceof SlackRefused && error.over === "a deleted message",
    );
  }

  showWaiting(message: Message): Promise<void> {
    return this.addSign(message);
  }

  showWorking(message: Message): () => Promise<void> {
    const added = this.addSign(message);
    return () => added.then(() => this.removeSign(message));
  }

  removeSign(message: Message): Promise<void> {
    return removeSign(this.api, message);
  }

  async whisper({ workspace, channel, thread }: Place, user: string, reply: Reply, about?: string): Promise<void> {
    const content = privateContent(partsOf(reply, privateDialect));
    // A private message in a thread that has no replies yet would not be seen.
    const thread_ts = thread === about ? undefined : thread;
    await this.api.call(workspace, (web, token) =>
      web.chat.postEphemeral({ token, channel, user, thread_ts, ...content }),
    );
  }

  async isGroupMessage(place: Place): Promise<boolean | undefined> {
    const kind = await this.kinds.of(place);
    return kind && kind === "group message";
  }

  async isAdmin(workspace: string, person: string): Promise<boolean> {
    return (await this.people.get(workspace, person, true)).admin;
  }

  /** Slack may not show another company's people at all. */
  async isOutsider(workspace: string, person: string): Promise<boolean> {
    try {
      return (await this.people.get(workspace, person)).outsider;
    } catch (error) {
      if (error instanceof SlackRefused) return true;
      throw error;
    }
  }

  private addSign(message: Message): Promise<void> {
    return addSign(this.api, message).catch((err) => this.log.debug({ err }, "a working sign was not shown"));
  }

  private async permalink({ place: { workspace, channel }, id }: Message): Promise<string | undefined> {
    const { permalink } = await this.api.call(workspace, (web, token) =>
      web.chat.getPermalink({ token, channel, message_ts: id }),
    );
    return permalink;
  }

  private readonly write: SlackApi["call"] = (workspace, send) =>
    this.api.call(workspace, send).catch((error) => {
      if (error instanceof Unreachable && error.wait) this.limited.set(workspace, true, { ttl: error.wait });
      throw error;
    });
}
