// Anthropic rejects the whole request if one tool's schema is not valid JSON Schema 2020-12.
// Servers may use older drafts, or make mistakes. So each schema is rebuilt from its valid keywords.
import { isObject, type JsonObject } from "../knowledge/results/from-json.ts";

const DEEPEST = 12;
const TYPES = ["string", "number", "integer", "boolean", "object", "array", "null"];

const isText = (value: unknown): value is string => typeof value === "string";
const isCount = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 0;
const unique = <Each>(values: Each[]): Each[] | undefined => (values.length ? [...new Set(values)] : undefined);

/** The keywords that are copied unchanged, each with a test of whether its value is valid. */
const PLAIN: Record<string, (value: unknown) => boolean> = {
  title: isText,
  description: isText,
  format: isText,
  pattern: (value) => isText(value) && compiles(value),
  enum: (value) => Array.isArray(value) && value.length > 0,
  const: () => true,
  default: () => true,
  minimum: Number.isFinite,
  maximum: Number.isFinite,
  exclusiveMinimum: Number.isFinite,
  exclusiveMaximum: Number.isFinite,
  minLength: isCount,
  maxLength: isCount,
  minItems: isCount,
  maxItems: isCount,
};

function compiles(pattern: string): boolean {
  try {
    return Boolean(new RegExp(pattern, "u"));
  } catch {
    return false;
  }
}

/** Each `$ref` is replaced by its target, so that no reference can be broken. */
export function mendedSchema(schema: unknown, root: JsonObject, references: string[] = [], depth = 0): JsonObject {
  if (!isObject(schema) || depth > DEEPEST) return {};
  const { $ref, ...own } = schema;
  if (isText($ref)) {
    // A reference that is circular, or nested too deep, is not followed. The argument then accepts any value.
    const isFollowed = $ref.startsWith("#") && !references.includes($ref) && references.length < 3;
    const target = $ref
      .split("/")
      .slice(1)
      .reduce<unknown>((at, step) => (at as JsonObject | undefined)?.[step], root);
    return mendedSchema(
      { ...(isFollowed && isObject(target) && target), ...own },
      root,
      [...references, $ref],
      depth + 1,
    );
  }
  const inner = (each: unknown) => mendedSchema(each, root, references, depth + 1);
  const each = (list: unknown) => (Array.isArray(list) && list.length ? list.map(inner) : undefined);
  const types = unique([own.type].flat().filter((type) => TYPES.includes(type as string)));
  const mended = {
    ...Object.fromEntries(
      Object.entries(own).filter(([name, value]) => Object.hasOwn(PLAIN, name) && PLAIN[name]?.(value)),
    ),
    type: types?.length === 1 ? types[0] : types,
    properties: isObject(own.properties)
      ? Object.fromEntries(Object.entries(own.properties).map(([name, value]) => [name, inner(value)]))
      : undefined,
    required: Array.isArray(own.required) ? unique(own.required.filter(isText)) : undefined,
    additionalProperties: isObject(own.additionalProperties) ? inner(own.additionalProperties) : undefined,
    // Draft 7 writes a tuple as a list under `items`.
    prefixItems: each(own.prefixItems ?? own.items),
    items: isObject(own.items) ? inner(own.items) : undefined,
    anyOf: each(own.anyOf),
    oneOf: each(own.oneOf),
    allOf: each(own.allOf),
  };
  return Object.fromEntries(Object.entries(mended).filter(([, value]) => value !== undefined));
}
