import type { Button, ChatStandIn, Form, Interaction, Message, Person, Place, Said, Scene } from "../chat/chat.ts";
import { plain } from "../chat/markup.ts";
import type { Args } from "../faults.ts";
import type { Kind } from "./delivery.ts";
import { drawMrkdwn } from "./drawing.ts";
import { OTHER_BOT, scopeFor } from "./lookups.ts";
import { APP, type Invitation, type Team } from "./state.ts";
import { respond, showModal } from "./surfaces.ts";
import { type SlackOptions, SlackWorkspaces } from "./workspaces.ts";

/** As Slack's client sends typed text. Mentions, channels and links in Slack's own brackets pass as they are. */
const typed = (text: string): string =>
  text.replace(
    /<(?:[@#!]|https?:)[^<>]*>|[&<>]/g,
    (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[mark] ?? mark,
  );

/** The message shortcuts of the app's manifest. An installed app keeps these ids, so they must not change. */
const SHORTCUTS: Record<string, string> = { "Ask Dove": "ask_dove", "Save as answer": "save_answer" };

/** Slack, and the things that people do in it. */
export class Slack extends SlackWorkspaces implements ChatStandIn {
  readonly name = "slack";
  readonly methods: ChatStandIn["methods"] = {
    post: /^chat\.(postMessage|startStream)$/,
    edit: /^chat\.(update|appendStream|stopStream)$/,
    history: /^conversations\.(history|replies)$/,
  };
  private mentions = 0;

  constructor(options?: SlackOptions) {
    super(options);
    this.state.onPost = (message) => {
      for (const envelope of this.eventsOf(message)) void this.delivery.send("events_api", envelope);
    };
  }

  get sockets(): number {
    return this.delivery.sockets.length;
  }

  dropSocket(): void {
    this.delivery.dropSockets();
  }

  mention(text: string, scene?: Scene): Promise<Said> {
    return this.say(`${this.botMention(scene)} ${text}`.trim(), scene);
  }

  say(text: string, scene?: Scene): Promise<Said> {
    const { by, place } = this.cast(scene);
    return this.announce(Object.assign(this.write(text, by.id, place), this.extrasOf(scene)));
  }

  dm(text: string, by: Person = this.home.member): Promise<Said> {
    return this.say(text, { by, in: { channel: this.state.directChannel(by).id } });
  }

  mentionFromBot(text: string, scene?: Scene): Promise<Said> {
    const message = this.write(`${this.botMention(scene)} ${text}`, OTHER_BOT, this.cast(scene).place);
    this.state.stored.set(message, { text: message.markup, blocks: [], botId: "B0OTHER" });
    return this.announce(message);
  }

  /** A person's mention, sent by an app with their user token. */
  mentionThroughApp(text: string, scene?: Scene): Promise<Said> {
    const { by, place } = this.cast(scene);
    const message = this.write(`${this.botMention(scene)} ${text}`, by.id, place);
    this.state.stored.set(message, { text: message.markup, blocks: [], botId: "B0OTHER" });
    return this.announce(message);
  }

  alert(text: string, scene?: Scene): Promise<Said> {
    const message = this.write(text, OTHER_BOT, this.cast(scene).place);
    const blocks = [{ type: "section" as const, text: { type: "mrkdwn" as const, text: typed(text) } }];
    this.state.stored.set(message, { text: "", blocks, botId: "B0OTHER" });
    return this.announce(message);
  }

  addMention(said: Said): Promise<void> {
    return this.edit(said, `${this.botMention({ in: said.message.place })} ${said.message.text}`);
  }

  override async deleteMessage(message: Message): Promise<void> {
    const deletion = { type: "message", subtype: "message_deleted", hidden: true, deleted_ts: message.id };
    const previous_message = this.state.wire(message);
    super.deleteMessage(message);
    const { id: channel, team } = this.channelAt(message.place);
    await this.emit(team, { ...deletion, channel, ts: this.state.ts(), previous_message });
  }

  pick(message: Message, label: string, by?: Person): Promise<Interaction> {
    const { place } = message;
    const person = this.cast({ by, in: place }).by;
    const target = { channel: { id: place.channel }, message: this.state.wire(message), message_ts: message.id };
    const payload = { type: "message_action", callback_id: SHORTCUTS[label], ...this.actor(person, place), ...target };
    return this.interact("interactive", payload, { person, place });
  }

  async edit({ message }: Said, text: string): Promise<void> {
    const previous = this.state.wire(message);
    const mention = /^<@\w+> /.exec(message.markup)?.[0] ?? "";
    this.board.show(message, drawMrkdwn(mention + typed(text), false));
    const edited = { user: message.author, ts: this.state.ts() };
    for (const envelope of this.eventsOf(message, { edited })) {
      const { type, channel, channel_type } = envelope.event as Args;
      const change = { subtype: "message_changed", message: envelope.event, previous_message: previous, hidden: true };
      const event = type === "message" ? { type, channel, channel_type, ts: edited.ts, ...change } : envelope.event;
      await this.delivery.sendEvent({ ...envelope, event }, () => {});
    }
  }

  command(line: string, scene?: Scene): Promise<Interaction> {
    const { by, place } = this.cast(scene);
    if (place.thread) throw new Error("Slack has no slash commands in threads");
    const { team, kind } = this.channelAt(place);
    const payload = {
      command: "/dove",
      text: typed(line),
      api_app_id: APP.id,
      user_id: by.id,
      user_name: by.id.toLowerCase(),
      team_id: team.id,
      channel_id: place.channel,
      channel_name: kind === "im" ? "directmessage" : "general",
      is_enterprise_install: String(team.installation.orgWide),
      ...(team.enterprise && { enterprise_id: team.enterprise }),
    };
    return this.interact("slash_commands", payload, { person: by, place }, (body, invitation) => {
      if (body.text || body.blocks) respond(this.state, invitation, body);
    });
  }

  press(message: Message, wanted: string | RegExp | Button, by?: Person): Promise<Interaction> {
    const { id, value, block, label, isFeedback } = this.buttonOn(message, wanted);
    const action = {
      type: isFeedback ? "feedback_buttons" : "button",
      action_id: id,
      block_id: block,
      value,
      text: { type: "plain_text", text: label },
    };
    const pressed = { type: "block_actions", actions: [{ ...action, action_ts: this.state.ts() }] };
    const { channel, thread } = message.place;
    const owner = this.state.people.get(
      message.privateTo ?? this.partnerIn(message.place) ?? channel.replace("home/", ""),
    );
    const person = by ?? owner ?? this.cast({ in: message.place }).by;
    const home = owner && this.state.homes.get(owner.id);
    if (home?.message === message) {
      const surface = { container: { type: "view", view_id: message.id }, view: { ...home.view, id: message.id } };
      return this.interact("interactive", { ...pressed, ...this.actor(person), ...surface }, { person });
    }
    const isPrivate = message.privateTo !== undefined;
    const surface = {
      container: {
        type: "message",
        message_ts: message.id,
        thread_ts: thread,
        channel_id: channel,
        is_ephemeral: isPrivate,
      },
      channel: { id: channel, name: this.partnerIn(message.place) ? "directmessage" : "general" },
      // Slack keeps no copy of a private reply.
      message: isPrivate ? undefined : this.state.wire(message),
    };
    const payload = { ...pressed, ...this.actor(person, message.place), ...surface };
    return this.interact("interactive", payload, { person, place: message.place, source: message });
  }

  /** Errors at a field, and a view that replaces the form, count as private replies. */
  submit(form: Form, ...values: string[]): Promise<Interaction> {
    const modal = this.state.modals.get(form.id);
    if (!modal) throw new Error("That form is not open");
    const inputs = modal.view.blocks.filter((block) => block.type === "input");
    const entries = inputs.map(({ element }, index) => [
      form.fields[index]?.id,
      {
        [element.action_id ?? "input"]: { type: element.type, value: (values[index] ?? element.initial_value) || null },
      },
    ]);
    const actor = this.actor(form.person, form.place);
    const view = { private_metadata: "", ...modal.view, id: form.id, state: { values: Object.fromEntries(entries) } };
    const payload = { type: "view_submission", ...actor, view, response_urls: [] };
    return this.interact("interactive", payload, { person: form.person }, (body, { replies }) => {
      if (!body.errors && !body.view) {
        this.state.modals.delete(form.id);
        return;
      }
      const errors = Object.entries(body.errors ?? {});
      const stray = errors.find(([id]) => !form.fields.some((field) => field.id === id));
      if (stray) this.violations.push(`view_submission: an error for the unknown block ${stray[0]}`);
      const heading = { id: this.state.ts(), place: { channel: form.id }, author: APP.id, fromBot: true };
      const text = errors.map(([, error]) => error).join("\n");
      modal.result = this.board.add({ ...heading, privateTo: form.person.id }, plain(text));
      replies.push(modal.result);
      if (body.view) showModal(this.state, form, body.view);
    });
  }

  async openHome(person: Person = this.home.member): Promise<void> {
    const channel = this.state.directChannel(person).id;
    await this.emit(this.state.team(person.workspace), {
      type: "app_home_opened",
      user: person.id,
      channel,
      tab: "home",
    });
  }

  homeOf(person: Person = this.home.member): Message | undefined {
    return this.state.homes.get(person.id)?.message;
  }

  private botMention(scene?: Scene): string {
    return `<@${this.channelAt(this.cast(scene).place).team.installation.botUser}>`;
  }

  private write(text: string, author: string, place: Place): Message {
    return this.board.add({ id: this.state.ts(), place, author, fromBot: false }, drawMrkdwn(typed(text), false));
  }

  /** `app_mention` first, if the message is one. */
  private eventsOf(message: Message, extra: Args = {}): Args[] {
    const channel = this.channelAt(message.place);
    const { scopes, botUser } = channel.team.installation;
    const origin = this.state.people.get(message.author)?.workspace ?? channel.team.id;
    const teams = { team: origin, ...(channel.shared && { user_team: origin, source_team: origin }) };
    const event = { ...this.state.wire(message), channel: channel.id, event_ts: message.id, ...teams, ...extra };
    const mentions = !message.fromBot && channel.kind !== "im" && message.markup.includes(`<@${botUser}>`);
    const subtype = message.files && "file_share";
    const events = [
      mentions && scopes.has("app_mentions:read") && { ...event, type: "app_mention" },
      scopes.has(scopeFor(channel, "history")) && { ...event, channel_type: channel.kind, subtype },
    ];
    const outer = { team_id: origin, is_ext_shared_channel: channel.shared };
    return events.flatMap((each) => (each && channel.hasBot ? [this.envelope(channel.team, each, outer)] : []));
  }

  private async announce(message: Message): Promise<Said> {
    const envelopes = this.eventsOf(message);
    const deliver = async (retry: number) => {
      // A mention's two events come in either order.
      const order = this.mentions++ % 2 ? envelopes.toReversed() : envelopes;
      const noteFor = (envelope: Args) => () => {
        if (envelope === envelopes[0]) said.acknowledgedAt ??= this.clock.now();
      };
      await Promise.all(order.map((envelope) => this.delivery.sendEvent(envelope, noteFor(envelope), retry)));
    };
    const said = this.said(message, () => deliver(1));
    await deliver(0);
    return said;
  }

  private actor(person: Person, place?: Place): Args {
    const team: Team = place ? this.channelAt(place).team : this.state.team(person.workspace);
    const { orgWide } = team.installation;
    return {
      api_app_id: APP.id,
      user: { id: person.id, username: person.id.toLowerCase(), team_id: person.workspace },
      team: orgWide ? null : { id: team.id },
      enterprise: team.enterprise ? { id: team.enterprise } : null,
      is_enterprise_install: orgWide,
    };
  }

  private async interact(
    kind: Kind,
    payload: Args,
    origin: Pick<Invitation, "person" | "place" | "source">,
    onReceipt?: (body: Args, invitation: Invitation) => void,
  ): Promise<Interaction> {
    const id = this.state.id("trigger.");
    const whole = { ...payload, trigger_id: id, ...(origin.place && { response_url: `${this.origin}/respond/${id}` }) };
    const deliver = async () => {
      const receipt = await this.delivery.send(kind, whole);
      if (!receipt) return;
      interaction.acknowledgedAt ??= this.clock.now();
      try {
        onReceipt?.(receipt.body, invitation);
      } catch (error) {
        this.refused(this.record("acknowledgement", receipt.body), error);
      }
    };
    const replies: Message[] = [];
    const interaction: Interaction = this.act(() => replies, deliver);
    const invitation = { ...origin, interaction, replies, triggered: false, uses: 0 };
    this.state.invitations.set(id, invitation);
    await deliver();
    return interaction;
  }
}
