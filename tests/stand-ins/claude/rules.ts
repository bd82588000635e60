import { createHash } from "node:crypto";
import { z } from "zod";
import { allDifferent, demand, parsed } from "../refusal.ts";

const INVALID = "invalid_request_error";

const cacheable = { cache_control: z.object({ type: z.literal("ephemeral") }).nullish() };
const text = z.object({ type: z.literal("text"), text: z.string().regex(/\S/, "must not be blank"), ...cacheable });

const searchResult = z.strictObject({
  type: z.literal("search_result"),
  source: z.string().min(1),
  title: z.string().min(1),
  content: z.array(text).min(1),
  citations: z.object({ enabled: z.boolean() }).optional(),
  ...cacheable,
});

const IMAGE_STARTS = { "image/png": "iVBOR", "image/jpeg": "/9j/", "image/gif": "R0lGO", "image/webp": "UklGR" };

const image = z.strictObject({
  type: z.literal("image"),
  source: z
    .strictObject({
      type: z.literal("base64"),
      media_type: z.enum(["image/png", "image/jpeg", "image/gif", "image/webp"]),
      data: z.string().max(5 * 2 ** 20),
    })
    .refine(({ media_type, data }) => data.startsWith(IMAGE_STARTS[media_type]), "the image is not of the stated type"),
  ...cacheable,
});

const block = z.discriminatedUnion("type", [
  text,
  searchResult,
  image,
  z.object({ type: z.literal("thinking"), thinking: z.string(), signature: z.string() }),
  z.object({ type: z.literal("tool_use"), id: z.string(), name: z.string(), input: z.looseObject({}), ...cacheable }),
  z.strictObject({
    type: z.literal("tool_result"),
    tool_use_id: z.string(),
    is_error: z.boolean().optional(),
    content: z.union([z.string(), z.array(text), z.array(searchResult)]).optional(),
    ...cacheable,
  }),
]);

const asBlocks = (value: unknown) => (typeof value === "string" ? [{ type: "text", text: value }] : value);
const absent = z.never().optional();

const tool = z.strictObject({
  name: z.string().regex(/^[a-zA-Z0-9_-]{1,128}$/),
  description: z.string().optional(),
  input_schema: z.looseObject({ type: z.literal("object"), anyOf: absent, oneOf: absent, allOf: absent }),
  ...cacheable,
});

/** Strict, so that `temperature`, `top_p` and `top_k` are refused. */
const request = z.strictObject({
  model: z.string().min(1),
  max_tokens: z.int().min(1).max(128_000),
  messages: z
    .array(
      z.strictObject({ role: z.enum(["user", "assistant"]), content: z.preprocess(asBlocks, z.array(block).min(1)) }),
    )
    .min(1),
  system: z.preprocess(asBlocks, z.array(text)).optional(),
  tools: z.array(tool).optional(),
  tool_choice: z.object({ type: z.enum(["auto", "none"]) }).optional(),
  thinking: z.object({ type: z.literal("adaptive") }).optional(),
  output_config: z.strictObject({ effort: z.enum(["low", "medium", "high", "xhigh", "max"]).optional() }).optional(),
  metadata: z.object({}).optional(),
  stream: z.boolean().optional(),
  ...cacheable,
});

export type ModelRequest = z.output<typeof request>;
export type SearchResult = z.output<typeof searchResult>;

/** In the order by which a citation counts them. */
export function searchResultsOf({ messages }: ModelRequest): SearchResult[] {
  return messages
    .flatMap(({ content }) => content)
    .flatMap((each): { type: string }[] =>
      each.type === "tool_result" && Array.isArray(each.content) ? each.content : [each],
    )
    .filter((each): each is SearchResult => each.type === "search_result");
}

/** Binds a thought to everything that came before message `index`. */
export function signatureAt({ system, tools, messages }: ModelRequest, index: number): string {
  const prefix = JSON.stringify([system, tools, messages.slice(0, index)], (name, value) =>
    name === "cache_control" ? undefined : value,
  );
  return createHash("sha256").update(prefix).digest("base64");
}

export function checkedRequest(value: unknown): ModelRequest {
  const checked = parsed(request, value, INVALID);
  const { messages, tools = [], tool_choice: choice } = checked;
  demand(messages.at(-1)?.role === "user", INVALID, "this model takes no prefill");
  demand(allDifferent(tools.map(({ name }) => name)), INVALID, "a tool's name is repeated");
  demand(!JSON.stringify(tools).includes('"items":['), INVALID, "a schema is not JSON Schema 2020-12");
  demand(!choice || tools.length, INVALID, "tool_choice without tools");
  demand(JSON.stringify(checked).split('"cache_control":{').length <= 5, INVALID, "more than four cache marks");
  const citing = new Set(searchResultsOf(checked).map(({ citations }) => citations?.enabled ?? false));
  demand(citing.size <= 1, INVALID, "citations are on for some search results only");
  for (const [index, { content }] of messages.entries()) {
    const owed = messages[index - 1]?.content.flatMap((each) => (each.type === "tool_use" ? each.id : [])) ?? [];
    const given = content.flatMap((each) => (each.type === "tool_result" ? each.tool_use_id : []));
    demand(String(owed.sort()) === String(given.sort()), INVALID, "each tool_use needs its tool_result, and no other");
    demand(
      content.slice(0, given.length).every(({ type }) => type === "tool_result"),
      INVALID,
      "results come first",
    );
    const stale = content.some((each) => each.type === "thinking" && each.signature !== signatureAt(checked, index));
    demand(!stale, INVALID, "a thinking block's signature does not fit what came before it");
  }
  return checked;
}
