// Reads results in XML-like tags. They are written for a model and seldom escaped, so an XML parser would reject them.
import { decodeXML } from "entities";
import { inOrder } from "../../common/patterns.ts";
import type { Item } from "../item.ts";
import { itemsFromMarkdown } from "./from-markdown.ts";
import { inSection, itemFrom, roleOf } from "./record.ts";

interface Tag {
  name: string;
  attributes: Record<string, string>;
  children: Tag[];
  /** The text after the children. */
  text: string;
}

const DEEPEST = 5;
const LONGEST_REMARK = 200;
/** A value may hold quotes and brackets, so it ends only where the next attribute or the tag's end follows. */
const OPENING_TAG = inOrder(
  "is",
  /^\s*<([a-z][\w-]*)/, // <result
  /(\s[^=<>]{1,80}=.{1,2000}?["'])?/, // title="A" url="B"
  /\s*(\/?)>/, // > or />
);
const ATTRIBUTE = /([\w-]{1,40})=(["'])(.*?)\2(?=\s+[\w:-]+=|$)/gs;

const unescaped = (text: string): string => text.match(/^<!\[CDATA\[(.*)\]\]>$/s)?.[1] ?? decodeXML(text);

/** The elements that a text begins with. Any later tag, such as the one in `List<T>`, is text. */
function contentOf(source: string, depth: number): Pick<Tag, "children" | "text"> {
  const children: Tag[] = [];
  let rest = source;
  while (depth < DEEPEST) {
    const [tag, name = "", listed = "", closesItself] = rest.match(OPENING_TAG) ?? [];
    const closing = closesItself ? "" : `</${name}>`;
    const end = tag ? rest.indexOf(closing, tag.length) : -1;
    if (!tag || end < 0) break;
    const pairs = [...listed.matchAll(ATTRIBUTE)].map(([, key, , value = ""]) => [key, decodeXML(value)]);
    const holdsProse = ["title", "summary", "body", "code"].includes(roleOf(name) ?? "") && !pairs.length;
    const content = contentOf(rest.slice(tag.length, end), holdsProse ? DEEPEST : depth + 1);
    children.push({ name, attributes: Object.fromEntries(pairs), ...content });
    rest = rest.slice(end + closing.length);
  }
  return { children, text: unescaped(rest.trim()) };
}

/** The parts may sit one level down, as in `<metadata>`. */
function recordOf({ attributes, children, text }: Tag): Record<string, string> {
  const wrappers = children.filter(({ name }) => !roleOf(name));
  const isOwn = ({ children }: Tag) => !children.some(({ name }) => roleOf(name) === "title");
  const parts = [...wrappers.filter(isOwn).flatMap((wrapper) => wrapper.children), ...children];
  return { text, ...attributes, ...Object.fromEntries(parts.map((part) => [part.name, part.text])) };
}

function itemsIn(element: Tag): Item[] {
  const { children, text } = element;
  const own = itemFrom(recordOf(element));
  if (own && (own.url || own.body || !children.length)) return [own];
  const members = children.filter((child) => !own || roleOf(child.name) !== "detail").flatMap(membersIn);
  if (members.length) return own ? inSection(own.title, members) : members;
  if (own) return [own];
  // A list of bare names, as of categories.
  const areNames = children.length > 1 && children.every(({ name }) => name === children[0]?.name);
  return areNames ? children.flatMap(({ text }) => itemFrom({ title: text }) ?? []) : itemsFromMarkdown(text);
}

const membersIn = (child: Tag): Item[] => (isPart(child) ? [] : itemsIn(child));
const isPart = ({ name, attributes, children }: Tag): boolean =>
  roleOf(name) !== undefined && !children.length && !Object.keys(attributes).length;

/** Returns [] if the tags are empty, and undefined if the text is not in tags. */
export function itemsFromTags(text: string): Item[] | undefined {
  const start = text.search(/^<[a-z]/im);
  if (start < 0 || start > LONGEST_REMARK || /```|^#{2,} /m.test(text.slice(0, start))) return undefined;
  const { children, text: after } = contentOf(text.slice(start), 0);
  if (!children.length || after.length > LONGEST_REMARK) return undefined;
  const items = itemsIn({ name: "", attributes: {}, children, text: "" });
  const isEmpty = start === 0 && children.every((child) => !child.text && !child.children.length);
  return items.length || isEmpty ? items : undefined;
}
