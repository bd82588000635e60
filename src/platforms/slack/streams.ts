import { LRUCache } from "lru-cache";
import { type Message, type Outgoing, type Place, Unreachable } from "../../chat/platform.ts";
import type { Log } from "../../log.ts";
import { holdsTable } from "../../markdown/tables.ts";
import type { SlackApi } from "./api.ts";
import { buttonBlocks } from "./blocks.ts";
import { SlackRefused } from "./client.ts";
import { metadataOf } from "./history.ts";
import type { ChannelKind, ChannelKinds } from "./kinds.ts";
import type { People } from "./people.ts";

/**
 * Removes the closing fence of an unfinished code block, because a stream can't take it back when more code follows.
 */
const openEnded = (text: string): string => text.replace(/\n```$/, "");

const chunksOf = (text: string) => (text ? [{ type: "markdown_text" as const, text }] : undefined);

/** Slack's native streaming. If a method returns undefined, the caller must post or edit the message instead. */
export class Streams {
  /** For each workspace, the kinds of channel in which Slack has refused to stream. */
  private readonly refused = new LRUCache<string, Set<ChannelKind | undefined>>({ max: 10_000 });

  constructor(
    private readonly api: SlackApi,
    private readonly people: People,
    private readonly kinds: ChannelKinds,
    private readonly log: Log,
  ) {}

  async start(place: Place, { text, growingFor: person }: Outgoing): Promise<Message | undefined> {
    const { workspace, channel, thread } = place;
    if (!person || !thread) return undefined;
    const refused = this.refused.get(workspace);
    if (refused?.has(await this.kinds.of(place))) return undefined;
    try {
      const team = (await this.api.installation(workspace)).team ?? (await this.people.get(workspace, person)).team;
      const recipient = { recipient_user_id: person, recipient_team_id: team };
      const { ts = "" } = await this.api.call(workspace, (web, token) =>
        web.chat.startStream({ token, channel, thread_ts: thread, chunks: chunksOf(openEnded(text)), ...recipient }),
      );
      return { place, id: ts, streaming: true };
    } catch (error) {
      if (error instanceof Unreachable && error.mayHaveHappened) throw error;
      if (error instanceof SlackRefused && error.code === "channel_type_not_supported") void this.noteRefusal(place);
      return undefined;
    }
  }

  private async noteRefusal(place: Place): Promise<void> {
    const kind = await this.kinds.of(place);
    const refused = this.refused.get(place.workspace) ?? new Set();
    if (refused.has(kind)) return;
    this.refused.set(place.workspace, refused.add(kind));
    const facts = { workspace: place.workspace, kind, code: "channel_type_not_supported" };
    this.log.warn(facts, "Slack does not stream in this kind of channel, so answers there are edited instead");
  }

  /** Appends the new text if it starts with the shown text. Otherwise ends the stream, so that it can be edited. */
  async extend(message: Message, outgoing: Outgoing, shown: string | undefined): Promise<Message | undefined> {
    const text = outgoing.growingFor ? openEnded(outgoing.text) : outgoing.text;
    // Tables are documented only for a `markdown` block, so an answer that has one ends with an edit.
    const needsBlock = !outgoing.growingFor && holdsTable(text);
    if (shown !== undefined && !needsBlock && text.startsWith(openEnded(shown))) {
      const added = text.slice(openEnded(shown).length);
      try {
        await (outgoing.growingFor ? this.append(message, added) : this.finish(message, added, outgoing));
        return { ...message, streaming: Boolean(outgoing.growingFor) };
      } catch (error) {
        if (error instanceof Unreachable && !outgoing.growingFor) throw error;
      }
    }
    await this.end(message);
    return undefined;
  }

  async end({ place: { workspace, channel }, id: ts }: Message): Promise<void> {
    await this.api
      .call(workspace, (web, token) => web.chat.stopStream({ token, channel, ts }))
      .catch((error) => {
        // The stream had probably expired. If Slack refused for another reason, the next edit gets the same refusal.
        if (!(error instanceof SlackRefused)) throw error;
      });
  }

  private async append({ place: { workspace, channel }, id: ts }: Message, text: string): Promise<void> {
    const chunks = chunksOf(text);
    if (chunks) await this.api.call(workspace, (web, token) => web.chat.appendStream({ token, channel, ts, chunks }));
  }

  private async finish(message: Message, text: string, { buttons, tag }: Outgoing): Promise<void> {
    const { workspace, channel } = message.place;
    const content = { chunks: chunksOf(text), metadata: metadataOf(tag) };
    try {
      await this.api.call(workspace, (web, token, { isAgent }) =>
        web.chat.stopStream({
          token,
          channel,
          ts: message.id,
          ...content,
          blocks: buttons && buttonBlocks(buttons, isAgent),
        }),
      );
    } catch (error) {
      // A workspace may stop only 20 streams a minute, and can't edit an open one.
      // So if stopping is rate limited, the text is appended now, and the buttons follow on the retry.
      if (error instanceof Unreachable && !error.mayHaveHappened) await this.append(message, text).catch(() => {});
      throw error;
    }
  }
}
