import type { MessageMetadata } from "@slack/web-api";
import {
  type Attempts,
  type Message,
  type Place,
  type ThreadContents,
  Unconfirmed,
  Unreachable,
} from "../../chat/platform.ts";
import { MINUTE, SECOND } from "../../common/time.ts";
import type { SlackApi } from "./api.ts";
import { SlackRefused } from "./client.ts";
import { chatMessageOf, type SlackMessage } from "./contents.ts";

/** How far this machine's clock may be ahead of Slack's. */
const CLOCK_MARGIN = 2 * MINUTE;
const MOST_PAGES = 25;
const MOST_THREAD_PAGES = 3;
const TOO_BUSY = "The channel is too busy to look for the post.";

export const metadataOf = (tag: string): MessageMetadata => ({ event_type: "dove_message", event_payload: { tag } });

/** Looks for a post whose outcome is unclear. */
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
        // Apps outside the Marketplace get one call of 15 messages a minute, so every retry
        // would stop at this page too.
        if (pages && error instanceof Unreachable && error.wait) throw new Unconfirmed(TOO_BUSY);
        const mayNotLook =
          error instanceof SlackRefused && (error.over === "content" || /scope|token_type|permission/.test(error.code));
        throw mayNotLook ? new Unconfirmed(`Slack did not let me look for the post (${error.code}).`) : error;
      });
    for (const { ts = "", user, metadata, blocks } of page.messages ?? []) {
      if (user !== botUser) continue;
      const found = (metadata?.event_payload as { tag?: string } | undefined)?.tag;
      if (found === tag) return { place, id: ts };
      // A stream gets its tag and buttons only when it ends.
      // A thread has one answer in progress at a time, so an unfinished last message from Dove must be that stream.
      const isFinished = found || blocks?.some(({ type }) => type?.endsWith("actions"));
      untagged = isFinished || !thread || ts === thread ? undefined : { place, id: ts, streaming: true };
    }
    cursor = page.response_metadata?.next_cursor;
    if (!cursor) return untagged;
  }
  throw new Unconfirmed(TOO_BUSY);
}

/** Slack returns a thread oldest first. If a later page fails, as on a rate limit, the pages so far are used. */
export async function readThread(api: SlackApi, place: Place, before: string | undefined): Promise<ThreadContents> {
  const { workspace, channel, thread = "" } = place;
  const { botUser } = await api.installation(workspace);
  // The thread's first message is on every page.
  const found = new Map<string, SlackMessage>();
  let cursor: string | undefined;
  for (let pages = 0; pages < MOST_THREAD_PAGES; pages++) {
    const page = await api
      .call(workspace, (web, token) =>
        web.conversations.replies({ token, channel, ts: thread, latest: before, cursor, limit: 200 }),
      )
      .catch((error) => (pages ? undefined : Promise.reject(error)));
    if (!page) break;
    for (const message of (page.messages ?? []) as SlackMessage[]) found.set(message.ts, message);
    cursor = page.response_metadata?.next_cursor;
    if (!cursor) break;
  }
  if (before) found.delete(before);
  return { messages: [...found.values()].map((each) => chatMessageOf(each, botUser)), isPartial: Boolean(cursor) };
}
