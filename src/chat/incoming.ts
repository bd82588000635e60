import { hashOf } from "../common/text.ts";
import type { FileReference, Place } from "./platform.ts";

/** Whether conversations in a place use threads. */
export type PlaceKind =
  /** Each question gets a thread. */
  | "channel"
  /** A channel in which Dove can use no threads, such as a voice channel's chat. */
  | "threadless"
  | "direct";

/** A person's message, as an adapter translated it. Adapters drop other bots' messages. */
export interface Incoming {
  id: string;
  place: Place;
  /** Stored jobs use this field's name, so it can't be renamed. */
  setting: PlaceKind;
  person: string;
  /** Without the mention of Dove. */
  text: string;
  /** Text that came with the message: a forwarded message, or an embed. */
  quoted?: string;
  files?: FileReference[];
  addressed: "dove" | "others" | "nobody";
  /** The channel is shared with another company, or anyone on the platform can write here. */
  mayBeOutsider?: boolean;
  /** The message that this one is a reply to, where the thread does not already tell. */
  repliesTo?: string;
  /** When it was sent. Set only for a message that Dove reads while it catches up. */
  sentAt?: number;
  /** The message was edited, and now mentions Dove. */
  isEdit?: boolean;
  /** It starts a post in a forum. */
  isForumPost?: boolean;
  /** Why the platform withheld its text. */
  withheld?: "role mention" | "silent reply" | "hidden forward";
}

/** What a question's job holds. */
export interface Asked extends Omit<Incoming, "id" | "addressed" | "withheld" | "isEdit" | "isForumPost"> {
  conversation: string;
  /** The message that asked. `/dove ask` has none, so Dove posts the question under the asker's name. */
  from: { message: string } | { name: string };
  /** Nobody mentioned Dove: this is an autoanswer. */
  unasked?: boolean;
  /** The asker chose Ask Dove on the message, which someone else may have written. */
  picked?: boolean;
  /** Why it has no text. Version 0.1.0 stored "unreadable" for a role mention. */
  dropped?: "too long" | "a key" | "unreadable" | Incoming["withheld"];
  /** Set by version 0.1.0, which kept no reference to the files. */
  hasFiles?: boolean;
}

export const LONGEST_QUESTION = 16_000;

export const threadId = ({ workspace, channel, thread }: Place): string => hashOf(workspace, channel, thread);

/** The id of a question's job and turn, which its vote buttons carry too. */
export const questionId = ({ workspace, channel }: Place, message: string): string =>
  hashOf(workspace, channel, message);

/** False for a message that starts a thread, or is in none. */
export const isInThread = ({ thread }: Place, message: string | undefined): boolean =>
  Boolean(thread) && thread !== message;

export const messageIdOf = ({ from }: Asked): string | undefined => ("message" in from ? from.message : undefined);
