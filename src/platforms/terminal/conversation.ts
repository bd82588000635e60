import { randomUUID } from "node:crypto";
import type { Caller, CommandOutcome, FormField } from "../../chat/command.ts";
import { readTyped } from "../../chat/typed.ts";
import { TERMINAL_PLACE } from "../../workspaces/ids.ts";
import type { Core } from "../adapter.ts";
import { referenceToPath } from "./files.ts";
import { type TerminalPlatform, typedNameOf } from "./platform.ts";

const PERSON = "operator";
const BUTTONS = /^\/(?:more|back|search-by-meaning|helpful|not-helpful|remove-\d+)$/i;

/** Handles what is typed at one terminal. The person there counts as an admin. */
export class Conversation {
  /** Each run of the program starts a new conversation. */
  private readonly id = randomUUID();

  constructor(
    private readonly core: Core,
    private readonly platform: TerminalPlatform,
  ) {}

  /** Answers a question, and returns the outcome. */
  ask(text: string, paths: string[] = []): Promise<string | undefined> {
    const asker = { place: TERMINAL_PLACE, setting: "threadless", person: PERSON } as const;
    const files = paths.map(referenceToPath);
    return this.core.inbox.answerNow({ ...asker, id: randomUUID(), text, files, addressed: "dove" }, this.id);
  }

  /** A command, the name of a button, or a question. `fill` asks for a form's field. */
  async take(line: string, fill: (field: FormField) => Promise<string>): Promise<void> {
    const { router } = this.core;
    const lacksSlash = router.find(line.match(/^dove (\w+)/i)?.[1]?.toLowerCase());
    if (!line.startsWith("/") && !lacksSlash) return void (await this.ask(line));
    const button = this.platform.buttons.find((each) => typedNameOf(each) === line.toLowerCase());
    if (!button && BUTTONS.test(line)) return this.platform.print({ text: "The last reply has no such button." });
    const invocation = readTyped(line.replace(/^\/?(?:dove\b)?/i, ""), router.commands);
    if (invocation.name === "ask" && invocation.values.question)
      return void (await this.ask(invocation.values.question));
    let outcome: CommandOutcome = await (button
      ? router.press(button.action, this.caller())
      : router.run(invocation, this.caller()));
    if ("form" in outcome) {
      const { fields, words = [] } = outcome.form;
      const typed: string[] = [];
      for (const field of fields) typed.push(await fill(field));
      outcome = await router.submit([outcome.command, ...words], typed, this.caller());
    }
    if ("parts" in outcome) for (const part of outcome.parts) this.platform.print(part);
  }

  completions(line: string): string[] {
    const commands = this.core.commands.map(({ name, options }) => `/dove ${name}${options ? " " : ""}`);
    return [...commands, ...this.platform.buttons.map(typedNameOf)].filter((each) => each.startsWith(line));
  }

  private caller(): Caller {
    return {
      id: randomUUID(),
      place: TERMINAL_PLACE,
      setting: "direct",
      person: PERSON,
      name: "You",
      dialect: this.platform.dialect,
      profile: async () => ({
        admin: true,
        outsider: false,
        timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      }),
      whyNotPostable: async () => undefined,
      whyDeaf: "Here every line is a question already. Go to Slack or Discord.",
    };
  }
}
