import {
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIModalInteractionResponseCallbackData,
  ButtonStyle,
  ComponentType,
  TextInputStyle,
} from "discord.js";
import { type Form, fieldId, LONGEST_FIELD } from "../../chat/command.ts";
import { type Button, idOf } from "../../chat/reply.ts";

const BUTTONS_IN_A_ROW = 5;

/** Always returns a list, even an empty one, because an edit without the list keeps the old buttons. */
export function rowsOf(buttons: Button[] = []): APIActionRowComponent<APIButtonComponent>[] {
  const components = buttons.map(
    (button): APIButtonComponent => ({
      type: ComponentType.Button,
      style: ButtonStyle.Secondary,
      label: button.label,
      custom_id: idOf(button),
    }),
  );
  return Array.from({ length: Math.ceil(components.length / BUTTONS_IN_A_ROW) }, (_, row) => ({
    type: ComponentType.ActionRow,
    components: components.slice(row * BUTTONS_IN_A_ROW, (row + 1) * BUTTONS_IN_A_ROW),
  }));
}

export function modalOf(command: string, { title, fields, words = [] }: Form): APIModalInteractionResponseCallbackData {
  return {
    custom_id: idOf({ action: [command, ...words] }),
    title,
    components: fields.map(({ label, hint, value, multiline, optional, longest = LONGEST_FIELD }, index) => ({
      type: ComponentType.Label,
      label,
      description: hint,
      component: {
        type: ComponentType.TextInput,
        custom_id: fieldId(index),
        style: multiline ? TextInputStyle.Paragraph : TextInputStyle.Short,
        value: value || undefined,
        required: !optional,
        max_length: longest,
      },
    })),
  };
}
