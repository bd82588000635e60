import { Postponed } from "../jobs/job.ts";
import type { Dialect } from "../markdown/dialect.ts";
import type { MessagePart, Reply } from "./reply.ts";

/** A channel, or a thread in it. On Slack and Discord, a thread has the id of the message that starts it. */
export interface Place {
  workspace: string;
  channel: string;
  thread?: string;
}

export interface Message {
  place: Place;
  id: string;
  /** The message is an open stream, to which more text can be appended. */
  streaming?: boolean;
}

/** Where a platform keeps a file. Dove stores this, and never the content. */
export interface FileReference {
  id: string;
  name: string;
  size?: number;
  url?: string;
  /** Where to ask for a new address once this one has expired, as `channel/message`. */
  message?: string;
}

/** Anyone's message, as Dove reads it. */
export interface ChatMessage {
  id: string;
  /** Without any mention of Dove. */
  text: string;
  /** Text that came with the message: a forwarded message, or an embed. */
  quoted?: string;
  files: FileReference[];
  repliesTo?: string;
  /** The platform withheld its content. */
  isHidden?: boolean;
  byDove?: boolean;
  /** The id of the turn, if it is the last message of one of Dove's answers. */
  turn?: string;
}

export interface ThreadContents {
  /** Oldest first. A forum post's title is put at the start of its first message. */
  messages: ChatMessage[];
  /** The thread holds more than was read. */
  isPartial?: boolean;
}

export interface Outgoing extends MessagePart {
  /** The same for every attempt at this message, so that the platform can find it again. */
  tag: string;
  /** Set while more text is coming: the person who is waiting for it. */
  growingFor?: string;
  /** The title of a forum post. */
  title?: string;
  /** The message that this one answers, where no thread shows that. */
  replyTo?: string;
  /** A person to mention, on a platform where only a mention makes them follow this message's thread. */
  follower?: string;
}

/** What is known about the attempts to post a message that may or may not have arrived. */
export interface Attempts {
  tag: string;
  since: number;
  /** A hash of each text that was sent. */
  fingerprints: string[];
}

/** What the core needs of a chat service. No method retries by itself, because a retry can post a message twice. */
export interface Platform {
  dialect: Dialect;
  /** Dove sees only the messages that mention it, so an answer needs a button for follow-ups. */
  missesFollowUps?: boolean;
  post(place: Place, outgoing: Outgoing): Promise<Message>;
  /**
   * Looks for a post. Returns undefined if it is safe to post again. Throws `Unconfirmed` if there is no way to tell.
   */
  find(place: Place, attempts: Attempts): Promise<Message | undefined>;
  /** `shown` is the text that the message is known to hold. */
  edit(message: Message, outgoing: Outgoing, shown?: string): Promise<Message>;
  remove(message: Message): Promise<void>;
  /** How long to wait between two updates of a message. */
  pace(message: Message): number;
  /** Whether requests are close to a rate limit. Drafts are then left out, so that finished answers get through. */
  isBusy?(workspace: string): boolean;
  /** For a platform with one rate limit for all workspaces: reserves room for a new job. False if there is none yet. */
  takeRoom?(): boolean;
  /**
   * The message's thread, or the message's own place if it can't have one.
   * With `mustExist`, a deleted message throws `Refused`.
   */
  threadOf(message: Message, title: string, options?: { mustExist: boolean }): Promise<Place>;
  /** Makes a person a member of a thread, where threads have members. It never throws. */
  addToThread?(place: Place, person: string): Promise<void>;
  /** Publishes a message to an announcement channel's followers, if allowed. A repeat does nothing. It never throws. */
  publish?(message: Message): Promise<void>;
  /** The address of a message, or of the thread that it starts. It never throws. */
  linkTo(message: Message, target?: "its thread"): Promise<string | undefined>;
  /** Returns false if Dove can't tell, or if posting the answer will show it anyway. It never throws. */
  isDeleted?(message: Message): Promise<boolean>;
  directPlace(workspace: string, person: string): Promise<Place>;
  /** What was said in a thread, before the message `before` if that is given. */
  readThread(place: Place, before?: string): Promise<ThreadContents>;
  /** The message that another replies to, on a platform that has replies. */
  readMessage?(message: Message): Promise<ChatMessage>;
  /** Throws a `PlainError` that says why the file can't be downloaded. */
  download(workspace: string, file: FileReference): Promise<Uint8Array>;
  /** Marks a message as waiting for its answer. `showWorking` later reuses or replaces the sign. It never throws. */
  showWaiting(message: Message): Promise<void>;
  /**
   * Shows the working sign (a reaction, a status or "typing") until the returned function is called.
   * That function rejects if it can't remove the sign.
   */
  showWorking(message: Message, answerPlace: () => Promise<Place>): () => Promise<void>;
  /** Removes a working sign that was left behind, on a platform where signs don't expire. */
  removeSign?(message: Message): Promise<void>;
  /**
   * Sends a notice as privately as the platform allows. It is not stored or retried. `about` is the person's message.
   */
  whisper(place: Place, person: string, reply: Reply, about?: string): Promise<void>;
  /** Whether a channel is really a group direct message. Undefined if Dove can't tell. It never throws. */
  isGroupMessage?(place: Place): Promise<boolean | undefined>;
  /** Whether a person is from another company (in a shared channel), or in no allowed server (in a direct message). */
  isOutsider(workspace: string, person: string): Promise<boolean>;
  /** Whether a message's writer is an admin. For a command, use the caller's profile instead. */
  isAdmin(workspace: string, person: string): Promise<boolean>;
}

/** The platform failed, or asked Dove to wait. */
export class Unreachable extends Postponed {
  override name = "Unreachable";

  constructor(
    message: string,
    readonly mayHaveHappened: boolean,
    wait?: number,
  ) {
    super(message, wait);
  }
}

/** The platform refused, and a retry can't help. The message says why, and what a person can do about it. */
export class Refused extends Error {
  override name = "Refused";

  constructor(
    readonly over: "access" | "content" | "a deleted message",
    message: string,
  ) {
    super(message);
  }
}

/** A post may or may not have arrived, and Dove can't read the channel to find out. */
export class Unconfirmed extends Error {
  override name = "Unconfirmed";
}
