import type { Form, Message } from "../chat/chat.ts";
import { MINUTE } from "../clock.ts";
import type { Args } from "../faults.ts";
import { demand, Refusal } from "../refusal.ts";
import { publish, redraw } from "./messages.ts";
import { type Body, checkedBody, checkedChoices, checkedModal, INVALID } from "./shapes.ts";
import { type Context, type DiscordState, FLAG, type Invitation, placeOf, type Route } from "./state.ts";
import { messageOf } from "./wire.ts";

const CALLBACK = { reply: 4, defer: 5, deferUpdate: 6, update: 7, choices: 8, modal: 9 } as const;

function allowedCallbacks({ kind, source }: Invitation): number[] {
  if (kind === "autocomplete") return [CALLBACK.choices];
  const onMessage = source ? [CALLBACK.deferUpdate, CALLBACK.update] : [];
  return [CALLBACK.reply, CALLBACK.defer, ...onMessage, ...(kind === "submit" ? [] : [CALLBACK.modal])];
}

function reply(state: DiscordState, invitation: Invitation, body: Body, unfinished = false): Message {
  const privateTo = (body.flags ?? 0) & FLAG.ephemeral ? invitation.person.id : undefined;
  const message = publish(state, invitation.channel, body, { privateTo, unfinished });
  invitation.replies.push(message);
  return message;
}

function change(state: DiscordState, { replies }: Invitation, message: Message, changes: Args): Args {
  const changed = redraw(state, message, changes);
  if (!replies.includes(message)) replies.push(message);
  return changed;
}

function openForm(state: DiscordState, { person, channel, source }: Invitation, value: unknown): Form {
  const modal = checkedModal(value);
  const fields = modal.components.flatMap((part) => {
    if (part.type === 18) {
      const { custom_id: id, value, required } = part.component;
      return [{ id, label: part.label, value, optional: required === false }];
    }
    return part.type === 1 ? [{ id: part.components[0].custom_id, label: part.components[0].label }] : [];
  });
  const notes = modal.components.map((part) =>
    part.type === 10 ? part.content : part.type === 18 && part.description,
  );
  const text = [...notes, ...fields.map(({ label }) => label)].filter(Boolean).join("\n");
  const form = { id: modal.custom_id, title: modal.title, text, fields, person, place: placeOf(channel) };
  state.modals.set(form, { modal, source });
  return form;
}

function callback({ state, args }: Context): Args | undefined {
  const invitation = state.invitations.get(String(args.token));
  demand(invitation, 10_062, "no such interaction");
  const { interaction, source } = invitation;
  if (interaction.acknowledgedAt) throw new Refusal(40_060, "Interaction has already been acknowledged");
  if (state.clock.now() - interaction.at > state.deadlineMs()) throw new Refusal(10_062, "Unknown interaction", 404);
  const [type, data] = [Number(args.type), (args.data ?? {}) as Args];
  demand(allowedCallbacks(invitation).includes(type), INVALID, `callback ${type} for a ${invitation.kind}`);
  if (type === CALLBACK.reply) invitation.original = reply(state, invitation, checkedBody(data));
  else if (type === CALLBACK.choices) interaction.choices = checkedChoices(data.choices);
  else if (type === CALLBACK.modal) interaction.form = openForm(state, invitation, data);
  else if (type === CALLBACK.defer) {
    const flags = Number(data.flags ?? 0);
    demand((flags & ~FLAG.ephemeral) === 0, INVALID, "a deferral takes no flag but ephemeral");
    invitation.original = reply(state, invitation, { flags }, true);
  } else if (source) {
    if (type === CALLBACK.update) change(state, invitation, source, data);
    invitation.original = source;
  }
  interaction.acknowledgedAt = state.clock.now();
  if (args.with_response !== "true") return undefined;
  const message = invitation.original && messageOf(state, invitation.original);
  return { interaction: { id: invitation.id, type: 2 }, resource: { type, message } };
}

function acknowledged({ state, args }: Context): Invitation {
  const invitation = state.invitations.get(String(args.token));
  if (!invitation?.interaction.acknowledgedAt) throw new Refusal(10_015, "Unknown Webhook", 404);
  if (state.clock.now() - invitation.interaction.at > 15 * MINUTE) throw new Refusal(50_027, "Invalid Token", 401);
  return invitation;
}

function replyAt(context: Context): Message {
  const { original, replies } = acknowledged(context);
  const wanted = context.args.message;
  const message = wanted === "@original" ? original : replies.find(({ id }) => id === wanted);
  if (!message || message.deleted) throw new Refusal(10_008, "Unknown Message", 404);
  return message;
}

export const interactionRoutes: Record<string, Route> = {
  "POST /interactions/:interaction/:token/callback": callback,
  "GET /webhooks/:application/:token/messages/:message": (context) => messageOf(context.state, replyAt(context)),

  "PATCH /webhooks/:application/:token/messages/:message": (context) =>
    change(context.state, acknowledged(context), replyAt(context), context.args),

  "DELETE /webhooks/:application/:token/messages/:message"(context) {
    replyAt(context).deleted = true;
    return undefined;
  },

  /** The first follow-up to a deferral fills it, and so is as private as the deferral was. */
  "POST /webhooks/:application/:token"(context) {
    const { state, args } = context;
    const invitation = acknowledged(context);
    const { original } = invitation;
    if (original?.unfinished && !original.deleted) return change(state, invitation, original, args);
    return messageOf(state, reply(state, invitation, checkedBody(args)));
  },
};
