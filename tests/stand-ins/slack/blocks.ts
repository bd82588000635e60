import { z } from "zod";
import { allDifferent, demand, parsed } from "../refusal.ts";

const plainText = (most: number) =>
  z.strictObject({ type: z.literal("plain_text"), text: z.string().min(1).max(most), emoji: z.boolean().optional() });

const mrkdwn = (most: number) =>
  z.strictObject({ type: z.literal("mrkdwn"), text: z.string().min(1).max(most), verbatim: z.boolean().optional() });

const anyText = (most: number) => z.discriminatedUnion("type", [plainText(most), mrkdwn(most)]);
const id = z.string().min(1).max(255).optional();

const button = z.strictObject({
  type: z.literal("button"),
  text: plainText(75),
  action_id: id,
  value: z.string().min(1).max(2000).optional(),
  url: z.url().max(3000).optional(),
  style: z.enum(["primary", "danger"]).optional(),
  confirm: z.looseObject({}).optional(),
  accessibility_label: z.string().max(75).optional(),
});

const feedback = z.strictObject({ text: plainText(75), value: z.string().min(1).max(2000) });

const feedbackButtons = z.strictObject({
  type: z.literal("feedback_buttons"),
  action_id: id,
  positive_button: feedback,
  negative_button: feedback,
});

const textInput = z.strictObject({
  type: z.literal("plain_text_input"),
  action_id: id,
  placeholder: plainText(150).optional(),
  initial_value: z.string().min(1).max(3000).optional(),
  multiline: z.boolean().optional(),
  focus_on_load: z.boolean().optional(),
  min_length: z.int().min(0).max(3000).optional(),
  max_length: z.int().min(1).max(3000).optional(),
});

const blockOf = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ type: z.literal(type), block_id: id, ...shape });

const block = z.discriminatedUnion("type", [
  blockOf("section", {
    text: anyText(3000).optional(),
    fields: z.array(anyText(2000)).min(1).max(10).optional(),
    accessory: button.optional(),
    expand: z.boolean().optional(),
  }),
  blockOf("header", { text: plainText(150) }),
  blockOf("context", { elements: z.array(anyText(3000)).min(1).max(10) }),
  blockOf("actions", { elements: z.array(button).min(1).max(25) }),
  blockOf("context_actions", { elements: z.array(feedbackButtons).min(1).max(5) }),
  blockOf("divider", {}),
  blockOf("markdown", { text: z.string().min(1).max(12_000) }),
  blockOf("rich_text", { elements: z.array(z.looseObject({ type: z.string() })).min(1) }),
  blockOf("input", {
    label: plainText(2000),
    element: textInput,
    hint: plainText(2000).optional(),
    optional: z.boolean().optional(),
  }),
]);

export type Block = z.output<typeof block>;
export type TextObject = z.output<ReturnType<typeof anyText>>;
export type ButtonElement = z.output<typeof button>;
export type Surface = "message" | "response_url" | "view";

export function checkedBlocks(value: unknown, surface: Surface): Block[] {
  const blocks = parsed(z.array(block).max(surface === "view" ? 100 : 50), value ?? [], "invalid_blocks");
  demand(allDifferent(blocks.flatMap((each) => each.block_id ?? [])), "invalid_blocks", "a block_id is repeated");
  for (const each of blocks) {
    demand(each.type !== "markdown" || surface === "message", "invalid_blocks", `a markdown block in a ${surface}`);
    demand(each.type !== "section" || each.text || each.fields, "invalid_blocks", "a section without text");
    const actions = each.type === "actions" ? each.elements.flatMap((element) => element.action_id ?? []) : [];
    demand(allDifferent(actions), "invalid_blocks", "an action_id is repeated");
  }
  const markdown = blocks.reduce((sum, each) => sum + (each.type === "markdown" ? each.text.length : 0), 0);
  demand(markdown <= 12_000, "msg_too_long", "markdown blocks share 12,000 characters");
  return blocks;
}

const viewParts = {
  blocks: z.unknown(),
  callback_id: z.string().max(255).optional(),
  private_metadata: z.string().max(3000).optional(),
  external_id: z.string().max(255).optional(),
};

const view = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("home"), ...viewParts }),
  z.strictObject({
    type: z.literal("modal"),
    title: plainText(24),
    submit: plainText(24).optional(),
    close: plainText(24).optional(),
    clear_on_close: z.boolean().optional(),
    notify_on_close: z.boolean().optional(),
    ...viewParts,
  }),
]);

export type View = z.output<typeof view> & { blocks: Block[] };

export function checkedView(value: unknown, type: View["type"]): View {
  const checked = parsed(view, value, "invalid_arguments");
  const blocks = checkedBlocks(checked.blocks, "view");
  demand(checked.type === type, "invalid_arguments", `the view must be of type ${type}`);
  const needsSubmit = checked.type === "modal" && blocks.some((each) => each.type === "input");
  demand(!needsSubmit || checked.submit, "invalid_arguments", "a modal with an input needs a submit button");
  return { ...checked, blocks };
}
