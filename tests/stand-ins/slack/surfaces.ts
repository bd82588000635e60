import type { Form } from "../chat/chat.ts";
import { MINUTE } from "../clock.ts";
import type { Args } from "../faults.ts";
import { demand, Refusal } from "../refusal.ts";
import { checkedView } from "./blocks.ts";
import { drawBlocks } from "./drawing.ts";
import { compose, isOn } from "./messages.ts";
import type { Invitation, Method, SlackState } from "./state.ts";

/** Draws a modal into `form`, so that whoever holds the form sees it change. */
export function showModal(state: SlackState, form: Form, value: unknown): object {
  const view = checkedView(value, "modal");
  form.title = view.type === "modal" ? view.title.text : "";
  form.text = drawBlocks(view.blocks).text;
  form.fields = view.blocks.flatMap((block, index) =>
    block.type === "input"
      ? [
          {
            id: block.block_id ?? `block${index}`,
            label: block.label.text,
            value: block.element.initial_value,
            optional: block.optional,
          },
        ]
      : [],
  );
  const { result } = state.modals.get(form.id) ?? {};
  if (result) state.board.show(result, drawBlocks(view.blocks));
  state.modals.set(form.id, { form, view, result });
  return { view: { ...view, id: form.id } };
}

export const viewMethods: Record<string, Method> = {
  "views.open"({ state, args }) {
    const invitation = state.invitations.get(String(args.trigger_id));
    demand(invitation, "invalid_trigger_id");
    demand(!invitation.triggered, "exchanged_trigger_id");
    demand(state.clock.now() - invitation.interaction.at <= state.deadlineMs(), "expired_trigger_id");
    const form = {
      id: state.id("V"),
      title: "",
      text: "",
      fields: [],
      person: invitation.person,
      place: invitation.place,
    };
    const opened = showModal(state, form, args.view);
    invitation.triggered = true;
    invitation.interaction.form = form;
    return opened;
  },

  "views.update"({ state, args }) {
    const modal = state.modals.get(String(args.view_id));
    if (!modal) throw new Refusal("not_found");
    return showModal(state, modal.form, args.view);
  },

  "views.publish"({ state, installation, args }) {
    const user = String(args.user_id);
    demand(state.people.has(user), "invalid_arguments", "no such user_id");
    const view = checkedView(args.view, "home");
    const known = state.homes.get(user)?.message;
    if (known) state.board.show(known, drawBlocks(view.blocks));
    const heading = {
      id: state.id("V"),
      place: { channel: `home/${user}` },
      author: installation.botUser,
      fromBot: true,
    };
    const message = known ?? state.board.add(heading, drawBlocks(view.blocks));
    state.homes.set(user, { message, view });
    return { view: { ...view, id: message.id } };
  },
};

/** Shows what came in a command's acknowledgement or through a `response_url`. */
export function respond(state: SlackState, invitation: Invitation, args: Args): void {
  const { person, place, source, replies } = invitation;
  demand(place, "no_channel");
  const original = source ?? replies.at(-1);
  if (original && isOn(args.delete_original)) {
    original.deleted = true;
    if (!args.text && !args.blocks) return;
  }
  const { content, stored } = compose(args, "response_url");
  // After a button, Slack replaces the message unless it is told not to. A replacement keeps its audience.
  if (original && !original.deleted && isOn(args.replace_original ?? source !== undefined)) {
    state.board.show(original, { ...content, previews: content.previews && !original.privateTo });
    if (!replies.includes(original)) replies.push(original);
    return;
  }
  const { botUser, botId } = (state.channels.get(place.channel)?.team ?? state.team(person.workspace)).installation;
  const privateTo = args.response_type === "in_channel" ? undefined : person.id;
  const where = { channel: place.channel, ...(typeof args.thread_ts === "string" && { thread: args.thread_ts }) };
  const heading = { id: state.ts(), place: where, author: botUser, fromBot: true, privateTo };
  const message = state.board.add(heading, { ...content, previews: content.previews && !privateTo });
  state.stored.set(message, { ...stored, botId });
  replies.push(message);
}

export function useResponseUrl(state: SlackState, id: string, args: Args): void {
  const invitation = state.invitations.get(id);
  demand(invitation, "invalid_url");
  if (state.clock.now() - invitation.interaction.at > 30 * MINUTE) throw new Refusal("expired_url", undefined, 404);
  demand(++invitation.uses <= 5, "used_url", "a response_url works five times");
  respond(state, invitation, args);
}
