import type Anthropic from "@anthropic-ai/sdk";
import { memoize } from "../common/memoize.ts";
import { clip } from "../common/text.ts";
import type { Tool } from "../knowledge/protocol.ts";
import { simplified } from "../knowledge/schemas.ts";
import type { SourceTool } from "../sources/sources.ts";
import { mendedSchema } from "./tool-schema.ts";

export interface Toolbox {
  offered: Anthropic.Tool[];
  /** By the name that the model knows. */
  byName: Map<string, SourceTool>;
}

const LEGAL_ARGUMENT = /^[\w.-]{1,64}$/;

/** The API needs a plain object at the root, and simple argument names. Undefined if a required name is not allowed. */
const inputSchemaOf = memoize(({ inputSchema }: Tool): Anthropic.Tool.InputSchema | undefined => {
  const { properties: all = {}, required = [] } = simplified(inputSchema, inputSchema);
  if (!required.every((argument) => LEGAL_ARGUMENT.test(argument))) return undefined;
  const properties = Object.fromEntries(Object.entries(all).filter(([argument]) => LEGAL_ARGUMENT.test(argument)));
  return { ...mendedSchema({ properties, required }, inputSchema), type: "object" };
});

/** Gives each tool a name and a schema that the API accepts, because one invalid tool fails the whole request. */
export function toolboxOf(tools: SourceTool[]): Toolbox {
  const byName = new Map<string, SourceTool>();
  const offered = tools.flatMap((each): Anthropic.Tool | [] => {
    const { name, tool } = each;
    const schema = inputSchemaOf(tool);
    if (!schema) return [];
    const legal = name.replace(/[^\w-]/g, "_").slice(0, 120);
    const isTaken = (candidate: string) =>
      byName.has(candidate) || (candidate !== name && tools.some((other) => other.name === candidate));
    let unique = legal;
    for (let copy = 2; isTaken(unique); copy++) unique = `${legal}_${copy}`;
    byName.set(unique, each);
    return { name: unique, description: clip(tool.description || name, 2000), input_schema: schema };
  });
  return { offered, byName };
}
