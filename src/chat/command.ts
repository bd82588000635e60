import type { Dialect } from "../markdown/dialect.ts";
import type { PlaceKind } from "./incoming.ts";
import type { ChatMessage, Place } from "./platform.ts";
import type { MessagePart, Reply } from "./reply.ts";

export interface Profile {
  admin: boolean;
  outsider: boolean;
  timeZone?: string;
}

/** Who used a command, a button or a form, and where. */
export interface Caller {
  /** The id of this one interaction. */
  id: string;
  place: Place;
  setting: PlaceKind;
  person: string;
  name: string;
  /** How a private reply is drawn. */
  dialect: Dialect;
  /** Unless `fresh` is set, the profile may come from a cache that is some minutes old. */
  profile(fresh?: boolean): Promise<Profile>;
  /** What must change before Dove can post here, if anything. */
  whyNotPostable(): Promise<string | undefined>;
  /** What must change before Dove receives messages that don't mention it, if anything. */
  whyDeaf?: string;
  /** A `runsFirst` command calls this once its work is stored, so that it can be acknowledged before it ends. */
  onStored?(): void;
}

export type Values = Record<string, string | undefined>;

export interface Choice {
  label: string;
  value: string;
}

export interface Option<Needs = never> {
  name: string;
  description: string;
  required?: boolean;
  choices?: string[];
  /** Discord's autocomplete. */
  suggest?(typed: string, caller: Caller, services: Needs): Promise<Choice[]>;
}

export interface FormField {
  label: string;
  /** Discord shows 100 characters at most. */
  hint: string;
  /** What it holds when the form opens. */
  value?: string;
  multiline?: boolean;
  optional?: boolean;
  /** In characters. Slack allows 3,000. */
  longest?: number;
  /** The terminal does not echo it. */
  secret?: boolean;
}

export const LONGEST_FIELD = 2000;

/** The first field's id has no number, so that forms opened by version 0.1.0 still work. */
export const fieldId = (index: number): string => `field${index || ""}`;

/** What is typed into a form goes to `submit`, with a caller in the channel where the form was opened. */
export interface Form {
  title: string;
  submit: string;
  fields: FormField[];
  /** Returned with the filled form. Like a button's words, they must never be used to decide permissions. */
  words?: string[];
}

export interface FilledForm {
  /** One text for each field. */
  fields: string[];
  words: string[];
}

/** What an adapter shows the caller, privately. */
export type CommandOutcome = { parts: MessagePart[]; replacesPressed?: boolean } | { form: Form; command: string };

export type Result = Reply | CommandOutcome;

/**
 * A `/dove` subcommand. Help, parsing, Discord's registration and the reference all come from this.
 * `Needs` names the services that it uses.
 */
export interface Command<Needs = never> {
  name: string;
  summary: string;
  /** Checked again when a button or a form comes back. */
  access: "all" | "admin";
  options?: Option<Needs>[];
  /** Example text to type after the command's name. */
  example?: string;
  /**
   * Running it, or sending its form, counts towards the person's rate limit for questions.
   * Every other use has its own rate limit.
   */
  isQuestion?: boolean;
  /** It runs before it is acknowledged, because it must first store a question. */
  runsFirst?: boolean;
  /** Running it opens a form. */
  opensForm?: boolean;
  /** Reads typed text into options. By default, it all goes to the first. */
  read?(text: string): Values;
  run(caller: Caller, values: Values, services: Needs): Promise<Result>;
  /** Handles a button. `words` come from the button, so they must never be used to decide permissions. */
  press?(caller: Caller, words: string[], services: Needs): Promise<Result>;
  /** `typed` is the one field of its form, or the text of a file. */
  submit?(caller: Caller, typed: string, services: Needs): Promise<Reply>;
}

/** An entry in a message's menu: a message shortcut on Slack, a message command on Discord. */
export interface MenuEntry<Needs = never> extends Pick<Command, "name" | "summary" | "access" | "isQuestion"> {
  label: string;
  run(caller: Caller, message: ChatMessage, services: Needs): Promise<Result>;
  submit?(caller: Caller, form: FilledForm, services: Needs): Promise<Reply>;
}

/** Everything a person can type or open, handed to the app by `commands/`. */
export interface ChatInterface<Needs = never> {
  commands: Command<Needs>[];
  menu: MenuEntry<Needs>[];
  /** Slack's App Home, section by section. */
  home(caller: Caller, services: Needs): Promise<Reply[]>;
}

/** With `named`, each option is written as Discord shows it: `words:WORDS`. */
export function usageOf({ name, options = [] }: Command, named = false): string {
  const words = options.map(({ name, required, choices }) => {
    const word = (named ? `${name}:` : "") + (choices?.join("|") ?? name.toUpperCase());
    return required ? word : `[${word}]`;
  });
  return ["/dove", name, ...words].join(" ");
}
