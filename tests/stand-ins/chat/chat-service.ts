import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "../faults.ts";
import { Refusal } from "../refusal.ts";
import { type Answer, errorPage, Service, send } from "../service.ts";
import { Board } from "./board.ts";
import type { Act, Button, ChatFault, Frame, Message, Person, Place, Said, Scene, Upload, Workspace } from "./chat.ts";
import { Windows } from "./windows.ts";

/** The part of a `ChatStandIn` that does not depend on the platform. */
export abstract class ChatService extends Service<ChatFault> {
  readonly board: Board = new Board(this.clock);
  /** How long the bot has to acknowledge, or to open a form. Both platforms give 3 seconds. */
  deadlineMs = 3000;
  /** Whether the platform's rate limits apply. Tests that share one bot would use up each other's. */
  hasLimits = false;
  /** The calls that those limits refused. */
  readonly limited: Call[] = [];
  protected readonly windows: Windows = new Windows(this.clock);
  protected readonly workspaces = new Map<string, Workspace>();
  protected readonly uploads = new Map<string, Upload>();
  abstract readonly home: Workspace;

  protected abstract rateLimited(seconds: number): Answer;
  /** Counts a call. Returns a 429, or else the headers to add to its answer. */
  protected abstract limit(call: Call): Answer;
  protected abstract refusalAnswer(refusal: Refusal, call: Call): Answer;
  protected abstract workspaceOf(place: Place): string | undefined;
  /** The person at the other end, if the channel is a direct conversation. */
  protected abstract partnerIn(place: Place): string | undefined;

  get shown(): Frame[] {
    return this.board.shown;
  }

  get pings(): string[] {
    return [...new Set(this.shown.flatMap((frame) => frame.pings))];
  }

  visible(place: Place = this.home.channel): Message[] {
    return this.board.at(place).filter((message) => message.fromBot);
  }

  visibleWithThreads(place: Place = this.home.channel): Message[] {
    return this.board.inChannel(place.channel).filter((message) => message.fromBot && !message.privateTo);
  }

  privately(person: Person): Message[] {
    const reader = (message: Message) => message.privateTo ?? this.partnerIn(message.place);
    return this.board.all().filter((message) => message.fromBot && reader(message) === person.id);
  }

  concerns({ channel }: Place): (call: Call) => boolean {
    // On Discord a call names the thread, which has the id of its first message.
    return ({ args }) => (this.board.find(String(args.channel))?.place.channel ?? args.channel) === channel;
  }

  deleteMessage(message: Message): void {
    message.deleted = true;
  }

  protected cast(scene: Scene = {}): { by: Person; place: Place } {
    const id = (scene.in && this.workspaceOf(scene.in)) ?? scene.by?.workspace;
    const workspace = this.workspaces.get(id ?? "") ?? this.home;
    return { by: scene.by ?? workspace.member, place: scene.in ?? workspace.channel };
  }

  /** What a scene adds to a message. */
  protected extrasOf({ files, forwards }: Scene = {}): Pick<Message, "files" | "forwards"> {
    const upload = (file: Upload) => {
      const id = String(10n ** 17n + BigInt(this.uploads.size));
      this.uploads.set(id, file);
      return { ...file, id };
    };
    return { files: files?.map(upload), forwards };
  }

  protected act(replies: () => Message[], redeliver: () => Promise<void>): Act {
    const standing = () => replies().filter((message) => !message.deleted);
    const text = () => Array.from(standing(), (message) => message.text).join("\n");
    return { at: this.clock.now(), replies: standing, text, redeliver };
  }

  protected said(message: Message, redeliver: () => Promise<void>): Said {
    const direct = this.partnerIn(message.place) !== undefined;
    const thread = direct ? message.place : { thread: message.id, ...message.place };
    const answers = (later: Message) =>
      later.privateTo
        ? later.privateTo === message.author
        : direct || later.place.thread === thread.thread || later.replyTo === message.id;
    const replies = () => this.board.after(message).filter((later) => later.fromBot && answers(later));
    return { ...this.act(replies, redeliver), message, thread };
  }

  protected buttonOn(message: Message, wanted: string | RegExp | Button): Button {
    if (typeof wanted === "object" && "label" in wanted) return wanted;
    const fits = ({ label }: Button) =>
      typeof wanted === "string" ? label.replace(/^[^\p{L}\p{N}]+/u, "") === wanted : wanted.test(label);
    const button = message.buttons.find((candidate) => fits(candidate) && !candidate.disabled);
    if (button) return button;
    throw new Error(`No button ${wanted} among [${message.buttons.map(({ label }) => label)}] on: ${message.text}`);
  }

  /** Carries out a call, unless a fault comes before it or swallows its answer. */
  protected async serve(call: Call, response: ServerResponse, carryOut: () => Answer): Promise<void> {
    const limit = this.hasLimits ? this.limit(call) : {};
    if (limit.status) {
      this.limited.push(call);
      return send(response, limit);
    }
    const fault = this.faults.take(call);
    if (fault?.kind === "rate-limit") return send(response, this.rateLimited(fault.retryAfterSeconds ?? 1));
    if (fault?.kind === "unavailable") return send(response, errorPage(fault.status ?? 503));
    if (fault?.kind === "error") return send(response, this.refusalAnswer(new Refusal(fault.code), call));
    if (fault?.kind === "slow") await sleep(fault.ms);
    let answer: Answer;
    try {
      answer = carryOut();
    } catch (error) {
      answer = this.refusalAnswer(this.refused(call, error), call);
    }
    if (fault?.kind === "hang") return;
    if (fault?.kind !== "lost-reply") send(response, { ...answer, headers: { ...limit.headers, ...answer.headers } });
    else if (fault.status) send(response, errorPage(fault.status));
    else response.destroy();
  }
}
