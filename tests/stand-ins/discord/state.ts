import type { Board } from "../chat/board.ts";
import type { Form, Interaction, Message, Person, Place } from "../chat/chat.ts";
import type { Clock } from "../clock.ts";
import type { Args } from "../faults.ts";
import { Refusal } from "../refusal.ts";
import type { Body, Command, Modal } from "./shapes.ts";

export const TOKEN = "standin.discord.token";
export const BOT = { id: "100000000000000001", username: "dove", discriminator: "0", bot: true } as const;

export const KIND = { text: 0, direct: 1, voice: 2, announcement: 5, thread: 11, forum: 15 } as const;
export const FLAG = { noEmbeds: 4, ephemeral: 64, loading: 128, componentsV2: 32_768 } as const;
export const RIGHT = {
  manageServer: 1n << 5n,
  react: 1n << 6n,
  view: 1n << 10n,
  send: 1n << 11n,
  embed: 1n << 14n,
  history: 1n << 16n,
  startThreads: 1n << 35n,
  sendInThreads: 1n << 38n,
} as const;

export const EVERYDAY_RIGHTS: bigint = Object.values(RIGHT).reduce((all, one) => all | one) & ~RIGHT.manageServer;

const EPOCH = Date.UTC(2015, 0, 1);

export interface Guild {
  id: string;
  owner: string;
  botRole: string;
  adminRole: string;
  hasBot: boolean;
  /** In an outage. */
  unavailable: boolean;
  joinedAt: number;
  channels: Set<Channel>;
}

export interface Channel {
  id: string;
  type: (typeof KIND)[keyof typeof KIND];
  name: string;
  guild?: Guild;
  parent?: Channel;
  /** Who started a thread. */
  owner?: string;
  partner?: string;
  /** What an overwrite takes from the bot. */
  denied: bigint;
  lastMessage?: string;
  archived?: boolean;
  locked?: boolean;
  /** A forum that has tags requires one on each post. */
  tags?: { id: string; name: string; moderated: boolean }[];
  appliedTags?: string[];
  members?: string[];
}

/** What an interaction's token leads back to. */
export interface Invitation {
  id: string;
  kind: "command" | "button" | "autocomplete" | "submit";
  interaction: Interaction & { choices?: { name: string; value: unknown }[] };
  person: Person;
  channel: Channel;
  replies: Message[];
  /** The message whose button led here. */
  source?: Message;
  original?: Message;
}

export interface Context {
  state: DiscordState;
  /** The body, the query and the named parts of the path. */
  args: Args;
}

export type Route = (context: Context) => object | undefined;

export const placeOf = ({ id, parent }: Channel): Place =>
  parent ? { channel: parent.id, thread: id } : { channel: id };

export class DiscordState {
  readonly guilds = new Map<string, Guild>();
  readonly channels = new Map<string, Channel>();
  readonly people = new Map<string, Person>();
  /** What the bot sent, by message id. */
  readonly bodies = new Map<string, Body>();
  readonly nonces = new Map<string, Message>();
  readonly invitations = new Map<string, Invitation>();
  readonly modals = new WeakMap<Form, { modal: Modal; source?: Message }>();
  commands: (Command & { id: string })[] = [];
  /** Whether the Message Content intent is switched on in the developer portal. */
  contentAllowed = true;
  /** The application's other settings in the developer portal. */
  portal: Args = { bot_public: true, bot_require_code_grant: false, integration_types_config: { 0: {} } };
  /** The messages that were published in an announcement channel. */
  readonly published = new Set<string>();
  /** Where files are served. */
  fileOrigin: () => string = () => "";
  /** A file's address works only while this is the one that it was signed with. */
  signature = 1;
  shardCount = 1;
  onMessage: (message: Message) => void = () => {};
  onThread: (thread: Channel) => void = () => {};
  private last = 0n;

  constructor(
    readonly clock: Clock,
    readonly board: Board,
    readonly deadlineMs: () => number,
  ) {}

  id(): string {
    const now = BigInt(this.clock.now() - EPOCH) << 22n;
    this.last = now > this.last ? now : this.last + 1n;
    return String(this.last);
  }

  addChannel(traits: Partial<Channel>): Channel {
    const channel: Channel = { id: this.id(), type: KIND.text, name: "general", denied: 0n, ...traits };
    this.channels.set(channel.id, channel);
    channel.guild?.channels.add(channel);
    return channel;
  }

  addThread(parent: Channel, traits: Pick<Channel, "id" | "name" | "owner">): Channel {
    const thread = this.addChannel({ ...traits, type: KIND.thread, parent, guild: parent.guild });
    this.onThread(thread);
    return thread;
  }

  directChannel(person: string): Channel {
    const known = [...this.channels.values()].find((channel) => channel.partner === person);
    return known ?? this.addChannel({ type: KIND.direct, partner: person });
  }

  rightsIn(channel: Channel): bigint {
    return EVERYDAY_RIGHTS & ~(channel.parent ?? channel).denied;
  }

  /** The channel, if the bot sees it and has `rights` there. */
  reach(id: unknown, rights = 0n): Channel {
    const channel = this.channels.get(String(id));
    if (!channel) throw new Refusal(10_003, "Unknown Channel", 404);
    const held = this.rightsIn(channel);
    if (channel.guild?.hasBot === false || !(held & RIGHT.view)) throw new Refusal(50_001, "Missing Access", 403);
    if (channel.guild?.unavailable) throw new Refusal(0, "Service Unavailable", 503);
    if ((held & rights) !== rights) throw new Refusal(50_013, "Missing Permissions", 403);
    return channel;
  }
}
