// Turns a message into the job that answers it.
import { abridge } from "../attachments/abridge.ts";
import { withoutKeys } from "../attachments/secrets.ts";
import { characters, hashOf, printable } from "../common/text.ts";
import type { NewJob } from "../jobs/queue.ts";
import { platformOf } from "../workspaces/ids.ts";
import { type Asked, type Incoming, isInThread, LONGEST_QUESTION, threadId } from "./incoming.ts";
import { holdsKey } from "./intent.ts";

type Asker = Pick<Incoming, "place" | "setting" | "person">;

export const isTooLong = (text: string): boolean =>
  text.length > LONGEST_QUESTION && (text.length > 8 * LONGEST_QUESTION || characters(text).length > LONGEST_QUESTION);

/** Pasted traces and build files often hold keys, which must not be stored or sent on. */
export const cleaned = (text: string): string => withoutKeys(printable(text)).trim();

/** Where there are no threads, each person has one running conversation. */
const runningConversation = ({ place, person }: Asker): string => hashOf(place.workspace, place.channel, person);

/** `id` is the message that asks. `known` is the conversation that its thread already has, if any. */
export function conversationOf(asker: Asker, id: string, known?: string): string {
  const { place, setting } = asker;
  if (setting !== "channel" && !isInThread(place, id)) return runningConversation(asker);
  return known ?? threadId({ ...place, thread: place.thread ?? id });
}

function whyDropped({ text, quoted = "", withheld }: Incoming): Asked["dropped"] {
  if (isTooLong(text)) return "too long";
  return holdsKey(text) || holdsKey(quoted) ? "a key" : withheld;
}

export function askedIn(incoming: Incoming, conversation: string): Asked {
  const { id, addressed, withheld, isEdit, isForumPost, text, quoted, files, ...kept } = incoming;
  const dropped = whyDropped(incoming);
  const asked = { ...kept, conversation, from: { message: id } };
  if (dropped) return { ...asked, text: "", dropped };
  return {
    ...asked,
    text: cleaned(text),
    quoted: quoted ? abridge(cleaned(quoted), LONGEST_QUESTION) : undefined,
    files: files?.length ? files : undefined,
  };
}

export function jobOf(id: string, asked: Asked): NewJob<Asked> {
  const { workspace } = asked.place;
  return {
    id,
    kind: "question",
    platform: platformOf(workspace),
    workspace,
    // A reply under a direct message must wait for that message's answer, which is in the running conversation.
    lane: asked.setting === "direct" ? runningConversation(asked) : asked.conversation,
    person: asked.person,
    payload: asked,
  };
}
