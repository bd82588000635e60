import type Anthropic from "@anthropic-ai/sdk";
import { clip } from "../common/text.ts";
import { simplified } from "../knowledge/schemas.ts";
import type { Tool } from "../knowledge/session.ts";

export interface Toolbox {
  offered: Anthropic.Tool[];
  /** From the name that the model knows to the server's own. */
  names: Map<string, string>;
}

const LEGAL_ARGUMENT = /^[\w.-]{1,64}$/;

/** The API refuses a whole request over one illegal name of a tool or an argument, or one schema that is not a plain object at its root. */
export function toolboxOf(tools: Tool[]): Toolbox {
  const names = new Map<string, string>();
  const harmless = tools.filter(({ annotations }) => annotations?.readOnlyHint || !annotations?.destructiveHint);
  const offered = harmless.flatMap(({ name, description, inputSchema }): Anthropic.Tool | [] => {
    const { properties: all = {}, required = [] } = simplified(inputSchema, inputSchema);
    if (!required.every((argument) => LEGAL_ARGUMENT.test(argument))) return [];
    const properties = Object.fromEntries(Object.entries(all).filter(([argument]) => LEGAL_ARGUMENT.test(argument)));
    const legal = name.replace(/[^\w-]/g, "_").slice(0, 120);
    const isTaken = (candidate: string) =>
      names.has(candidate) || (candidate !== name && tools.some((other) => other.name === candidate));
    let unique = legal;
    for (let copy = 2; isTaken(unique); copy++) unique = `${legal}_${copy}`;
    names.set(unique, name);
    const { $defs, definitions } = inputSchema;
    return {
      name: unique,
      description: clip(description || name, 2000),
      input_schema: { type: "object", properties, required, $defs, definitions },
    };
  });
  return { offered, names };
}
