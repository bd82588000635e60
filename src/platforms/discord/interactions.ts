import {
  type ButtonInteraction,
  type ChatInputCommandInteraction,
  type Interaction,
  type MessageContextMenuCommandInteraction,
  MessageFlags,
  type ModalSubmitInteraction,
  PermissionFlagsBits as Permission,
} from "discord.js";
import { LRUCache } from "lru-cache";
import type { Caller, CommandOutcome } from "../../chat/command.ts";
import { fieldId } from "../../chat/command.ts";
import { actionOf, type MessagePart } from "../../chat/reply.ts";
import { ANSWER_WINDOW } from "../../chat/router.ts";
import { clip, oneLine } from "../../common/text.ts";
import { within } from "../../common/time.ts";
import { type Core, runUntilStored } from "../adapter.ts";
import { NO_PERMISSION } from "./api.ts";
import { modalOf, rowsOf } from "./components.ts";
import { privateDialect } from "./dialects.ts";
import type { Members } from "./members.ts";
import { readMessage } from "./messages.ts";
import { locate } from "./places.ts";

type FormOpener = ChatInputCommandInteraction | MessageContextMenuCommandInteraction | ButtonInteraction;

const PRIVATE = { flags: MessageFlags.Ephemeral } as const;
const MOST_CHOICES = 25;
const LONGEST_CHOICE = 100;

const DEAF =
  "I can't read messages that don't mention me. Whoever runs Dove can switch on the Message Content intent and set `DISCORD_MESSAGE_CONTENT`.";

const contentOf = ({ text, buttons }: MessagePart) => ({
  embeds: [{ description: text }],
  components: rowsOf(buttons),
});

/** Slash commands, a message's menu, autocomplete, buttons and forms. */
export class DiscordInteractions {
  /** discord.js passes on an interaction that a resumed gateway repeats. */
  private readonly seen = new LRUCache<string, true>({ max: 5000 });

  constructor(
    private readonly core: Core,
    private readonly members: Members,
  ) {}

  async receive(interaction: Interaction): Promise<void> {
    if (this.seen.has(interaction.id)) return;
    this.seen.set(interaction.id, true);
    const { router } = this.core;
    const caller = this.callerOf(interaction);
    if (interaction.isChatInputCommand()) return this.command(interaction, caller);
    if (interaction.isMessageContextMenuCommand()) {
      const name = router.menu.find(({ label }) => label === interaction.commandName)?.name ?? "";
      return respond(interaction, router.pick(name, readMessage(interaction.targetMessage), caller), true);
    }
    if (interaction.isButton()) {
      const action = actionOf(interaction.customId);
      return respond(interaction, router.press(action, caller), Boolean(router.find(action[0])?.submit));
    }
    if (interaction.isModalSubmit()) {
      await interaction.deferReply(PRIVATE);
      const { fields } = interaction;
      const typed = Array.from(fields.fields, (_, index) => fields.getTextInputValue(fieldId(index)) ?? "");
      return show(await router.submit(actionOf(interaction.customId), typed, caller), interaction);
    }
    if (interaction.isAutocomplete()) {
      const { name, value } = interaction.options.getFocused(true);
      const isServed = await within(ANSWER_WINDOW / 4, this.serves(interaction));
      const choices = isServed ? await router.suggest(interaction.options.getSubcommand(), name, value, caller) : [];
      const fitting = choices.filter((choice) => choice.value.length <= LONGEST_CHOICE).slice(0, MOST_CHOICES);
      await interaction.respond(
        fitting.map(({ label, value }) => ({ name: clip(oneLine(label), LONGEST_CHOICE), value })),
      );
    }
  }

  private async command(interaction: ChatInputCommandInteraction, caller: Caller): Promise<void> {
    const { router } = this.core;
    const name = interaction.options.getSubcommand();
    const given = interaction.options.data[0]?.options ?? [];
    const values = Object.fromEntries(given.map((option) => [option.name, String(option.value)]));
    const command = router.find(name);
    const run = (onStored?: () => void) => router.run({ name, values }, { ...caller, onStored });
    const { outcome } = command?.runsFirst ? await runUntilStored(run) : { outcome: run() };
    await respond(interaction, outcome, Boolean(command?.opensForm));
  }

  /** The router checks a server against the allow-list. A direct message is checked here. */
  private async serves({ guildId, user }: Interaction): Promise<boolean> {
    return Boolean(guildId) || this.members.mayMessage(user.id);
  }

  private callerOf(interaction: Interaction): Caller {
    const { user, channel, appPermissions, memberPermissions } = interaction;
    return {
      id: interaction.id,
      ...locate(interaction, user.id),
      person: user.id,
      name: user.displayName,
      dialect: privateDialect,
      // Discord works the permissions out anew for each interaction.
      profile: async () => ({
        admin: memberPermissions?.has(Permission.ManageGuild) ?? false,
        outsider: !(await this.serves(interaction)),
      }),
      whyDeaf: this.core.config.DISCORD_MESSAGE_CONTENT ? undefined : DEAF,
      async whyNotPostable() {
        const send = channel?.isThread() ? Permission.SendMessagesInThreads : Permission.SendMessages;
        return appPermissions.has([Permission.ViewChannel, send]) ? undefined : NO_PERMISSION;
      },
    };
  }
}

/** A form must be the first response, and can't follow a deferral. So if a form is possible, wait before deferring. */
async function respond(interaction: FormOpener, outcome: Promise<CommandOutcome>, mayBeForm: boolean): Promise<void> {
  const quick = mayBeForm ? await within(ANSWER_WINDOW, outcome) : undefined;
  if (quick && "form" in quick) return void (await interaction.showModal(modalOf(quick.command, quick.form)));
  // After a button, this leaves the pressed message as it is. The outcome then replaces it, or follows it.
  await (interaction.isButton() ? interaction.deferUpdate() : interaction.deferReply(PRIVATE));
  await show(await outcome, interaction);
}

async function show(outcome: CommandOutcome, interaction: FormOpener | ModalSubmitInteraction): Promise<void> {
  const parts = "parts" in outcome ? outcome.parts : [{ text: "The form took too long to open. Please try again." }];
  const hasOwnMessage = !interaction.isButton() || ("parts" in outcome && outcome.replacesPressed);
  for (const [index, part] of parts.entries()) {
    if (index === 0 && hasOwnMessage) await interaction.editReply(contentOf(part));
    else await interaction.followUp({ ...contentOf(part), ...PRIVATE });
  }
}
