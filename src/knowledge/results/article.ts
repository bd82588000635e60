import { textOf } from "../../markdown/tree.ts";
import type { Item } from "../item.ts";
import { spansOf, splitFields, withoutTextLabel } from "./labels.ts";
import { itemFrom } from "./record.ts";

/** A whole article: its first heading is the title, and the labelled lines under it describe it. */
export function documentFromMarkdown(markdown: string, fallbackTitle: string): Item | undefined {
  const [frontMatter = ""] = markdown.match(/^---\r?\n\w+:.{0,4000}?\n---/s) ?? [];
  const stated = splitFields(frontMatter.split("\n")).fields;
  const lines = markdown.slice(frontMatter.length).trim().split(/\r?\n/);
  const title = lines[0]?.match(/^#{1,6} +(\S.*)$/)?.[1];
  const rest = lines.slice(title ? 1 : 0);
  const start = rest.findIndex((line, index) => line.trim() && splitFields(rest.slice(0, index + 1)).text);
  const { fields } = splitFields(start < 0 ? rest : rest.slice(0, start));
  // The server may put a heading of its own before the article's.
  const body = start < 0 ? [] : rest.slice(rest[start] === lines[0] && title ? start + 1 : start);
  const [spans, text] = [spansOf(title ?? ""), withoutTextLabel(body.join("\n"))];
  return itemFrom({
    title: stated.name ?? fields.name ?? (textOf(spans) || fallbackTitle),
    url: spans.find((span) => span.url)?.url,
    ...stated,
    ...fields,
    text: stated.name && title ? `${lines[0]}\n\n${text}` : text,
  });
}
