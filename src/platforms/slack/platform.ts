import { LRUCache } from "lru-cache";
import {
  type Attempts,
  type Message,
  type Outgoing,
  type Place,
  type Platform,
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
import { findPost, metadataOf, readThread } from "./history.ts";
import type { People } from "./people.ts";
import { Streams } from "./streams.ts";

const WORKING = "eyes";

export class SlackPlatform implements Platform {
  readonly dialect: Dialect = postedDialect;
  private readonly streams: Streams;
  private readonly groupMessages = new LRUCache<string, Promise<boolean | undefined>>({ max: 10_000 });
  /** The workspaces in which a post or an edit was rate limited, for as long as Slack said. */
  private readonly limited = new LRUCache<string, true>({ max: 10_000 });

  constructor(
    private readonly api: SlackApi,
    private readonly people: People,
    private readonly log: Log,
  ) {
    this.streams = new Streams(api, people);
  }

  async post(place: Place, outgoing: Outgoing): Promise<Message> {
    const stream = await this.streams.start(place, outgoing);
    if (stream) return stream;
    const { ts = "" } = await this.write(place.workspace, (web, token) =>
      web.chat.postMessage({
        token,
        channel: place.channel,
        thread_ts: place.thread,
        ...postedContent(outgoing),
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
    const content = { ...postedContent(outgoing), metadata: metadataOf(outgoing.tag) };
    await this.write(place.workspace, (web, token) =>
      web.chat.update({ token, channel: place.channel, ts: id, ...content }),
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

  readThread(message: Message): Promise<string[]> {
    return readThread(this.api, message);
  }

  showWaiting(message: Message): Promise<void> {
    return this.addSign(message);
  }

  showWorking(message: Message): () => Promise<void> {
    const added = this.addSign(message);
    return () => added.then(() => this.removeSign(message));
  }

  async removeSign({ place: { workspace, channel }, id: timestamp }: Message): Promise<void> {
    await this.api
      .call(workspace, (web, token) => web.reactions.remove({ token, channel, timestamp, name: WORKING }))
      .catch((error) => {
        // After a refusal there is no reaction, or no way to remove it.
        if (!(error instanceof SlackRefused)) throw error;
      });
  }

  async whisper({ workspace, channel, thread }: Place, user: string, reply: Reply): Promise<void> {
    const content = privateContent(partsOf(reply, privateDialect));
    await this.api.call(workspace, (web, token) =>
      web.chat.postEphemeral({ token, channel, user, thread_ts: thread, ...content }),
    );
  }

  /** A mention does not say what kind of conversation it is in. */
  isGroupMessage({ workspace, channel }: Place): Promise<boolean | undefined> {
    const key = `${workspace} ${channel}`;
    const isGroup =
      this.groupMessages.get(key) ??
      this.api
        .call(workspace, (web, token) => web.conversations.info({ token, channel }))
        .then(
          (info) => Boolean(info.channel?.is_mpim),
          (error) => {
            // A group message is the only kind of conversation that Dove has no scope to look at.
            if (error instanceof SlackRefused && error.code === "missing_scope") return true;
            this.groupMessages.delete(key);
            return undefined;
          },
        );
    this.groupMessages.set(key, isGroup);
    return isGroup;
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

  private async addSign({ place: { workspace, channel }, id: timestamp }: Message): Promise<void> {
    await this.api
      .call(workspace, (web, token) => web.reactions.add({ token, channel, timestamp, name: WORKING }))
      .catch((err) => this.log.debug({ err }, "a reaction was not added"));
  }

  private readonly write: SlackApi["call"] = (workspace, send) =>
    this.api.call(workspace, send).catch((error) => {
      if (error instanceof Unreachable && error.wait) this.limited.set(workspace, true, { ttl: error.wait });
      throw error;
    });
}
