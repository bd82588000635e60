// Reads a tool's result, whatever form its server gives it. All of its prose ends up in an item or in `text`.
import { type Item, isIdentified } from "../item.ts";
import type { ToolResult } from "../protocol.ts";
import { documentFromMarkdown } from "./article.ts";
import { cursorIn, documentFromJson, isObject, itemFromJson, itemsFromJson, jsonIn, leavesOf } from "./from-json.ts";
import { itemsFromMarkdown } from "./from-markdown.ts";
import { itemsFromTags } from "./from-tags.ts";
import { leftoverOf } from "./leftover.ts";
import { isProse } from "./record.ts";
import { isEmptyHanded } from "./verdicts.ts";

export interface Findings {
  items: Item[];
  /** The text that is in no item. If there is no text and no item, the server found nothing. */
  text: string;
  /** How the result was written, for `dove doctor`. */
  form: "structured content" | "JSON in text" | "tags" | "Markdown" | "plain text";
  cursor?: string;
}

const LONGEST_CAPTION = 30;
const LONGEST_APOLOGY = 400;
const NOTHING: Findings = { items: [], text: "", form: "plain text" };

interface Contents {
  /** The text of each content block. */
  blocks: string[];
  /** The structured content, or else the JSON that the blocks hold. */
  data: unknown;
  /** What the blocks hold besides JSON. */
  writing: string;
  form: Findings["form"];
}

function contentsOf({ content, structuredContent: structured }: ToolResult): Contents {
  const values = isObject(structured) ? Object.values(structured) : [];
  // Some servers wrap a text as `{result: "…"}`, which is no more structured than the text.
  const wrapped = values.length === 1 && typeof values[0] === "string" ? values[0] : undefined;
  const texts = content.map((block) => (isObject(block.resource) ? block.resource.text : block.text));
  const blocks = [...new Set([...texts, wrapped])].flatMap((text) => (typeof text === "string" && text.trim()) || []);
  const json = blocks.map(jsonIn);
  const writing = blocks.map((block, index) => json[index]?.remark ?? block).join("\n\n");
  if (structured && wrapped === undefined) return { blocks, data: structured, writing, form: "structured content" };
  const found = json.flatMap((each) => (each ? [each.data] : []));
  return { blocks, data: found.length > 1 ? found.flat() : found[0], writing, form: "JSON in text" };
}

/** Whether a short text beside an empty list only says that nothing was found. */
const isApology = (text: string): boolean =>
  text.length < LONGEST_APOLOGY && /\b(?:no|not|nothing|none|empty|zero|0|try)\b|n.t\b/i.test(text);

function proseIn(data: unknown, isEmptyList = false): string[] {
  const isAdvice = (name: string, text: string) =>
    /hint|suggestion/i.test(name) || (name === "message" && isApology(text));
  return leavesOf(data).flatMap(([name, value]) =>
    typeof value === "string" && isProse(value) && !(isEmptyList && isAdvice(name, value)) ? value : [],
  );
}

/** `asked` holds the texts that were sent to the tool. */
export function readListing(result: ToolResult, asked: string[] = []): Findings {
  const { blocks, data, writing, form } = contentsOf(result);
  const listed = result.isError ? undefined : itemsFromJson(data);
  // A few words beside a list are its caption, such as "3 pages found".
  const isCaption = listed && (writing.length < LONGEST_CAPTION || (!listed.length && isApology(writing)));
  const all = [isCaption ? "" : writing, ...proseIn(data, listed?.length === 0)].join("\n\n");
  if (listed?.length) {
    const items = withTextBeside(listed, writing);
    return { items, text: leftoverOf(all, items, asked), form, cursor: cursorIn(data) };
  }
  if (isEmptyHanded(result, data, blocks.join("\n\n"), asked)) return NOTHING;

  const tagged = itemsFromTags(writing);
  const linked = result.content.flatMap((block) => (block.type === "resource_link" && itemFromJson(block)) || []);
  const written = tagged ?? (data ? itemsFromMarkdown(writing) : itemsInBlocks(blocks));
  const items = written.length ? written : linked;
  const text = leftoverOf(all, items, asked);
  // A long answer that ends with one bullet is an answer, and no list.
  const isProseAnswer = items === written && items.length === 1 && !items[0]?.body && text.length > all.length / 2;
  if ((items.length || listed || tagged) && !isProseAnswer) {
    return { items, text, form: tagged ? "tags" : listed ? form : "Markdown" };
  }
  const values = leavesOf(data).flatMap(([name, value]) => (value == null || value === "" ? [] : `${name}: ${value}`));
  return { items: [], text: [writing, ...values].join("\n\n").trim(), form: "plain text" };
}

