// The blocks of reStructuredText: sections, paragraphs, lists, code, tables and directives.
import { codeBlockOf } from "../../markdown/fences.ts";
import { labelLine } from "../dialects/labels.ts";
import { dedent, indentRest } from "../indent.ts";
import { markdownTable } from "../table.ts";
import { directiveMarkdown, directiveOf, type RstConversion } from "./directives.ts";
import { inlineMarkdown, type RstDefinitions } from "./inline.ts";
import { GRID_BORDER, gridRows, SIMPLE_BORDER, simpleRows } from "./tables.ts";

/** One block's Markdown, and the index of the first line after it. */
type Converted = [markdown: string, end: number] | undefined;

const ADORNMENT = /^([!-/:-@[-`{-~])\1*$/;
const LIST_ITEM = /^(?:[-*+•]|\(?(\d{1,3}|#|[a-z])[.)])(?: +|$)/;
export const FIELD: RegExp = /^:([^:`\n]{1,80}):(?: +(.*))?$/;
const DEEPEST = 30;

export class RstBlocks implements RstConversion {
  readonly #definitions: RstDefinitions;
  /** A heading's level is set by the order in which the underline styles first appear. */
  readonly #adornments: string[] = [];
  #depth = 0;
  #language = "";

  constructor(definitions: RstDefinitions) {
    this.#definitions = definitions;
  }

  readonly inline = (text: string): string => inlineMarkdown(text, this.#definitions);

  blocks(text: string): string {
    if (this.#depth >= DEEPEST) return text;
    this.#depth++;
    const lines = text.split("\n");
    let markdown = "";
    for (let at = 0; at < lines.length; at++) {
      if (!lines[at]) continue;
      const [block, end] =
        this.#indented(lines, at) ??
        this.#explicit(lines, at) ??
        this.#table(lines, at) ??
        this.#heading(lines, at) ??
        this.#listItem(lines, at) ??
        this.#paragraph(lines, at);
      if (block) markdown += (markdown && (lines[at - 1] && /^(?:-|\d+\.) /.test(block) ? "\n" : "\n\n")) + block;
      at = end - 1;
    }
    this.#depth--;
    return markdown;
  }

  #indented(lines: string[], at: number): Converted {
    const end = endOfIndented(lines, at);
    return lines[at]?.startsWith(" ") ? [this.blocks(dedent(lines.slice(at, end).join("\n"))), end] : undefined;
  }

  /** A directive, a footnote, the target of a link, or a comment. */
  #explicit(lines: string[], at: number): Converted {
    const line = lines[at] ?? "";
    if (!/^(?:\.\.|__)(?: |$)/.test(line)) return undefined;
    // An empty comment (`..`) ends the block above it, and does not include the indented lines below.
    const end = line === ".." && !lines[at + 1] ? at + 1 : endOfIndented(lines, at + 1);
    const inside = lines.slice(at + 1, end);
    const directive = directiveOf(line, inside);
    if (directive?.name === "highlight") this.#language = directive.argument.replace(/^none$|[^\w+#-].*/, "");
    if (directive) return [directiveMarkdown(directive, this), end];
    const footnote = /^\.\. (\[[#*\w-]+\].*)/.exec(line)?.[1];
    return [footnote ? this.blocks(`${footnote}\n${dedent(inside.join("\n"))}`) : "", end];
  }

  #table(lines: string[], at: number): Converted {
    const isGrid = GRID_BORDER.test(lines[at] ?? "");
    if (!isGrid && !SIMPLE_BORDER.test(lines[at] ?? "")) return undefined;
    const isLast = (index: number): boolean =>
      isGrid ? !/^[+|]/.test(lines[index + 1] ?? "") : SIMPLE_BORDER.test(lines[index] ?? "") && !lines[index + 1];
    let last = at + Number(!isGrid);
    while (last < lines.length && !isLast(last)) last++;
    const rows = (isGrid ? gridRows : simpleRows)(lines.slice(at, last + 1));
    return [rows.length ? markdownTable(rows.map((cells) => cells.map(this.inline))) : "", last + 1];
  }

  #heading(lines: string[], at: number): Converted {
    const [first = "", second = "", third = ""] = lines.slice(at, at + 3);
    const hasOverline =
      first.length > 1 && ADORNMENT.test(first) && !!second && third[0] === first[0] && ADORNMENT.test(third);
    const isUnderlined = ADORNMENT.test(second) && second.length >= Math.min(first.length, 3);
    if (!hasOverline && !isUnderlined)
      return ADORNMENT.test(first) && first.length > 3 && !second ? ["---", at + 1] : undefined;
    const style = hasOverline ? first.slice(0, 2) : second.charAt(0);
    if (!this.#adornments.includes(style)) this.#adornments.push(style);
    const marks = "#".repeat(Math.min(6, this.#adornments.indexOf(style) + 1));
    return [`${marks} ${this.inline((hasOverline ? second : first).trim())}`, at + (hasOverline ? 3 : 2)];
  }

  /** A field, such as `:param name: words`, becomes a list item too. */
  #listItem(lines: string[], at: number): Converted {
    const line = lines[at] ?? "";
    const [written, number] = LIST_ITEM.exec(line) ?? [];
    const [, field, value = ""] = FIELD.exec(line) ?? [];
    if (!written && !field) return undefined;
    const end = endOfIndented(lines, at + 1);
    const below = lines.slice(at + 1, end).join("\n");
    const text = written
      ? dedent(`${" ".repeat(written.length)}${line.slice(written.length)}\n${below}`)
      : `${labelLine(field ?? "")} ${value}\n${below.startsWith("\n") ? "\n" : ""}${dedent(below)}`;
    const marker = number ? `${Number(number) || 1}. ` : "- ";
    return [marker + indentRest(this.blocks(text), " ".repeat(marker.length)), end];
  }

  #paragraph(lines: string[], at: number): NonNullable<Converted> {
    let end = at + 1;
    while (lines[end] && !lines[end]?.startsWith(" ")) end++;
    const text = lines.slice(at, end).join("\n");
    if (text.startsWith(">>> ")) {
      while (lines[end]) end++;
      return [codeBlockOf(lines.slice(at, end).join("\n"), "python"), end];
    }
    const after = endOfIndented(lines, end);
    const words = (written: string): string =>
      this.inline(written.replace(/^\| ?(?!\S+\|)/gm, "")).replace(/^(?=#|~~~|>)/gm, "\\");
    const below = (): string => dedent(lines.slice(end, after).join("\n"));
    if (text.endsWith("::")) {
      const lead = words(text.replace(/(?:^|\s)::$/, "").replace(/::$/, ":"));
      return [[lead, after > end ? codeBlockOf(below(), this.#language) : ""].filter(Boolean).join("\n\n"), after];
    }
    const isTerm = end === at + 1 && lines[end];
    return isTerm ? [`${labelLine(words(text))}\n${this.blocks(below())}`, after] : [words(text), end];
  }
}

/** The index after the last of the indented lines that start at `start`. There may be blank lines between them. */
export function endOfIndented(lines: string[], start: number, indent = " "): number {
  let end = start;
  for (let at = start; at < lines.length && (!lines[at] || lines[at]?.startsWith(indent)); at++) {
    if (lines[at]) end = at + 1;
  }
  return end;
}
