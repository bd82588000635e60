import type { Call, Faults } from "../faults.ts";

export interface Person {
  id: string;
  workspace: string;
  admin: boolean;
  /** Only Slack tells it. */
  timeZone: string;
}

/** A channel, or a thread in it. On both platforms a thread has the id of the message that it hangs from. */
export interface Place {
  channel: string;
  thread?: string;
}

/** A Slack workspace or a Discord server, with the bot in one channel. */
export interface Workspace {
  id: string;
  admin: Person;
  member: Person;
  channel: Place;
}

export interface Button {
  label: string;
  /** Slack's `action_id` or Discord's `custom_id`. A link button on Discord has none. */
  id?: string;
  value?: string;
  block?: string;
  url?: string;
  disabled?: boolean;
  /** One of Slack's own feedback buttons. */
  isFeedback?: boolean;
}

/** What a message shows. */
export interface Content {
  /** As a person reads it: the markup, with its escapes undone. */
  text: string;
  /** As it was sent. */
  markup: string;
  /** The addresses that can be clicked. */
  links: string[];
  buttons: Button[];
  /** Who is notified, such as `@everyone` or `@U123`. */
  pings: string[];
  /** Whether the platform would draw previews of its links. */
  previews: boolean;
}

export interface Upload {
  name: string;
  content: string | Buffer;
}

export interface Message extends Content {
  id: string;
  place: Place;
  author: string;
  fromBot: boolean;
  at: number;
  /** The one person who sees it. */
  privateTo?: string;
  /** The message that it quotes, on Discord. */
  replyTo?: string;
  /** An open Slack stream, or Discord's "thinking". */
  unfinished: boolean;
  deleted: boolean;
  files?: (Upload & { id: string })[];
  /** The text of a message that it forwards. */
  forwards?: string;
  /** Another app's words, which stand only in Slack's blocks or Discord's embed. */
  alert?: string;
  editedAt?: number;
  /** A Discord reply that does not notify. */
  isPingOff?: boolean;
  /** The bot's reactions. */
  reactions: Set<string>;
  /** Every state that it has been in. */
  frames: Frame[];
}

export interface Frame extends Content {
  at: number;
  message: string;
}

export interface Form {
  id: string;
  title: string;
  text: string;
  fields: { id: string; label: string; value?: string; optional?: boolean }[];
  person: Person;
  place?: Place;
}

/** Who acts, and where. The member of the home workspace in its channel, unless given; either implies the other. */
export interface Scene {
  by?: Person;
  in?: Place;
  files?: Upload[];
  /** The text of a message that this one forwards. */
  forwards?: string;
}

/** Something that a person did, and what came of it so far. */
export interface Act {
  at: number;
  /** Unset until the bot acknowledges. Discord asks for no acknowledgement of a message. */
  acknowledgedAt?: number;
  /** The bot's messages in return, as they stand now. */
  replies(): Message[];
  /** Their text, joined. */
  text(): string;
  /** The platform sends the same event again. */
  redeliver(): Promise<void>;
}

export interface Said extends Act {
  message: Message;
  /** Where a follow-up goes. */
  thread: Place;
}

export interface Interaction extends Act {
  /** The form that the bot opened. */
  form?: Form;
}

export type ChatFault =
  | { kind: "rate-limit"; retryAfterSeconds?: number }
  /** A 5xx, and nothing is stored. */
  | { kind: "unavailable"; status?: number }
  /** Stored; then the connection drops, or `status` comes back. */
  | { kind: "lost-reply"; status?: number }
  /** Stored, and never answered. */
  | { kind: "hang" }
  | { kind: "slow"; ms: number }
  /** One of the platform's own codes, such as `is_archived` or 50013. */
  | { kind: "error"; code: string | number };

/** What Slack and Discord have in common, so that one suite runs against both. */
export interface ChatStandIn {
  readonly name: "slack" | "discord";
  /** The settings that point a bot here. */
  readonly env: Record<string, string>;
  readonly home: Workspace;
  /** The platform's methods for each job, to aim `faults` and `callsTo`. */
  readonly methods: Record<"post" | "edit" | "history", RegExp>;
  readonly faults: Faults<ChatFault>;
  readonly calls: Call[];
  readonly violations: string[];
  readonly refusals: string[];
  /** Every state of every message of the bot's, in order. */
  readonly shown: Frame[];
  readonly pings: string[];

  addWorkspace(): Promise<Workspace>;
  addPerson(traits?: Partial<Omit<Person, "id">>): Person;
  addChannel(workspace?: Workspace): Place;

  /** Each resolves once the bot has acknowledged, or the first try has failed. */
  mention(text: string, scene?: Scene): Promise<Said>;
  say(text: string, scene?: Scene): Promise<Said>;
  dm(text: string, by?: Person): Promise<Said>;
  /** Another app mentions the bot. */
  mentionFromBot(text: string, scene?: Scene): Promise<Said>;
  edit(said: Said, text: string): Promise<void>;
  /** Edits a message so that it starts with a mention of the bot. */
  addMention(said: Said): Promise<void>;
  /** Another app posts, with no plain text. */
  alert(text: string, scene?: Scene): Promise<Said>;
  /** Chooses an entry of a message's menu. */
  pick(message: Message, label: string, by?: Person): Promise<Interaction>;
  /** `line` is what follows `/dove`. */
  command(line: string, scene?: Scene): Promise<Interaction>;
  /** A `Button` in place of a label may be forged. */
  press(message: Message, button: string | RegExp | Button, by?: Person): Promise<Interaction>;
  /** One value for each field, in order. A field that gets none keeps what it holds. */
  submit(form: Form, ...values: string[]): Promise<Interaction>;

  /** The bot's messages that everyone sees at the top of a channel, or in a thread. */
  visible(place?: Place): Message[];
  /** The same for a channel together with its threads. */
  visibleWithThreads(place?: Place): Message[];
  /** The bot's private replies and direct messages to one person. */
  privately(person: Person): Message[];
  callsTo(method: string | RegExp): Call[];
  /** Tells the calls that name a channel, or a thread in it. */
  concerns(place: Place): (call: Call) => boolean;

  deleteMessage(message: Message): void | Promise<void>;
  /** The bot may no longer post in the channel; or, with `true`, may again. */
  setAccess(place: Place, allowed: boolean): void;
  deleteChannel(place: Place): void;
  uninstall(workspace: Workspace): Promise<void>;
  /** Cuts the Socket Mode or gateway connections without a goodbye. */
  dropSocket(): void;
  /** How many of those are open. */
  readonly sockets: number;
}
