import { codeBlockOf } from "./fences.ts";

/**
 * How one platform formats text.
 * The functions that get people's raw text must escape it, so that it can't become markup or a mention.
 */
export interface Dialect {
  /** The most that one message holds, as `size` counts. */
  limit: number;
  size(drawn: string): number;
  text(text: string): string;
  code(text: string): string;
  codeBlock(text: string, language: string): string;
  /** With no label, the address itself is shown. */
  link(url: string, label?: string): string;
  channel(id: string): string;
  bold(drawn: string): string;
  italic(drawn: string): string;
  strike(drawn: string): string;
  note(drawn: string): string;
  /** The platform makes a link of `example.com`, even with no `https://` before it. */
  linksBareDomains?: boolean;
  /** The platform can show Markdown tables. */
  hasTables?: boolean;
  bullet: string;
  quote: string;
}

export const ZERO_WIDTH_SPACE = "\u200b";

/** Chat platforms know only fences of three backticks, so longer runs in the code are broken up. */
export function fenced(text: string, language = ""): string {
  return codeBlockOf(text.replace(/`(?=``)/g, `\`${ZERO_WIDTH_SPACE}`), language);
}

/** An underscore inside a word is not markup, so `snake_case` is left as it is. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*~|[\]]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/^([ \t]*)([#>]|[-+=](?=[-=#\s]|$))/gm, "$1\\$2")
    .replace(/^([ \t]*\d{1,9})([.)])(?=\s|$)/gm, "$1\\$2");
}

export function markdownCode(text: string): string {
  return text.includes("`") ? `\`\` ${text.replace(/`(?=`)/g, `\`${ZERO_WIDTH_SPACE}`)} \`\`` : `\`${text}\``;
}

/** Encodes what would end a link's address early, in any dialect. */
export function linkTarget(url: string): string {
  return url.replace(/[()<>|\\`\s]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}

export const markdownStyles: Pick<Dialect, "bold" | "italic" | "strike" | "bullet" | "quote"> = {
  bold: (drawn) => `**${drawn}**`,
  italic: (drawn) => `*${drawn}*`,
  strike: (drawn) => `~~${drawn}~~`,
  bullet: "-",
  quote: "> ",
};