/** One content block is one result, unless it is a list of results itself. */
function itemsInBlocks(blocks: string[]): Item[] {
  if (blocks.length < 2) return itemsFromMarkdown(blocks.join(""));
  return blocks.flatMap((block) => {
    const listed = itemsFromMarkdown(block);
    const whole = documentFromMarkdown(block, "");
    const isList = listed.length > 1 && listed.every(isIdentified) && !isIdentified(whole);
    return !whole || isList || (listed.length === 1 && listed.every(isIdentified)) ? listed : [whole];
  });
}

/** The structured data may hold only titles and links. Each item's text is then taken from the text blocks. */
function withTextBeside(index: Item[], writing: string): Item[] {
  const written = index.some((item) => item.body) ? [] : itemsFromMarkdown(writing);
  return index.map((item) => {
    const twin = written.find(({ url, title }) => (url && item.url ? url === item.url : title === item.title));
    return twin ? { ...item, summary: twin.summary, body: twin.body } : item;
  });
}

/**
 * Whether the text says that the document was not found. A list of existing names may follow.
 * A longer text is a real page, about a "not found" error.
 */
function isMissing(text: string): boolean {
  const [first = "", ...rest] = text.split("\n");
  return (
    first.length < 200 &&
    /^[^#]{0,120}\bnot found\b/i.test(first) &&
    (text.length < 400 || rest.every((line) => /^(?:[-*•] .{0,120}|.{0,60}:|\S*)$/.test(line)))
  );
}

/** Reads the result of a tool that returns one whole document. `name` is what was asked for. */
export function readDocument(result: ToolResult, name: string): Findings {
  const { blocks, data: found, writing, form } = contentsOf(result);
  const text = blocks.join("\n\n");
  // JSON under a heading is an example in the article.
  const data = form === "JSON in text" && /^(?:#|---)/.test(text) ? undefined : found;
  const records = Array.isArray(data) ? (itemsFromJson(data) ?? []) : [];
  if (new Set(records.map(({ url }) => url)).size > 1) return readListing(result, [name]);
  const withLeftover = (item: Item, all: string, its: Findings["form"]): Findings => ({
    items: [item],
    text: leftoverOf(all, [item], [name]),
    form: its,
    cursor: cursorIn(data),
  });
  const structured = result.isError ? undefined : documentFromJson(data, name);
  // The structured data may only describe the article. Its text is then in the text blocks.
  if (structured && structured.body.length > writing.length / 2) return withLeftover(structured, writing, form);
  if (!structured && (isEmptyHanded(result, data, text, [name]) || isMissing(text))) {
    return NOTHING;
  }
  const [tagged, ...more] = text.startsWith("<") ? (itemsFromTags(text) ?? []) : [];
  if (tagged?.body && !more.length) return withLeftover(tagged, text, "tags");
  const written = documentFromMarkdown(text, name);
  if (!written || (structured && writing.length < 400))
    return structured ? withLeftover(structured, writing, form) : NOTHING;
  const described = itemFromJson([data].flat()[0]);
  const item = { ...written, ...described, summary: written.summary, body: written.body };
  return withLeftover(item, [text, ...proseIn(data)].join("\n\n"), "Markdown");
}
