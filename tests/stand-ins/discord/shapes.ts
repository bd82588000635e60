import { z } from "zod";
import { allDifferent, demand, parsed } from "../refusal.ts";

export const INVALID = 50_035;

const customId = z.string().min(1).max(100);

const button = z
  .object({
    type: z.literal(2),
    style: z.int().min(1).max(5),
    label: z.string().min(1).max(80),
    custom_id: customId.optional(),
    url: z.url().max(512).optional(),
    disabled: z.boolean().optional(),
  })
  .refine(({ style, url, custom_id }) => (style === 5 ? url && !custom_id : custom_id && !url), "a link or an id");

const embed = z.object({
  title: z.string().max(256).optional(),
  description: z.string().max(4096).optional(),
  url: z.url().optional(),
  footer: z.object({ text: z.string().max(2048) }).optional(),
  author: z.object({ name: z.string().max(256) }).optional(),
  fields: z
    .array(z.object({ name: z.string().max(256), value: z.string().min(1).max(1024) }))
    .max(25)
    .optional(),
});

const buttonRow = z.object({ type: z.literal(1), components: z.array(button).min(1).max(5) });

const body = z.object({
  content: z.string().max(2000).nullish(),
  embeds: z.array(embed).max(10).nullish(),
  components: z.array(buttonRow).max(5).nullish(),
  flags: z.int().nullish(),
  nonce: z.union([z.string().max(25), z.int()]).nullish(),
  enforce_nonce: z.boolean().nullish(),
  allowed_mentions: z
    .object({
      parse: z.array(z.enum(["everyone", "roles", "users"])).optional(),
      users: z.array(z.string()).optional(),
      roles: z.array(z.string()).optional(),
      replied_user: z.boolean().optional(),
    })
    .nullish(),
  message_reference: z.object({ message_id: z.string(), fail_if_not_exists: z.boolean().optional() }).nullish(),
});

export type Body = z.output<typeof body>;

export function textsOf({ title, description, footer, author, fields = [] }: z.output<typeof embed>): string[] {
  const ofFields = fields.flatMap(({ name, value }) => [name, value]);
  return [author?.name, title, description, ...ofFields, footer?.text].flatMap((text) => text || []);
}

export function checkedBody(value: unknown): Body {
  const checked = parsed(body, value, INVALID);
  const { content, embeds, components } = checked;
  demand(content?.trim() || embeds?.length || components?.length, 50_006, "an empty message");
  demand((embeds ?? []).flatMap(textsOf).join("").length <= 6000, INVALID, "embeds share 6,000 characters");
  const ids = (components ?? []).flatMap((row) => row.components.flatMap((each) => each.custom_id ?? []));
  demand(allDifferent(ids), INVALID, "a custom_id is repeated");
  return checked;
}

const textInput = z.object({
  type: z.literal(4),
  custom_id: customId,
  style: z.int().min(1).max(2),
  label: z.string().max(45).optional(),
  placeholder: z.string().max(100).optional(),
  value: z.string().min(1).max(4000).optional(),
  required: z.boolean().optional(),
  max_length: z.int().min(1).max(4000).optional(),
});

const modalPart = z.discriminatedUnion("type", [
  z.object({ type: z.literal(1), components: z.tuple([textInput.required({ label: true })]) }),
  z.object({ type: z.literal(10), content: z.string().min(1).max(4000) }),
  z.object({
    type: z.literal(18),
    label: z.string().min(1).max(45),
    description: z.string().max(100).optional(),
    component: textInput,
  }),
]);

const modal = z.object({
  custom_id: customId,
  title: z.string().min(1).max(45),
  components: z.array(modalPart).min(1).max(5),
});

export type Modal = z.output<typeof modal>;
export const checkedModal = (value: unknown): Modal => parsed(modal, value, INVALID);

const choices = z
  .array(z.object({ name: z.string().min(1).max(100), value: z.union([z.string().min(1).max(100), z.number()]) }))
  .max(25);

export const checkedChoices = (value: unknown): z.output<typeof choices> => parsed(choices, value, INVALID);

const named = { name: z.string().regex(/^[-_\p{Ll}\p{N}]{1,32}$/u), description: z.string().min(1).max(100) };

const option = z
  .object({
    ...named,
    type: z.int().min(3).max(11),
    required: z.boolean().optional(),
    autocomplete: z.boolean().optional(),
    choices: choices.optional(),
    max_length: z.int().min(1).max(6000).optional(),
  })
  .refine((each) => !(each.autocomplete && each.choices?.length), "autocomplete excludes choices");

const subcommand = z
  .object({ ...named, type: z.literal(1), options: z.array(option).max(25).default([]) })
  .refine(({ options }) => allDifferent(options.map(({ name }) => name)), "an option's name is repeated")
  .refine(
    ({ options }) => options.every((each, index) => !each.required || index === 0 || options[index - 1]?.required),
    "a required option follows an optional one",
  );

const command = z
  .looseObject({ ...named, options: z.array(subcommand).max(25).default([]) })
  .refine(({ options }) => allDifferent(options.map(({ name }) => name)), "a subcommand's name is repeated");

/** A message command has no description and no options, and its name may have spaces and capitals. */
const messageCommand = z.looseObject({
  type: z.literal(3),
  name: z.string().min(1).max(32),
  description: z.never().optional(),
  options: z.array(subcommand).max(0).default([]),
});

export type Command = z.output<typeof command | typeof messageCommand>;
export const checkedCommands = (value: unknown): Command[] =>
  parsed(z.array(z.union([messageCommand, command])).max(100), value, INVALID);
