import type { Board } from "../chat/board.ts";
import type { Form, Interaction, Message, Person, Place, Upload } from "../chat/chat.ts";
import { type Clock, HOUR } from "../clock.ts";
import type { Args } from "../faults.ts";
import { Refusal } from "../refusal.ts";
import type { Block, View } from "./blocks.ts";

export const APP = {
  id: "A0STANDIN",
  token: "xapp-1-standin-socket-mode",
  signingSecret: "standin-signing-secret",
  clientId: "1000.2000",
  clientSecret: "standin-client-secret",
} as const;

export const TOKEN_LIFE = 12 * HOUR;

/** The app in one workspace, or in a whole Grid organisation. */
export interface Installation {
  /** The workspace's id, or the organisation's. */
  id: string;
  orgWide: boolean;
  botUser: string;
  botId: string;
  scopes: Set<string>;
  revoked: boolean;
}

export interface Team {
  id: string;
  enterprise?: string;
  installation: Installation;
}

export interface Channel {
  id: string;
  team: Team;
  kind: "channel" | "group" | "im" | "mpim";
  archived: boolean;
  hasBot: boolean;
  /** With another company, through Slack Connect. */
  shared: boolean;
  partner?: string;
  /** Some workspaces are reported to refuse streams outside direct messages. */
  refusesStreams?: boolean;
}

/** A message as the Web API returns it, beyond what a person sees. */
export interface Stored {
  text: string;
  blocks: Block[];
  metadata?: unknown;
  botId?: string;
  stream?: { mode?: "chunks" | "markdown_text"; markdown: string; startedAt: number };
}

/** What a `trigger_id` and a `response_url` lead back to. */
export interface Invitation {
  interaction: Interaction;
  person: Person;
  place?: Place;
  replies: Message[];
  /** The message whose button was pressed. */
  source?: Message;
  triggered: boolean;
  uses: number;
}

export interface Context {
  state: SlackState;
  installation: Installation;
  args: Args;
}

export type Method = (context: Context) => object;

export class SlackState {
  readonly teams = new Map<string, Team>();
  readonly people = new Map<string, Person>();
  readonly channels = new Map<string, Channel>();
  readonly tokens = new Map<string, { installation: Installation; expiresAt: number }>();
  /** OAuth codes and refresh tokens. Each works once. */
  readonly grants = new Map<string, { installation: Installation; installer: string; rotates: boolean }>();
  readonly stored = new WeakMap<Message, Stored>();
  readonly invitations = new Map<string, Invitation>();
  readonly modals = new Map<string, { form: Form; view: View; result?: Message }>();
  readonly homes = new Map<string, { message: Message; view: View }>();
  /** Slack sends the bot's own messages back to it as events. */
  onPost: (message: Message) => void = () => {};
  /** Each agent session's status, by its thread. */
  readonly sessions = new Map<string, string>();
  /** Where files are served. */
  fileOrigin: () => string = () => "";
  private serial = 0;
  private lastMicros = 0;

  constructor(
    readonly clock: Clock,
    readonly board: Board,
    readonly deadlineMs: () => number,
  ) {}

  id(prefix: string): string {
    return `${prefix}${String(++this.serial).padStart(9, "0")}`;
  }

  ts(): string {
    this.lastMicros = Math.max(this.lastMicros + 1, this.clock.now() * 1000);
    return String(this.lastMicros).replace(/\d{6}$/, ".$&");
  }

  issueToken(installation: Installation, rotates = false): string {
    const token = this.id(rotates ? "xoxe.xoxb-standin-" : "xoxb-standin-");
    this.tokens.set(token, { installation, expiresAt: rotates ? this.clock.now() + TOKEN_LIFE : Infinity });
    return token;
  }

  team(id: string): Team {
    const team = this.teams.get(id);
    if (!team) throw new Error(`There is no workspace ${id}`);
    return team;
  }

  addChannel(team: Team, traits: Partial<Channel> = {}): Channel {
    const id = this.id(traits.kind === "im" ? "D" : "C");
    const channel: Channel = { id, team, kind: "channel", archived: false, hasBot: true, shared: false, ...traits };
    this.channels.set(id, channel);
    return channel;
  }

  directChannel(person: Person): Channel {
    const known = [...this.channels.values()].find((channel) => channel.partner === person.id);
    return known ?? this.addChannel(this.team(person.workspace), { kind: "im", partner: person.id });
  }

  /** A private channel that the bot is not in, like another workspace's, does not exist for it. */
  channelFor(installation: Installation, id: unknown): Channel {
    const channel = this.channels.get(String(id));
    const hidden = channel?.kind === "group" && !channel.hasBot;
    if (channel?.team.installation !== installation || hidden) throw new Refusal("channel_not_found");
    return channel;
  }

  needScope(installation: Installation, scope: string): void {
    if (!installation.scopes.has(scope)) throw new Refusal("missing_scope", scope);
  }

  /** Slack states a type by the file's name, so it can be wrong. */
  fileOf({ id, name, content }: Upload & { id: string }): Args {
    const url_private = `${this.fileOrigin()}/files/${id}/${encodeURIComponent(name)}`;
    return { id, name, mimetype: "text/plain", size: Buffer.byteLength(content), url_private };
  }

  wire(message: Message): Args {
    const { text, blocks, botId } = this.stored.get(message) ?? { text: message.markup, blocks: [] };
    return {
      type: "message",
      ts: message.id,
      user: message.author,
      text,
      thread_ts: message.place.thread,
      ...(blocks.length > 0 && { blocks }),
      ...(message.files && { files: message.files.map((file) => this.fileOf(file)) }),
      ...(message.forwards && {
        attachments: [{ is_share: true, text: message.forwards, fallback: message.forwards }],
      }),
      ...(botId && { bot_id: botId, app_id: message.fromBot ? APP.id : "A0OTHER" }),
    };
  }
}
