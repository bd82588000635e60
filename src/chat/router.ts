import { PlainError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { SECOND, within } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Budgets } from "../workspaces/budgets.ts";
import { isPersonal } from "../workspaces/ids.ts";
import type { Roster } from "../workspaces/roster.ts";
import { isTooLong } from "./asked.ts";
import {
  type Caller,
  type ChatInterface,
  type Choice,
  type Command,
  type CommandOutcome,
  type FilledForm,
  type MenuEntry,
  type Result,
  usageOf,
  type Values,
} from "./command.ts";
import type { ChatMessage } from "./platform.ts";
import { type MessagePart, notice, partsOf, type Reply } from "./reply.ts";
import { exampleOf, type Invocation, unknownCommand } from "./typed.ts";
import { adminOf, BROKEN, NOT_SERVED, namesOptions, OUTSIDER, TOO_LONG } from "./wording.ts";

/** Both platforms allow 3 seconds for an acknowledgement, a form or suggestions. */
export const ANSWER_WINDOW: number = 2 * SECOND;

const STALE_BUTTON = notice("That button no longer works. Run the command again.");

/** Checks permissions and rate limits, and handles errors, for every command. No method throws. */
export class Router<Needs = unknown> {
  constructor(
    private readonly chat: ChatInterface<Needs>,
    private readonly services: Needs,
    private readonly guards: { roster: Roster; budgets: Budgets; log: Log },
  ) {}

  get commands(): Command<Needs>[] {
    return this.chat.commands;
  }

  get menu(): MenuEntry<Needs>[] {
    return this.chat.menu;
  }

  find(name: string | undefined): Command<Needs> | undefined {
    return this.commands.find((each) => each.name === name);
  }

  async run({ name, values }: Invocation, caller: Caller): Promise<CommandOutcome> {
    const command = this.find(name);
    if (!command) return outcomeOf(unknownCommand(name, this.commands), caller);
    const given = Object.fromEntries(Object.entries(values).map(([key, text]) => [key, printable(text ?? "").trim()]));
    const work = async () => misuseOf(command, given, caller) ?? command.run(caller, given, this.services);
    return outcomeOf(await this.guarded(command, caller, work, command.isQuestion), caller);
  }

  async press([name = "", ...words]: string[], caller: Caller): Promise<CommandOutcome> {
    const command = this.find(name);
    if (!command) return outcomeOf(STALE_BUTTON, caller);
    if (!words.length) return this.run({ name, values: {} }, caller);
    const work = async () => command.press?.(caller, words, this.services) ?? STALE_BUTTON;
    return outcomeOf(await this.guarded(command, caller, work), caller);
  }

  /** An entry of a message's menu was chosen. */
  async pick(name: string, message: ChatMessage, caller: Caller): Promise<CommandOutcome> {
    const entry = this.menu.find((each) => each.name === name);
    if (!entry) return outcomeOf(STALE_BUTTON, caller);
    const work = () => entry.run(caller, message, this.services);
    return outcomeOf(await this.guarded(entry, caller, work, entry.isQuestion), caller);
  }

  /** `action` is the name of the command or menu entry that opened the form, then the form's words. */
  async submit([name, ...words]: string[], typed: string[], caller: Caller): Promise<CommandOutcome> {
    const form: FilledForm = { fields: typed.map(printable), words };
    const [command, entry] = [this.find(name), this.menu.find((each) => each.name === name)];
    const owner = command ?? entry;
    if (!owner) return outcomeOf(STALE_BUTTON, caller);
    const work = async () =>
      command?.submit?.(caller, form.fields[0] ?? "", this.services) ??
      entry?.submit?.(caller, form, this.services) ??
      STALE_BUTTON;
    return outcomeOf(await this.guarded(owner, caller, work, owner.isQuestion), caller);
  }

  /** Gives a command a file's text, as if from its form. The file is read only if the caller may use the command. */
  async submitFile(name: string, read: () => Promise<string>, caller: Caller): Promise<Reply> {
    const command = this.find(name);
    if (!command) return STALE_BUTTON;
    const work = async () => command.submit?.(caller, await read(), this.services) ?? STALE_BUTTON;
    return this.guarded(command, caller, work);
  }

  async suggest(name: string, option: string, typed: string, caller: Caller): Promise<Choice[]> {
    const suggest = this.find(name)?.options?.find((each) => each.name === option)?.suggest;
    if (!suggest || !this.guards.roster.serves(caller.place.workspace)) return [];
    const suggestions = suggest(typed.trim(), caller, this.services).catch((err) => {
      this.guards.log.debug({ err }, "no suggestions");
      return [];
    });
    return (await within(ANSWER_WINDOW, suggestions)) ?? [];
  }

  async home(caller: Caller): Promise<MessagePart[]> {
    const sections = this.guards.roster.serves(caller.place.workspace)
      ? await this.chat.home(caller, this.services).catch((error) => [this.explain(error, "home")])
      : [NOT_SERVED];
    return sections.flatMap((section) => partsOf(section, caller.dialect));
  }

  /** Every use of a command or a menu entry goes through here, so that each has a rate limit. */
  private async guarded<Done extends Result>(
    used: Command | MenuEntry,
    caller: Caller,
    work: () => Promise<Done>,
    isQuestion = false,
  ): Promise<Done | Reply> {
    try {
      const refusal = await this.refusalOf(used, caller);
      if (refusal) return refusal;
      const { place, person } = caller;
      const wait = await this.guards.budgets.throttle(place.workspace, person, isQuestion ? undefined : used.name);
      return wait ? notice(wait) : await work();
    } catch (error) {
      return this.explain(error, used.name);
    }
  }

  private async refusalOf(used: Command | MenuEntry, caller: Caller): Promise<Reply | undefined> {
    const { access } = used;
    const shown = "label" in used ? `**${used.label}**` : `\`/dove ${used.name}\``;
    const { workspace } = caller.place;
    if (!this.guards.roster.serves(workspace)) return NOT_SERVED;
    if (access === "admin" && isPersonal(workspace)) return notice(`${shown} is for admins, in a server.`);
    const profile = await caller.profile(access === "admin").catch((err) => {
      this.guards.log.warn({ err }, "a caller's rights could not be checked");
    });
    if (!profile) return notice("I couldn't check your permissions just now. Please try again in a minute.");
    if (profile.outsider) return OUTSIDER;
    if (access === "all" || profile.admin) return undefined;
    return notice(`Only ${adminOf(workspace)} can use ${shown}. Ask one of them.`);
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

function misuseOf(command: Command, values: Values, { place }: Caller): Reply | undefined {
  if (Object.values(values).some((text = "") => isTooLong(text))) return TOO_LONG;
  const isWrong = command.options?.some(({ name, required, choices }) => {
    const text = values[name]?.toLowerCase();
    return text ? choices && !choices.includes(text) : required;
  });
  if (!isWrong) return undefined;
  const named = namesOptions(place.workspace);
  return notice(`Use it as \`${usageOf(command, named)}\`. For example: \`${exampleOf(command, named)}\``);
}
