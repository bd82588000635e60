/** The parts of a JSON Schema that Dove reads. It comes from a server, so any part may be invalid. */
export interface Schema {
  type?: string | string[];
  description?: string;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  maxLength?: number;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  $ref?: string;
}

const DEEPEST = 4;

const listOf = <Each>(value: Each[] | undefined): Each[] => (Array.isArray(value) ? value : []);

/** Follows references and merges alternatives, so that a schema can be read as one plain type. */
export function simplified(schema: Schema | undefined, root: Schema, depth = 0): Schema {
  if (!schema || typeof schema !== "object" || depth > DEEPEST) return {};
  const { anyOf, oneOf, allOf, $ref, ...own } = schema;
  const inner = (each: Schema | undefined) => simplified(each, root, depth + 1);
  const always = [...listOf(allOf), ...(typeof $ref === "string" ? [referenced($ref, root)] : [])].map(inner);
  const choices = [...listOf(anyOf), ...listOf(oneOf)].map(inner).filter((each) => each.type !== "null");
  const parts = [...choices.toReversed(), ...always, own];
  const merged: Schema = Object.assign({}, ...parts);
  merged.type = [merged.type].flat().find((type) => type !== "null");

  const allowed = (choices.length ? choices : [merged]).map((each) =>
    "const" in each ? [each.const] : listOf(each.enum),
  );
  merged.enum = allowed.every((each) => each.length) ? allowed.flat() : own.enum;
  if (parts.some((part) => part.properties)) {
    merged.type = "object";
    merged.properties = Object.assign({}, ...parts.toReversed().map((part) => part.properties));
    const inEveryChoice = listOf(choices[0]?.required).filter((name) =>
      choices.every((each) => each.required?.includes(name)),
    );
    merged.required = [...new Set([...inEveryChoice, ...[...always, own].flatMap((part) => listOf(part.required))])];
  }
  return merged;
}

function referenced(reference: string, root: Schema): Schema | undefined {
  const path = reference.split("/").slice(1);
  return path.reduce<unknown>((at, step) => (at as Record<string, unknown> | undefined)?.[step], root) as
    | Schema
    | undefined;
}
