import { setTimeout as sleep } from "node:timers/promises";
import type {
  Button,
  ChatStandIn,
  Form,
  Interaction,
  Message,
  Person,
  Place,
  Said,
  Scene,
  Workspace,
} from "../chat/chat.ts";
import type { Clock } from "../clock.ts";
import type { Args } from "../faults.ts";
import { drawMarkup } from "./drawing.ts";
import { INTENT } from "./gateway.ts";
import { DiscordServers } from "./servers.ts";
import { BOT, type Channel, EVERYDAY_RIGHTS, type Invitation, KIND, placeOf, RIGHT } from "./state.ts";
import { channelOf, memberOf, messageOf, OTHER_BOT, userOf } from "./wire.ts";

const INTERACTION = { command: 2, button: 3, autocomplete: 4, submit: 5 } as const;
const OPTION = { integer: 4, boolean: 5 } as const;

/** Discord, and the things that people do in it. */
export class Discord extends DiscordServers implements ChatStandIn {
  readonly name = "discord";
  readonly methods: ChatStandIn["methods"] = {
    post: /^POST \/channels\/:channel\/(messages|threads)$/,
    edit: /^PATCH \/channels\/:channel\/messages\/:message$/,
    history: /^GET \/channels\/:channel\/messages/,
  };

  constructor(clock?: Clock) {
    super(clock);
    this.state.onMessage = (message) => this.deliver("MESSAGE_CREATE", message);
    this.state.onThread = (thread) =>
      this.announce("THREAD_CREATE", thread.guild, { ...channelOf(thread), newly_created: true });
  }

  get sockets(): number {
    return this.gateway.connected;
  }

  dropSocket(): void {
    this.gateway.drop();
  }

  mention(text: string, scene?: Scene): Promise<Said> {
    return this.say(`<@${BOT.id}> ${text}`.trim(), scene);
  }

  /** The picker offers the bot's own role under the same name as the bot. */
  mentionRole(text: string, workspace: Workspace = this.home): Promise<Said> {
    return this.say(`<@&${this.guild(workspace).botRole}> ${text}`, { in: workspace.channel });
  }

  /** In a forum this starts a post, and under a message that has no thread it starts one. */
  async say(text: string, scene?: Scene): Promise<Said> {
    const { by, place } = this.cast(scene);
    return this.write(text, { author: by.id, place, ...this.extrasOf(scene) });
  }

  async replyTo(message: Message, text: string, by?: Person, isPingOff = false): Promise<Said> {
    const { place, id } = message;
    return this.write(text, { author: this.cast({ by, in: place }).by.id, place, replyTo: id, isPingOff });
  }

  dm(text: string, by: Person = this.home.member): Promise<Said> {
    return this.say(text, { by, in: placeOf(this.state.directChannel(by.id)) });
  }

  async mentionFromBot(text: string, scene?: Scene): Promise<Said> {
    return this.write(`<@${BOT.id}> ${text}`, { author: OTHER_BOT, place: this.cast(scene).place });
  }

  async edit({ message }: Said, text: string): Promise<void> {
    this.board.show(message, drawMarkup((/^<@\d+> /.exec(message.markup)?.[0] ?? "") + text));
    message.editedAt = this.clock.now();
    this.deliver("MESSAGE_UPDATE", message);
  }

  addMention(said: Said): Promise<void> {
    return this.edit(said, `<@${BOT.id}> ${said.message.text}`);
  }

  async alert(text: string, scene?: Scene): Promise<Said> {
    return this.write("", { author: OTHER_BOT, place: this.cast(scene).place, alert: text });
  }

  override deleteMessage(message: Message): void {
    super.deleteMessage(message);
    const { id: channel_id, guild } = this.channelAt(message.place);
    const intent = guild ? INTENT.guildMessages : INTENT.directMessages;
    this.gateway.dispatch("MESSAGE_DELETE", guild, intent, () => ({ id: message.id, channel_id, guild_id: guild?.id }));
  }

  /** A message command brings the message's content, whatever the intents. */
  pick(message: Message, label: string, by?: Person): Promise<Interaction> {
    const command = this.state.commands.find(({ name, type }) => type === 3 && name === label);
    if (!command) throw new Error(`${label} is not registered`);
    const resolved = { messages: { [message.id]: messageOf(this.state, message, true) } };
    const data = { id: command.id, name: label, type: 3, target_id: message.id, resolved };
    return this.interact("command", data, { by, in: message.place });
  }

  /** Each option takes one word, and the last takes the rest. */
  command(line: string, scene?: Scene): Promise<Interaction> {
    return this.interact("command", this.commandData(line), scene);
  }

  /** The choices offered while the last option of `line` is being typed. */
  async autocomplete(line: string, scene?: Scene): Promise<{ name: string; value: unknown }[] | undefined> {
    return (await this.interact("autocomplete", this.commandData(line, true), scene)).choices;
  }

  press(message: Message, wanted: string | RegExp | Button, by?: Person): Promise<Interaction> {
    const data = { component_type: 2, custom_id: this.buttonOn(message, wanted).id };
    const owner = this.state.people.get(message.privateTo ?? this.partnerIn(message.place) ?? "");
    return this.interact("button", data, { by: by ?? owner, in: message.place }, message);
  }

