import type { Dialect } from "../markdown/dialect.ts";
import type { PlaceKind } from "./incoming.ts";
import type { Place } from "./platform.ts";
import type { MessagePart, Reply } from "./reply.ts";

export interface Profile {
  admin: boolean;
  outsider: boolean;
  timeZone?: string;
}

/** Who used a command, a button or a form, and where. */
export interface Caller {
  /** Of this one use. */
  id: string;
  place: Place;
  setting: PlaceKind;
  person: string;
  name: string;
  /** How a private reply is drawn. */
  dialect: Dialect;
  /** Unless `fresh`, it may be some minutes old. */
  profile(fresh?: boolean): Promise<Profile>;
  /** What must change before Dove can post here, if anything. */
  whyNotPostable(): Promise<string | undefined>;
  /** What must change before Dove hears messages that don't mention it, if anything. */
  whyDeaf?: string;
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

/** A form with one text field. What is typed there goes to the command's `submit`. */
export interface Form {
  title: string;
  label: string;
  hint: string;
  submit: string;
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
  /** What might follow the name. */
  example?: string;
  /** Running it counts against the person's questions a minute. Every other use has a rate limit of its own. */
  isQuestion?: boolean;
  /** It is acknowledged after it ran, because it stores a question or opens a form. */
  runsFirst?: boolean;
  /** Reads typed text into options. By default, it all goes to the first. */
  read?(text: string): Values;
  run(caller: Caller, values: Values, services: Needs): Promise<Result>;
  /** `words` come from the button, so they say what is wanted and never who may have it. */
  press?(caller: Caller, words: string[], services: Needs): Promise<Result>;
  submit?(caller: Caller, typed: string, services: Needs): Promise<Reply>;
}

/** Everything a person can type or open, handed to the app by `commands/`. */
export interface ChatInterface<Needs = never> {
  commands: Command<Needs>[];
  /** Slack's App Home, section by section. */
  home(caller: Caller, services: Needs): Promise<Reply[]>;
}

export function usageOf({ name, options = [] }: Command): string {
  const words = options.map(({ name, required, choices }) => {
    const word = choices?.join("|") ?? name.toUpperCase();
    return required ? word : `[${word}]`;
  });
  return ["/dove", name, ...words].join(" ");
}
