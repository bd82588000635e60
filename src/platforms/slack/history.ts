import type { MessageMetadata } from "@slack/web-api";
import { type Attempts, type Message, type Place, Unconfirmed, Unreachable } from "../../chat/platform.ts";
import { MINUTE, SECOND } from "../../common/time.ts";
import type { SlackApi } from "./api.ts";
import { SlackRefused } from "./client.ts";
import { typedText } from "./dialects.ts";

/** How far this machine's clock may be ahead of Slack's. */
const CLOCK_MARGIN = 2 * MINUTE;
const MOST_PAGES = 25;
const TOO_BUSY = "The channel is too busy to look for the post.";

export const metadataOf = (tag: string): MessageMetadata => ({ event_type: "dove_message", event_payload: { tag } });

/** Looks for a message whose post had no clear outcome. */
export async function findPost(api: SlackApi, place: Place, { tag, since }: Attempts): Promise<Message | undefined> {
  const { workspace, channel, thread } = place;
  const { botUser } = await api.installation(workspace);
  const oldest = ((since - CLOCK_MARGIN) / SECOND).toFixed(6);
  let untagged: Message | undefined;
  let cursor: string | undefined;
  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const range = { channel, oldest, cursor, limit: 200, include_all_metadata: true };
    const page = await api
      .call(workspace, (web, token) =>
        thread
          ? web.conversations.replies({ token, ts: thread, ...range })
          : web.conversations.history({ token, ...range }),
      )
      .catch((error) => {
        // With one call of 15 messages a minute, as outside the Marketplace, every later try would end here too.
        if (pages && error instanceof Unreachable && error.wait) throw new Unconfirmed(TOO_BUSY);
        const mayNotLook =
          error instanceof SlackRefused && (error.over === "content" || /scope|token_type|permission/.test(error.code));
        throw mayNotLook ? new Unconfirmed(`Slack did not let me look for the post (${error.code}).`) : error;
      });
    for (const { ts = "", user, metadata, blocks } of page.messages ?? []) {
      if (user !== botUser) continue;
      const found = (metadata?.event_payload as { tag?: string } | undefined)?.tag;
      if (found === tag) return { place, id: ts };
      // A stream takes its tag and its buttons only when it ends, and a thread has one answer under way at a time.
      const isFinished = found || blocks?.some(({ type }) => type === "actions");
      untagged = isFinished || !thread || ts === thread ? undefined : { place, id: ts, streaming: true };
    }
    cursor = page.response_metadata?.next_cursor;
    if (!cursor) return untagged;
  }
  throw new Unconfirmed(TOO_BUSY);
}

export async function readThread(api: SlackApi, { place, id }: Message): Promise<string[]> {
  const { messages = [] } = await api.call(place.workspace, (web, token) =>
    web.conversations.replies({ token, channel: place.channel, ts: place.thread ?? id, latest: id, limit: 200 }),
  );
  return messages.flatMap(({ ts, text }) => (text && ts !== id ? typedText(text) : []));
}
