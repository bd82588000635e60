import { hashOf } from "../common/text.ts";
import type { Place } from "./platform.ts";

/** How a conversation is laid out where it happens. */
export type PlaceKind =
  /** Each question gets a thread. */
  | "channel"
  /** A channel that can have no threads, such as a voice channel's chat. */
  | "threadless"
  | "direct";

/** A person's message, as an adapter translated it. Edits and other bots' messages never get this far. */
export interface Incoming {
  id: string;
  place: Place;
  setting: PlaceKind;
  person: string;
  /** Without the mention of Dove. */
  text: string;
  addressed: "dove" | "others" | "nobody";
  /** The channel is shared with another company, or anyone on the platform can write here. */
  mayBeOutsider?: boolean;
  /** The message that this one is a reply to, where the thread does not already tell. */
  repliesTo?: string;
  hasFiles?: boolean;
  /** Set for a message that Dove reads late. */
  sentAt?: number;
  /** The platform withheld the text. */
  unreadable?: boolean;
}

/** What a question's job holds. */
export interface Asked extends Omit<Incoming, "id" | "addressed" | "unreadable"> {
  conversation: string;
  /** The message that asked. `/dove ask` has none, so Dove posts the question under the asker's name. */
  from: { message: string } | { name: string };
  /** Nobody addressed Dove. */
  unasked?: boolean;
  /** Why it has no text. */
  dropped?: "too long" | "unreadable" | "a key";
}

export const LONGEST_QUESTION = 4000;

export const threadId = ({ workspace, channel, thread }: Place): string => hashOf(workspace, channel, thread);

/** The id of a question's job and turn, which its vote buttons carry too. */
export const questionId = ({ workspace, channel }: Place, message: string): string =>
  hashOf(workspace, channel, message);
