import type { FileReference, Message, Outgoing, Place, Platform, ThreadContents } from "../../chat/platform.ts";
import { type Button, type MessagePart, partsOf, type Reply } from "../../chat/reply.ts";
import { wantsColour } from "../../config.ts";
import type { Dialect } from "../../markdown/dialect.ts";
import { terminalDialect } from "./dialect.ts";
import { readPath } from "./files.ts";
import { wrap } from "./wrap.ts";

export interface Output {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

const CLEAR_LINE = "\r\x1b[K";

/** Prints what a chat service would post. A person sees an answer grow; a pipe gets it once, whole. */
export class TerminalPlatform implements Platform {
  readonly dialect: Dialect;
  /** The buttons of the last reply that had any. */
  buttons: Button[] = [];
  private unfinished = "";
  private isWorking = false;

  constructor(
    private readonly output: Output,
    /** Whether anyone can type a button's name afterwards. */
    private readonly offersButtons: boolean,
  ) {
    this.dialect = terminalDialect(wantsColour(output));
  }

  print({ text: drawn, buttons, growingFor }: MessagePart & Pick<Outgoing, "growingFor">): void {
    if (growingFor && !this.output.isTTY) return;
    const text = this.output.columns ? wrap(drawn, this.output.columns) : drawn;
    this.clearWorking();
    const startsOver = !text.startsWith(this.unfinished);
    if (startsOver && growingFor) return;
    this.output.write(startsOver ? `\n\n${text}` : text.slice(this.unfinished.length));
    this.unfinished = growingFor ? text : "";
    if (growingFor) return;
    if (buttons?.length) this.buttons = buttons;
    const names = this.offersButtons ? (buttons ?? []).map((button) => typedNameOf(button)) : [];
    this.output.write(names.length ? `\n\n${this.dialect.note(names.join("  "))}\n` : "\n");
  }

  async post(place: Place, outgoing: Outgoing): Promise<Message> {
    this.print(outgoing);
    return { place, id: outgoing.tag };
  }

  async edit(message: Message, outgoing: Outgoing): Promise<Message> {
    this.print(outgoing);
    return message;
  }

  async whisper(_place: Place, _person: string, reply: Reply): Promise<void> {
    for (const part of partsOf(reply, this.dialect)) this.print(part);
  }

  /** The terminal takes one question at a time. */
  async showWaiting(): Promise<void> {}

  showWorking(): () => Promise<void> {
    this.isWorking = Boolean(this.output.isTTY);
    if (this.isWorking) this.output.write(this.dialect.note("Looking…"));
    return async () => this.clearWorking();
  }

  pace(): number {
    return 30;
  }

  /** What an earlier process printed is gone, so it is always safe to print it again. */
  async find(): Promise<undefined> {}

  /** Printed text can't be taken back, and no reply here has a second part. */
  async remove(): Promise<void> {}

  async threadOf({ place }: Message): Promise<Place> {
    return place;
  }

  async directPlace(workspace: string): Promise<Place> {
    return { workspace, channel: "terminal" };
  }

  async readThread(): Promise<ThreadContents> {
    return { messages: [] };
  }

  download(_workspace: string, file: FileReference): Promise<Uint8Array> {
    return readPath(file);
  }

  async linkTo(): Promise<undefined> {}

  async isAdmin(): Promise<boolean> {
    return true;
  }

  async isOutsider(): Promise<boolean> {
    return false;
  }

  private clearWorking(): void {
    if (this.isWorking) this.output.write(CLEAR_LINE);
    this.isWorking = false;
  }
}

export const typedNameOf = ({ label }: Button): string => `/${label.toLowerCase().replaceAll(" ", "-")}`;
