import type { Token } from "markdown-it";
import { oneLine } from "../common/text.ts";
import { type LinkPolicy, noLinks, webUrl } from "./links.ts";
import { DEEPEST, tokensOf } from "./tokens.ts";
import { type Block, type Prose, paragraph, proseOf, type Span, type Table } from "./tree.ts";

const STYLES: Record<string, "bold" | "italic" | "strike"> = { strong: "bold", em: "italic", s: "strike" };

/** A link that the policy refuses keeps its words and loses its address. */
export function parseMarkdown(source: string, mayLink: LinkPolicy = noLinks): Block[] {
  const tokens = tokensOf(source);
  // The parser drops whatever is nested deeper than this, so such a text is shown as it was written.
  if (tokens.some((token) => token.level >= DEEPEST - 1)) return source.split(/\n\s*\n/).map((text) => paragraph(text));
  const blocks: Block[] = [];
  const lists: { next: Prose["marker"] }[] = [];
  let marker: Prose["marker"];
  let role: Prose["role"];
  let quotes = 0;
  let table: Table | undefined;

  for (const token of tokens) {
    switch (token.type) {
      case "bullet_list_open":
        lists.push({ next: "bullet" });
        break;
      case "ordered_list_open":
        lists.push({ next: Number(token.attrGet("start") ?? 1) });
        break;
      case "bullet_list_close":
      case "ordered_list_close":
        lists.pop();
        marker = undefined;
        break;
      case "list_item_open": {
        const list = lists.at(-1);
        marker = list?.next;
        if (typeof list?.next === "number") list.next++;
        break;
      }
      case "blockquote_open":
      case "blockquote_close":
        quotes += token.nesting;
        break;
      case "heading_open":
      case "heading_close":
        role = token.nesting > 0 ? "heading" : undefined;
        break;
      case "table_open":
        table = { type: "table", rows: [] };
        blocks.push(table);
        break;
      case "tr_open":
        table?.rows.push([]);
        break;
      case "table_close":
        table = undefined;
        break;
      case "fence":
      case "code_block":
        // A code block can't have a list number, so the number gets its own line.
        // Otherwise the list would seem to skip one.
        if (typeof marker === "number") blocks.push(paragraph(`${marker}.`));
        marker = undefined;
        blocks.push({ type: "code", text: token.content, language: token.info.trim().match(/^[\w+#-]{1,20}/)?.[0] });
        break;
      case "inline": {
        const spans = spansOf(token.children ?? [], mayLink);
        const indented = lists.length > (marker === undefined ? 0 : 1);
        if (table) table.rows.at(-1)?.push(spans);
        else blocks.push({ type: "prose", spans, role, marker, indented, quoted: quotes > 0 });
        marker = undefined;
      }
    }
  }
  return blocks;
}

function spansOf(tokens: Token[], mayLink: LinkPolicy): Span[] {
  const spans: Span[] = [];
  const open = { bold: 0, italic: 0, strike: 0 };
  let url: string | undefined;
  const allowed = (address: unknown) => [webUrl(String(address))].find((each) => each && mayLink(each));
  const add = (text: string, more?: Partial<Span>) =>
    spans.push({ text, bold: open.bold > 0, italic: open.italic > 0, strike: open.strike > 0, url, ...more });

  for (const token of tokens) {
    const style = STYLES[token.tag];
    if (style) open[style] += token.nesting;
    else if (token.tag === "a") url = token.nesting > 0 ? allowed(token.attrGet("href")) : undefined;
    else if (token.type === "image") add(token.content, { url: url ?? allowed(token.attrGet("src")) });
    else if (token.type === "code_inline") add(token.content, { code: !url });
    else add(token.type.endsWith("break") ? "\n" : token.content);
  }
  return spans;
}

/** Makes outside text safe to put in one of Dove's own Markdown sentences. */
export function literal(text: string): string {
  return oneLine(text).replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

/** A text's words on one line, without its markup. */
export function plainText(markdown: string): string {
  return oneLine(hasNoMarkup(markdown) ? markdown : proseOf(parseMarkdown(markdown)));
}

/** One line of plain words, which parsing would not change. */
export function hasNoMarkup(text: string): boolean {
  return /^\p{L}[\p{L}\p{N} ,.;'"?!()-]*$/u.test(text) && !text.endsWith(" ");
}
