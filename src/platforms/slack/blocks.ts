import type { KnownBlock, ModalView } from "@slack/web-api";
import type { Form } from "../../chat/command.ts";
import { type Button, idOf, type MessagePart } from "../../chat/reply.ts";
import { clip } from "../../common/text.ts";
import { hasAddress } from "../../markdown/links.ts";
import { plainText } from "../../markdown/parse.ts";
import { escapeEntities } from "./dialects.ts";

export const FIELD = "field";

const plain = (text: string) => ({ type: "plain_text" as const, text });

export function buttonBlocks(buttons: Button[] = []): KnownBlock[] {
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

/** `text` is only what a notification shows. */
export function postedContent({ text, buttons }: MessagePart): { text: string; blocks: KnownBlock[] } {
  const words = plainText(text.slice(0, 600)).split(" ");
  const preview = clip(words.filter((word) => !hasAddress(word)).join(" "), 150);
  return { text: escapeEntities(preview) || "Dove", blocks: [{ type: "markdown", text }, ...buttonBlocks(buttons)] };
}

/** `verbatim` keeps Slack from finding mentions and links of its own in the text. */
export function privateBlocks(parts: MessagePart[]): KnownBlock[] {
  return parts.flatMap(({ text, buttons }): KnownBlock[] => [
    { type: "section", text: { type: "mrkdwn", text, verbatim: true } },
    ...buttonBlocks(buttons),
  ]);
}

export function privateContent(parts: MessagePart[]): { text: string; blocks: KnownBlock[] } {
  return { text: "A reply from Dove", blocks: privateBlocks(parts) };
}

export function noticeView(parts: MessagePart[]): ModalView {
  return { type: "modal", title: plain("Dove"), close: plain("Close"), blocks: privateBlocks(parts) };
}

export function formView(command: string, { title, label, hint, submit }: Form, origin: string): ModalView {
  const element = { type: "plain_text_input" as const, action_id: FIELD, max_length: 2000, focus_on_load: true };
  return {
    type: "modal",
    callback_id: command,
    private_metadata: origin,
    title: plain(title),
    submit: plain(submit),
    close: plain("Cancel"),
    blocks: [{ type: "input", block_id: FIELD, label: plain(label), hint: plain(hint), element }],
  };
}
