import { LRUCache } from "lru-cache";
import type { Attempts, Message, Outgoing, Place, Platform } from "../../chat/platform.ts";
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
  private readonly groupMessages = new LRUCache<string, boolean>({ max: 10_000 });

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
    const { ts = "" } = await this.api.call(place.workspace, (web, token) =>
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
    await this.api.call(place.workspace, (web, token) =>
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
    return this.react("add", message);
  }

  showWorking(message: Message): () => Promise<void> {
    const added = this.react("add", message);
    return () => added.then(() => this.react("remove", message));
  }

  async whisper({ workspace, channel, thread }: Place, user: string, reply: Reply): Promise<void> {
    const content = privateContent(partsOf(reply, privateDialect));
    await this.api.call(workspace, (web, token) =>
      web.chat.postEphemeral({ token, channel, user, thread_ts: thread, ...content }),
    );
  }

  /** A mention does not say what kind of conversation it is in. */
  async isGroupMessage({ workspace, channel }: Place): Promise<boolean | undefined> {
    const key = `${workspace} ${channel}`;
    const isGroup =
      this.groupMessages.get(key) ??
      (await this.api
        .call(workspace, (web, token) => web.conversations.info({ token, channel }))
        .then(
          (info) => Boolean(info.channel?.is_mpim),
          // It is the one kind that Dove has no scope to look at.
          (error) => (error instanceof SlackRefused && error.code === "missing_scope") || undefined,
        ));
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

  private async react(change: "add" | "remove", { place: { workspace, channel }, id }: Message): Promise<void> {
    const reaction = { channel, timestamp: id, name: WORKING };
    await this.api
      .call(workspace, (web, token) =>
        change === "add" ? web.reactions.add({ token, ...reaction }) : web.reactions.remove({ token, ...reaction }),
      )
      .catch((err) => this.log.debug({ err }, "a reaction was not changed"));
  }
}
