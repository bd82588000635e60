import type { KnownBlock, ModalView } from "@slack/web-api";
import { type Form, fieldId, LONGEST_FIELD } from "../../chat/command.ts";
import type { Outgoing } from "../../chat/platform.ts";
import { type Button, idOf, type MessagePart } from "../../chat/reply.ts";
import { clip } from "../../common/text.ts";
import { hasAddress } from "../../markdown/links.ts";
import { parseMarkdown } from "../../markdown/parse.ts";
import { type Block, textOf } from "../../markdown/tree.ts";
import { escapeEntities, withoutShouts } from "./dialects.ts";

/** `chat.update` refuses a longer `text`. */
const MOST_TEXT_BYTES = 4000;

const plain = (text: string) => ({ type: "plain_text" as const, text });

/** With `native`, a pair of votes becomes Slack's own feedback buttons. */
export function buttonBlocks(buttons: Button[] = [], native = false): KnownBlock[] {
  const [up, down] = ["up", "down"].map((vote) => buttons.find((button) => button.vote === vote));
  if (native && up && down) {
    const side = (button: Button) => ({ text: plain(button.label), value: idOf(button) });
    const votes = { action_id: "vote", positive_button: side(up), negative_button: side(down) };
    return [
      ...buttonBlocks(buttons.filter(({ vote }) => !vote)),
      { type: "context_actions", elements: [{ type: "feedback_buttons", ...votes }] },
    ];
  }
  const elements = buttons.map((button) => ({
    type: "button" as const,
    text: plain(button.label),
    action_id: idOf(button),
    ...(button.confirm && {
      confirm: {
        title: plain(button.label),
        text: plain(button.confirm),
        confirm: plain(button.label),
        deny: plain("Cancel"),
      },
    }),
  }));
  return elements.length ? [{ type: "actions", elements }] : [];
}

function spoken(block: Block): string {
  if (block.type === "code") return block.text;
  if (block.type === "table") return block.rows.map((row) => row.map(textOf).join(", ")).join("\n");
  return (typeof block.marker === "number" ? `${block.marker}. ` : "") + textOf(block.spans);
}

/** The message in plain text, for notifications and screen readers. URLs are removed, because Slack would link them. */
export function spokenText(markdown: string): string {
  const words = parseMarkdown(markdown)
    .map(spoken)
    .join("\n")
    .replace(/\S+/g, (word) => (hasAddress(word) ? "" : word));
  for (let most = MOST_TEXT_BYTES; ; most = Math.floor(most * 0.9)) {
    const text = escapeEntities(withoutShouts(clip(words, most))).trim();
    if (Buffer.byteLength(text) <= MOST_TEXT_BYTES) return text || "Dove";
  }
}

export function postedContent(
  { text, buttons, follower }: Outgoing,
  isAgent = false,
): { text: string; blocks: KnownBlock[] } {
  // Slack has no call that adds a person to a thread. A mention in its first message does that.
  const mention: KnownBlock[] = follower
    ? [{ type: "context", elements: [{ type: "mrkdwn", text: `For <@${follower}>`, verbatim: true }] }]
    : [];
  return {
    text: spokenText(text),
    blocks: [{ type: "markdown", text }, ...mention, ...buttonBlocks(buttons, isAgent)],
  };
}

/** `verbatim` keeps Slack from finding mentions and links of its own in the text. */
export function privateBlocks(parts: MessagePart[]): KnownBlock[] {
  return parts.flatMap(({ text, buttons }): KnownBlock[] => [
    { type: "section", text: { type: "mrkdwn", text, verbatim: true } },
    ...buttonBlocks(buttons),
  ]);
}

/** A private reply is already mrkdwn, so its first part serves as `text` unchanged. */
export function privateContent(parts: MessagePart[]): { text: string; blocks: KnownBlock[] } {
  return { text: parts[0]?.text ?? "A reply from Dove", blocks: privateBlocks(parts) };
}

export function noticeView(parts: MessagePart[]): ModalView {
  return { type: "modal", title: plain("Dove"), close: plain("Close"), blocks: privateBlocks(parts) };
}

/** `origin` comes back with the form. */
export function formView(command: string, { title, fields, submit, words = [] }: Form, origin: string): ModalView {
  const blocks = fields.map(
    ({ label, hint, value, multiline, optional, longest = LONGEST_FIELD }, index): KnownBlock => {
      const id = fieldId(index);
      const input = { action_id: id, initial_value: value || undefined, multiline, max_length: longest };
      const element = { type: "plain_text_input" as const, ...input, focus_on_load: index === 0 };
      return { type: "input", block_id: id, label: plain(label), hint: plain(hint), optional, element };
    },
  );
  return {
    type: "modal",
    callback_id: idOf({ action: [command, ...words] }),
    private_metadata: origin,
    title: plain(title),
    submit: plain(submit),
    close: plain("Cancel"),
    blocks,
  };
}
