import { Postponed } from "../jobs/job.ts";
import type { Dialect } from "../markdown/dialect.ts";
import type { MessagePart, Reply } from "./reply.ts";

/** A channel, or a thread in it. On Slack and Discord alike, a thread has the id of the message it hangs from. */
export interface Place {
  workspace: string;
  channel: string;
  thread?: string;
}

export interface Message {
  place: Place;
  id: string;
  /** The platform holds it open for more text. */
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
  /** The words that came with it: a forwarded message, or an embed. */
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
  /** Oldest first. A forum post's title stands at the start of its first message. */
  messages: ChatMessage[];
  /** The thread holds more than was read. */
  isPartial?: boolean;
}

export interface Outgoing extends MessagePart {
  /** The same for every attempt at this message, so that the platform can find it again. */
  tag: string;
  /** Set while more text is coming: the person who is waiting for it. */
  growingFor?: string;
  /** For platforms that name a post, as a forum does. */
  title?: string;
  /** The message that this one answers, where no thread shows that. */
  replyTo?: string;
  /** A person who should be notified of this message's thread, where only a mention does that. */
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
  /** Returns nothing if it is safe to post again. Throws `Unconfirmed` if there is no way to tell. */
  find(place: Place, attempts: Attempts): Promise<Message | undefined>;
  /** `shown` is the text that the message is known to hold. */
  edit(message: Message, outgoing: Outgoing, shown?: string): Promise<Message>;
  remove(message: Message): Promise<void>;
  /** How long to wait between two updates of a message. */
  pace(message: Message): number;
  /** Whether requests are close to a rate limit. Drafts are then left out, so that finished answers get through. */
  isBusy?(workspace: string): boolean;
  /** For a platform with one rate limit for all workspaces. False while a new job would only wait behind it. */
  takeRoom?(): boolean;
  /** The message's thread, or its own place where it can have none. With `mustExist`, a deleted message is `Refused`. */
  threadOf(message: Message, title: string, options?: { mustExist: boolean }): Promise<Place>;
  /** Makes a person a member of a thread, where threads have members. It never throws. */
  addToThread?(place: Place, person: string): Promise<void>;
  /** Sends a message on to those who follow its channel, where Dove may. A repeat does nothing, and it never throws. */
  publish?(message: Message): Promise<void>;
  /** The address of a message, or of the thread that it starts. It never throws. */
  linkTo(message: Message, target?: "its thread"): Promise<string | undefined>;
  /** False if it can't be told, or if the attempt to answer it will tell. It never throws. */
  isDeleted?(message: Message): Promise<boolean>;
  directPlace(workspace: string, person: string): Promise<Place>;
  /** What was said in a thread, before the message `before` if that is given. */
  readThread(place: Place, before?: string): Promise<ThreadContents>;
  /** The message that another replies to, on a platform that has replies. */
  readMessage?(message: Message): Promise<ChatMessage>;
  /** Throws a `PlainError` that says why the file can't be had. */
  download(workspace: string, file: FileReference): Promise<Uint8Array>;
  /** Shows that Dove has a message which must wait its turn. `showWorking` takes the sign over. It never throws. */
  showWaiting(message: Message): Promise<void>;
  /** Shows that Dove is working on a message, until the returned function is called. That rejects if the sign stays. */
  showWorking(message: Message, answerPlace: () => Promise<Place>): () => Promise<void>;
  /** Removes a working sign that stayed, on a platform where it does not end by itself. */
  removeSign?(message: Message): Promise<void>;
  /** Says something as privately as the platform allows, once, with no record. `about` is the person's message. */
  whisper(place: Place, person: string, reply: Reply, about?: string): Promise<void>;
  /** Whether what looks like a channel is a direct message among several, if that can be told. It never throws. */
  isGroupMessage?(place: Place): Promise<boolean | undefined>;
  /** Whether a person in a shared channel is from another company, or one in a direct message from no listed server. */
  isOutsider(workspace: string, person: string): Promise<boolean>;
  /** For the writer of a message. The caller of a command has a profile that tells it. */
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

/** The platform said no, and would again. The message says why, and what a person can do about it. */
export class Refused extends Error {
  override name = "Refused";

  constructor(
    readonly over: "access" | "content" | "a deleted message",
    message: string,
  ) {
    super(message);
  }
}

/** A post may or may not have arrived, and Dove is not allowed to look. */
export class Unconfirmed extends Error {
  override name = "Unconfirmed";
}
