import { PlainError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { SECOND, within } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import { isPersonal, platformOf } from "../workspaces/ids.ts";
import type { Links } from "../workspaces/links.ts";
import {
  type Caller,
  type ChatInterface,
  type Choice,
  type Command,
  type CommandOutcome,
  type Result,
  usageOf,
  type Values,
} from "./command.ts";
import { LONGEST_QUESTION } from "./incoming.ts";
import { type MessagePart, notice, partsOf, type Reply } from "./reply.ts";
import { type Invocation, unknownCommand } from "./typed.ts";
import { BROKEN, NOT_SERVED, OUTSIDER, TOO_LONG } from "./wording.ts";

/** Both platforms allow 3 seconds for an acknowledgement, a form or suggestions. */
export const ANSWER_WINDOW: number = 2 * SECOND;

const STALE_BUTTON = notice("That button no longer works. Run the command again.");

/** Permission, limits and errors wrap every command here, so that no command holds them. No method throws. */
export class Router<Needs = unknown> {
  constructor(
    private readonly chat: ChatInterface<Needs>,
    private readonly services: Needs,
    private readonly guards: { links: Links; budgets: Budgets; log: Log },
  ) {}

  get commands(): Command<Needs>[] {
    return this.chat.commands;
  }

  find(name: string | undefined): Command<Needs> | undefined {
    return this.commands.find((each) => each.name === name);
  }

  async run({ name, values }: Invocation, caller: Caller): Promise<CommandOutcome> {
    const command = this.find(name);
    if (!command) return outcomeOf(unknownCommand(name, this.commands), caller);
    const given = Object.fromEntries(Object.entries(values).map(([key, text]) => [key, printable(text ?? "").trim()]));
    const work = async () => misuseOf(command, given) ?? command.run(caller, given, this.services);
    return this.guarded(command, caller, work, command.isQuestion);
  }

  async press([name = "", ...words]: string[], caller: Caller): Promise<CommandOutcome> {
    const command = this.find(name);
    if (!command) return outcomeOf(STALE_BUTTON, caller);
    if (!words.length) return this.run({ name, values: {} }, caller);
    return this.guarded(command, caller, async () => command.press?.(caller, words, this.services) ?? STALE_BUTTON);
  }

  async submit(name: string, typed: string, caller: Caller): Promise<CommandOutcome> {
    const command = this.find(name);
    if (!command) return outcomeOf(STALE_BUTTON, caller);
    return this.guarded(command, caller, async () => command.submit?.(caller, typed, this.services) ?? STALE_BUTTON);
  }

  async suggest(name: string, option: string, typed: string, caller: Caller): Promise<Choice[]> {
    const suggest = this.find(name)?.options?.find((each) => each.name === option)?.suggest;
    if (!suggest || !this.guards.links.serves(caller.place.workspace)) return [];
    const suggestions = suggest(typed.trim(), caller, this.services).catch((err) => {
      this.guards.log.debug({ err }, "no suggestions");
      return [];
    });
    return (await within(ANSWER_WINDOW, suggestions)) ?? [];
  }

  async home(caller: Caller): Promise<MessagePart[]> {
    const sections = this.guards.links.serves(caller.place.workspace)
      ? await this.chat.home(caller, this.services).catch((error) => [this.explain(error, "home")])
      : [NOT_SERVED];
    return sections.flatMap((section) => partsOf(section, caller.dialect));
  }

  /** Every use of every command passes here, so nothing that a command does is without a rate limit. */
  private async guarded(command: Command, caller: Caller, work: () => Promise<Result>, isQuestion = false) {
    try {
      const refusal = await this.refusalOf(command, caller);
      if (refusal) return outcomeOf(refusal, caller);
      const { place, person } = caller;
      const wait = await this.guards.budgets.throttle(place.workspace, person, isQuestion ? undefined : command.name);
      return outcomeOf(wait ? notice(wait) : await work(), caller);
    } catch (error) {
      return outcomeOf(this.explain(error, command.name), caller);
    }
  }

  private async refusalOf({ name, access }: Command, caller: Caller): Promise<Reply | undefined> {
    const { workspace } = caller.place;
    if (!this.guards.links.serves(workspace)) return NOT_SERVED;
    if (access === "admin" && isPersonal(workspace)) return notice(`\`/dove ${name}\` is for admins, in a server.`);
    const profile = await caller.profile(access === "admin").catch((err) => {
      this.guards.log.warn({ err }, "a caller's rights could not be checked");
    });
    if (!profile) return notice("I couldn't check your permissions just now. Please try again in a minute.");
    if (profile.outsider) return OUTSIDER;
    if (access === "all" || profile.admin) return undefined;
    const who = platformOf(workspace) === "discord" ? "an admin with Manage Server" : "a workspace admin";
    return notice(`Only ${who} can use \`/dove ${name}\`. Ask one of them.`);
  }

  private explain(err: unknown, command: string): Reply {
    if (err instanceof PlainError) return notice(err.message);
    this.guards.log.error({ err, command }, "a command failed");
    return BROKEN;
  }
}

function outcomeOf(result: Result, { dialect }: Caller): CommandOutcome {
  return "blocks" in result ? { parts: partsOf(result, dialect) } : result;
}

function misuseOf(command: Command, values: Values): Reply | undefined {
  if (Object.values(values).some((text = "") => text.length > 2 * LONGEST_QUESTION)) return TOO_LONG;
  const isWrong = command.options?.some(({ name, required, choices }) => {
    const text = values[name]?.toLowerCase();
    return text ? choices && !choices.includes(text) : required;
  });
  if (!isWrong) return undefined;
  return notice(`Use it as \`${usageOf(command)}\`. For example: \`/dove ${command.name} ${command.example}\``);
}
