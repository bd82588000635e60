import { anyOf, inOrder } from "../common/patterns.ts";
import { clip } from "../common/text.ts";
import { KnowledgeError } from "./errors.ts";
import type { Tool } from "./protocol.ts";
import { type Schema, simplified } from "./schemas.ts";

/** An argument of a tool, which may sit inside an object. */
export interface Argument {
  path: string[];
  schema: Schema;
  required: boolean;
}

/** The role of each of a tool's arguments. Dove Letter publishes its tools' names, but not their arguments. */
export interface ArgumentRoles {
  text?: Argument;
  limit?: Argument;
  cursor?: Argument;
  offset?: Argument;
  page?: Argument;
  /** Set for a list that can be asked for newest first. A search keeps its order of relevance. */
  order?: Argument;
  /** Required arguments with none of those meanings. */
  others: Argument[];
}

export interface ArgumentValues {
  text?: string;
  limit?: number;
  cursor?: string;
  offset?: number;
  /** Counted from 0. */
  page?: number;
}

const TEXT_NAMES = /query|^q$|search|question|topic|subject|keyword|term|(?<!con)text|concept|phrase|pattern/i;
const OWN_TEXT_NAMES: Record<string, RegExp> = {
  get_article: /slug|^id$|article|name|title/i,
  get_issue: /slug|^id$|issue/i,
  browse_category: /categor|section|^name$|^type$|slug/i,
  check_library_updates: /librar|^lib|package|artifact|^name$/i,
};
const LIMIT_NAMES = inOrder(
  "i",
  /^(?!min|.*(?:len|char|token|snippet|_age|day|week|month|depth|distance|score|threshold))/, // max_chars limits something else
  /.*(?:limit|count|size|per_?page|results)|max|top|num|[nk]$|take$|first$/, // pageSize, top_k
);
const NOT_A_SUBJECT = anyOf(
  "i",
  /cursor|token|sort|order/, // how to page
  /since|after|before|date|lang(?:uage)?$|locale|level|difficulty/, // a filter
  /format|depth|detail|context|mode$|search_?type/, // how to answer
);
/** Some servers want the subject twice, or ask why they are called. These arguments get the question too. */
const SECOND_TEXT_NAMES = /(?:query|question|topic|subject|keywords?|terms?|text|intent|reason|purpose|goal)$/i;
/** Arguments that choose which documents are searched. Dove must not guess by taking the first choice. */
const SCOPE_NAMES = /lang|repo|project|product|librar|version|framework|platform|site|index|collection/i;

const LISTS = /browse_category|list_articles|check_library_updates/;

const newestIn = ({ enum: choices }: Schema): unknown =>
  choices?.find((choice) => /newest|recent|latest|date.?desc/i.test(String(choice)));
const nameOf = (field: Argument): string => field.path.at(-1) ?? "";
const isNumber = ({ schema }: Argument): boolean => schema.type === "integer" || schema.type === "number";

function fieldsOf(schema: Schema, root: Schema, path: string[] = [], required = true): Argument[] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, each]) => {
    const inner = simplified(each, root);
    const field = {
      path: [...path, name],
      schema: inner,
      required: required && Boolean(schema.required?.includes(name)),
    };
    if (inner.properties && path.length < 2) return fieldsOf(inner, root, field.path, field.required);
    return inner.type === "array"
      ? { ...field, schema: { ...inner, enum: simplified(inner.items, root).enum } }
      : field;
  });
}

export function matchArguments({ name, inputSchema }: Tool): ArgumentRoles {
  const fields = fieldsOf(simplified(inputSchema, inputSchema), inputSchema);
  const named = (pattern: RegExp, among: Argument[]) => among.find((field) => pattern.test(nameOf(field)));
  const numbers = fields.filter(isNumber);
  const cursor = named(/cursor|page_?token/i, fields);
  const offset = named(/^(offset|skip|start|from)$/i, numbers);
  const page = named(/^page(_?(number|index))?$/i, numbers);
  const limit = named(
    LIMIT_NAMES,
    fields.filter((field) => field !== page && isNumber(field)),
  );

  const likelihood = (field: Argument) =>
    (OWN_TEXT_NAMES[name]?.test(nameOf(field)) ? 8 : 0) +
    (!OWN_TEXT_NAMES[name] && /query$|^q$/i.test(nameOf(field)) ? 6 : 0) +
    (TEXT_NAMES.test(nameOf(field)) ? 4 : 0) +
    (/tag/i.test(nameOf(field)) ? 1 : 0) +
    (field.required ? 5 : 0) +
    (field.schema.enum ? 0 : 2) -
    (NOT_A_SUBJECT.test(nameOf(field)) ? 7 : 0);
  const isNumericId = (field: Argument) => isNumber(field) && field.required && /(?:^|_)id$|Id$/.test(nameOf(field));
  const [text] = fields
    .filter(
      (field) =>
        field !== cursor &&
        (["string", "array", undefined].includes(field.schema.type as string) || isNumericId(field)) &&
        likelihood(field) >= 0,
    )
    .toSorted((a, b) => likelihood(b) - likelihood(a));

  const order = named(/sort|order/i, LISTS.test(name) ? fields.filter(({ schema }) => newestIn(schema)) : []);
  const known = [text, limit, cursor, offset, page, order];
  return {
    text,
    limit,
    cursor,
    offset,
    page,
    order,
    others: fields.filter((field) => field.required && !known.includes(field)),
  };
}

