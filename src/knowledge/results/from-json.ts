import type { Item } from "../item.ts";
import { inSection, isProse, itemFrom, type NamedValue, roleOf } from "./record.ts";

export type JsonObject = Record<string, unknown>;

/** The deepest nesting at which a list of results is looked for. */
const DEEPEST = 4;
const LONGEST_REMARK = 200;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Finds JSON that fills the text, except for a code fence or a short remark around it. Also reads one object per line.
 */
export function jsonIn(text: string): { data: unknown; remark: string } | undefined {
  const start = text.search(/^[[{]/m);
  const end = Math.max(text.lastIndexOf("]"), text.lastIndexOf("}")) + 1;
  if (start < 0 || start > LONGEST_REMARK || text.length - end > LONGEST_REMARK) return undefined;
  const candidate = text.slice(start, end);
  const oneALine = () => parsed(`[${candidate.replace(/(?<=\})\n+(?=\{)/g, ",")}]`);
  const data = parsed(candidate) ?? (candidate.startsWith("{") ? oneALine() : undefined);
  return data ? { data, remark: `${text.slice(0, start)}\n${text.slice(end)}`.replace(/^```\w*$/gm, "") } : undefined;
}

/** Every value at any depth, under the name of the nearest key. */
export function leavesOf(value: unknown, name = ""): NamedValue[] {
  if (Array.isArray(value)) return value.flatMap((each) => leavesOf(each, name));
  return isObject(value) ? Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, key)) : [[name, value]];
}

export function itemFromJson(value: unknown, mayBeUntitled = false): Item | undefined {
  if (typeof value === "string") return itemFrom({ title: value });
  return isObject(value) ? itemFrom(valuesOf(value), mayBeUntitled) : undefined;
}

/** An item's own values come first. Those of a wrapper, as in `{score, document: {title}}`, count as its own too. */
function valuesOf(record: JsonObject): NamedValue[] {
  const isWrapper = ([name, inner]: NamedValue) => isObject(inner) && !roleOf(name);
  const own = Object.entries(record).filter((entry) => !isWrapper(entry));
  const wrappers = Object.entries(record).filter(isWrapper);
  return [...own.flatMap(flattened), ...wrappers.flatMap(([, inner]) => valuesOf(inner as JsonObject))];
}

/** A nested object, as in `author: {name, bio}`, gives one value under the outer name, and all its prose. */
function flattened([name, value]: NamedValue): NamedValue[] {
  const members = [value].flat();
  if (!members.some(isObject)) return [[name, members.join(members.some((each) => isProse(`${each}`)) ? "\n" : ", ")]];
  return members.flatMap((member): NamedValue[] => {
    if (!isObject(member)) return [[name, member]];
    const section = name === "sections" ? itemFromJson(member) : undefined;
    if (section) return [["markdown", `## ${section.title}\n\n${section.body}`]];
    const short = roleOf(name) === "url" ? (member.url ?? member.href) : (member.name ?? member.title);
    const prose = leavesOf(member).filter(([, text]) => text !== short && typeof text === "string" && isProse(text));
    const isAside = roleOf(name) === "detail" || (roleOf(name) === "url" && short);
    return [[name, short], ...prose.map(([, text]): NamedValue => [isAside ? "topics" : "", text])];
  });
}

/** Reads an article, however many wrappers are around it. A short message, such as an error, is not an article. */
export function documentFromJson(value: unknown, slug: string): Item | undefined {
  if (Array.isArray(value)) {
    const [first, ...rest] = value.flatMap((part) => documentFromJson(part, slug) ?? []);
    const sections = rest.map(({ title, body }) =>
      title === first?.title || title === slug ? body : `## ${title}\n\n${body}`,
    );
    return first && { ...first, body: [first.body, ...sections].join("\n\n") };
  }
  if (!isObject(value)) return undefined;
  const own = itemFromJson(value) ?? itemFromJson({ ...value, slug });
  const hasText = leavesOf(value).some(([name]) => ["body", "summary", "code"].includes(roleOf(name) ?? ""));
  return own?.body && (hasText || own.body.length > LONGEST_REMARK) ? own : undefined;
}

/** The items of a list of results. Returns [] if the list is empty, and undefined if the value is not such a list. */
export function itemsFromJson(value: unknown, depth = 0): Item[] | undefined {
  if (depth > DEEPEST) return undefined;
  if (Array.isArray(value)) {
    const items = value.flatMap((each) => (isObject(each) && groupIn(each, depth)) || itemFromJson(each, true) || []);
    return items.length || !value.length ? items : undefined;
  }
  if (!isObject(value)) return undefined;

  const own = itemFrom(value);
  const lists = Object.entries(value).flatMap(([name, given]) => {
    if (name === "errors") return [];
    const inner = name === "categories" && isObject(given) ? Object.entries(given).map(keyedCategory) : given;
    // In an object with a title, a list of strings is its tags, and not a list of results.
    if (own && !(Array.isArray(inner) && inner.every(isObject) && (inner.length || !own.body))) return [];
    const items = itemsFromJson(inner, depth + 1);
    if (!items) return [];
    // A server may put the query's words, filters or category next to the results. Those lists are not results.
    const mayBeAside = Array.isArray(inner)
      ? !inner.every(isObject)
      : roleOf(name) || (items.length > 0 && !items.some((item) => item.url || item.body));
    return [{ name, items, mayBeAside }];
  });
  const best = lists.some((list) => !list.mayBeAside) ? lists.filter((list) => !list.mayBeAside) : lists;
  if (best.length) {
    return best.flatMap(({ name, items }) => {
      const section = typeof value.library === "string" ? value.library : best.length > 1 && name;
      return section ? inSection(section, items) : items;
    });
  }
  return own ? [itemFromJson(value) ?? own] : countedNames(value, depth);
}

/** `{name: "Tips", items: [...]}` inside a list is a heading, not an item. */
function groupIn(value: JsonObject, depth: number): Item[] | undefined {
  const list = value.items ?? value.results ?? value.resources ?? value.entries ?? value.articles ?? value.releases;
  const members = Array.isArray(list) ? itemsFromJson(list, depth + 1) : undefined;
  const section = members && itemFrom({ ...value, label: value.label ?? value.category })?.title;
  return members && section ? inSection(section, members) : members;
}

function keyedCategory([slug, about]: NamedValue): JsonObject {
  if (Array.isArray(about)) return { title: slug, items: about };
  return { slug, ...(isObject(about) ? about : typeof about === "string" && { description: about }) };
}

/** Categories may come as `{tips: 12, releases: 7}`. */
function countedNames(value: JsonObject, depth: number): Item[] | undefined {
  const names = Object.keys(value);
  const counts = Object.values(value).every((count) => typeof count === "number");
  const aboutPaging = names.some((name) => /total|count|page|limit|offset|took/i.test(name));
  return depth <= 1 && names.length > 1 && counts && !aboutPaging
    ? names.flatMap((name) => itemFromJson(name) ?? [])
    : undefined;
}

export function cursorIn(value: unknown): string | undefined {
  if (!isObject(value)) return undefined;
  const entries = [value, ...Object.values(value).filter(isObject)].flatMap(Object.entries);
  return entries.find(
    ([name, cursor]) => /^next_?(cursor|page_?token)?$/i.test(name) && typeof cursor === "string",
  )?.[1];
}