  submit(form: Form, ...values: string[]): Promise<Interaction> {
    const opened = this.state.modals.get(form);
    if (!opened) throw new Error("That form is not open");
    const components = opened.modal.components
      .filter((part) => part.type !== 10)
      .map(({ type }, index) => {
        const filled = {
          type: 4,
          custom_id: form.fields[index]?.id,
          value: values[index] ?? form.fields[index]?.value ?? "",
        };
        return type === 18 ? { type, component: filled } : { type, components: [filled] };
      });
    return this.interact(
      "submit",
      { custom_id: form.id, components },
      { by: form.person, in: form.place },
      opened.source,
    );
  }

  private write(text: string, heading: Pick<Message, "author" | "place"> & Partial<Message>): Said {
    const { state } = this;
    const id = state.id();
    const parent = this.channelAt({ channel: heading.place.channel });
    const thread = heading.place.thread ?? (parent.type === KIND.forum ? id : undefined);
    if (thread && !state.channels.has(thread)) {
      state.addThread(parent, { id: thread, name: text.slice(0, 100), owner: heading.author });
    }
    const place: Place = thread ? { channel: parent.id, thread } : heading.place;
    const message = this.board.add({ ...heading, id, place, fromBot: false }, drawMarkup(text));
    const deliver = async () => this.deliver("MESSAGE_CREATE", message);
    const said = this.said(message, deliver);
    void deliver();
    return said;
  }

  private deliver(type: string, message: Message): void {
    const channel = this.channelAt(message.place);
    const { guild } = channel;
    if (BigInt(message.id) > BigInt(channel.lastMessage ?? 0)) channel.lastMessage = message.id;
    if (guild?.hasBot === false || !(this.state.rightsIn(channel) & RIGHT.view)) return;
    this.gateway.dispatch(type, guild, guild ? INTENT.guildMessages : INTENT.directMessages, (intents) => ({
      ...messageOf(this.state, message, Boolean(intents & INTENT.content)),
      channel_type: channel.type,
      ...(guild && { guild_id: guild.id, member: { ...memberOf(this.state, guild, message.author), user: undefined } }),
    }));
  }

  private commandData(line: string, typing = false): Args {
    const [name, ...words] = line.split(" ");
    const dove = this.state.commands.find((command) => command.name === "dove");
    const declared = dove?.options.find((subcommand) => subcommand.name === name)?.options;
    if (!declared) throw new Error(`/dove ${name} is not registered`);
    if (words.length > 0 && declared.length === 0) throw new Error(`/dove ${name} takes no options`);
    const options = declared.slice(0, words.length).map((option, index, given) => {
      const isLast = index === given.length - 1;
      const typed = isLast ? words.slice(index).join(" ") : (words[index] ?? "");
      const choice = option.choices?.find((each) =>
        [each.name, each.value].join(" ").toLowerCase().split(" ").includes(typed),
      );
      if (option.choices && !choice) throw new Error(`Discord offers no "${typed}" for ${option.name}`);
      if (typing && isLast && !option.autocomplete) throw new Error(`${option.name} has no autocomplete`);
      const value = { [OPTION.integer]: Number(typed), [OPTION.boolean]: typed === "on" }[option.type] ?? typed;
      return {
        name: option.name,
        type: option.type,
        value: choice?.value ?? value,
        focused: (typing && isLast) || undefined,
      };
    });
    return { id: dove?.id, name: "dove", type: 1, options: [{ type: 1, name, options }] };
  }

  private actor(person: Person, { guild }: Channel): Args {
    if (!guild) return { user: userOf(person.id), context: 1, authorizing_integration_owners: { 0: "0" } };
    const permissions = String(EVERYDAY_RIGHTS | (person.admin ? RIGHT.manageServer : 0n));
    const member = { ...memberOf(this.state, guild, person.id), permissions };
    return { member, guild_id: guild.id, context: 0, authorizing_integration_owners: { 0: guild.id } };
  }

  private async interact(
    kind: Invitation["kind"],
    data: Args,
    scene?: Scene,
    source?: Message,
  ): Promise<Invitation["interaction"]> {
    const { by: person, place } = this.cast(scene);
    const channel = this.channelAt(place);
    const id = this.state.id();
    const token = `interaction-token-${id}`;
    const payload = {
      id,
      token,
      data,
      type: INTERACTION[kind],
      application_id: BOT.id,
      version: 1,
      channel_id: channel.id,
      channel: channelOf(channel),
      message: source && messageOf(this.state, source),
      app_permissions: String(this.state.rightsIn(channel)),
      locale: "en-US",
      entitlements: [],
      ...this.actor(person, channel),
    };
    const deliver = async () => {
      this.gateway.dispatch("INTERACTION_CREATE", channel.guild, 0, () => payload);
      const end = performance.now() + this.deadlineMs;
      while (!interaction.acknowledgedAt && performance.now() < end) await sleep(5);
    };
    const replies: Message[] = [];
    const interaction = this.act(() => replies, deliver);
    this.state.invitations.set(token, { id, kind, interaction, person, channel, replies, source });
    await deliver();
    return interaction;
  }
}