const takesQuestion = (field: Argument): boolean =>
  !field.schema.enum && field.schema.type === "string" && SECOND_TEXT_NAMES.test(nameOf(field));

/** The required arguments whose value Dove can't know, such as a repository's name. */
export function unknownArguments({ others }: ArgumentRoles): Argument[] {
  return others.filter((field) => {
    const { type, enum: choices, default: usual } = field.schema;
    if (usual != null || takesQuestion(field)) return false;
    if (choices) return choices.length > 1 && SCOPE_NAMES.test(nameOf(field)) && widestOf(choices) === undefined;
    return ["string", "array", undefined].includes(type as string);
  });
}

const widestOf = (choices: unknown[] = []): unknown =>
  choices.find((choice) => /^(?:all|any|en|latest)$/i.test(String(choice)));

export function fillArguments(match: ArgumentRoles, wanted: ArgumentValues): Record<string, unknown> {
  const unknown = unknownArguments(match).map(nameOf);
  if (unknown.length) {
    const message = `The knowledge server needs a value for "${unknown.join('" and "')}" here, which Dove can't know.`;
    throw new KnowledgeError("declined", message, `it needs ${unknown.join(", ")}`);
  }
  const input: Record<string, unknown> = {};
  const set = (field: Argument | undefined, value: (schema: Schema) => unknown) => {
    const filled = field && (value(field.schema) ?? (field.required ? fallback(field.schema) : undefined));
    if (!field || filled === undefined) return;
    let parent = input;
    for (const step of field.path.slice(0, -1)) {
      parent[step] ??= {};
      parent = parent[step] as Record<string, unknown>;
    }
    parent[nameOf(field)] = filled;
  };
  set(match.text, (schema) => (wanted.text ? textFor(schema, wanted.text) : undefined));
  set(match.limit, (schema) => wanted.limit && withinBounds(schema, wanted.limit));
  set(match.cursor, () => wanted.cursor);
  set(match.offset, () => wanted.offset || (match.offset?.required ? 0 : undefined));
  set(match.page, (schema) => (wanted.page ? wanted.page + Number(schema.default ?? schema.minimum ?? 1) : undefined));
  set(match.order, newestIn);
  for (const field of match.others) {
    set(field, (schema) => (takesQuestion(field) && wanted.text ? textFor(schema, wanted.text) : undefined));
  }
  return input;
}

function textFor(schema: Schema, text: string): unknown {
  if (schema.type === "integer" || schema.type === "number") {
    if (/^\d+$/.test(text)) return Number(text);
    throw new KnowledgeError("declined", "The knowledge server takes a number here.");
  }
  const value = schema.enum ? choiceFor(schema.enum.map(String), text) : clip(text, schema.maxLength ?? text.length);
  return schema.type === "array" ? [value] : value;
}

/** A name without case, punctuation or a plural's s. */
export const bare = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]|(?<=...)s$/gu, "");

/**
 * The choice that equals the text, ignoring case, plural and punctuation.
 * Failing that, the one nearest in length that contains the text or is contained in it.
 */
export function closestChoice(choices: string[], text: string): string | undefined {
  if (choices.includes(text)) return text;
  const wanted = bare(text);
  const gap = (choice: string) => Math.abs(bare(choice).length - wanted.length);
  const alike = choices.filter((choice) => wanted && (bare(choice).includes(wanted) || wanted.includes(bare(choice))));
  return alike.toSorted((a, b) => gap(a) - gap(b))[0];
}

function choiceFor(choices: string[], text: string): string {
  const found = closestChoice(choices, text);
  if (found) return found;
  throw new KnowledgeError(
    "declined",
    `The knowledge server takes one of these here: ${clip(choices.join(", "), 600)}.`,
  );
}

function withinBounds(schema: Schema, wanted: number): number {
  const choices = schema.enum?.map(Number).toSorted((a, b) => a - b);
  if (choices?.length) return choices.find((choice) => choice >= wanted) ?? Math.max(...choices);
  // A server that names no maximum may still have one, and its default is the only hint.
  const most = schema.maximum ?? (schema.exclusiveMaximum ?? Math.max(Number(schema.default) || 0, 50) + 1) - 1;
  return Math.max(schema.minimum ?? (schema.exclusiveMinimum ?? 0) + 1, Math.min(wanted, most));
}

/** For a required argument that the asker gave nothing for: the value that narrows the result least. */
function fallback(schema: Schema): unknown {
  if (schema.default !== undefined && schema.default !== null) return schema.default;
  if (schema.type === "integer" || schema.type === "number") return withinBounds(schema, 1);
  if (schema.type === "boolean") return false;
  if (schema.type === "object") return {};
  const value = widestOf(schema.enum) ?? schema.enum?.[0] ?? "all";
  return schema.type === "array" ? [value] : value;
}
