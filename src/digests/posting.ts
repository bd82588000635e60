import type { Outbox } from "../chat/outbox.ts";
import { type Message, type Platform, Refused, Unconfirmed } from "../chat/platform.ts";
import type { Layout } from "./layout.ts";

/** Whether the error means that one message may be missing, though Dove can still post. It is not sent again. */
export const isGap = (error: unknown): boolean =>
  error instanceof Unconfirmed || (error instanceof Refused && error.over !== "access");

/**
 * Posts what the first message had no room for, and returns why any part of it may be missing.
 * Where Dove may write in the channel but not in its threads, it goes under the first message.
 */
export async function postRest(
  { thread, title }: Layout,
  lead: Message,
  outbox: Outbox,
  platform: Platform,
): Promise<unknown> {
  await platform.publish?.(lead);
  let place = thread.length ? await platform.threadOf(lead, title) : lead.place;
  let gap: unknown;
  for (const [index, text] of thread.entries()) {
    const post = () => outbox.post(`thread ${index}`, place, { text });
    await post()
      .catch((error) => {
        if (!(error instanceof Refused) || error.over === "content" || place === lead.place) throw error;
        place = lead.place;
        return post();
      })
      .catch((error) => {
        if (!isGap(error)) throw error;
        gap = error;
      });
  }
  return gap;
}
