import {
  type Dialect,
  escapeMarkdown,
  fenced,
  linkTarget,
  markdownCode,
  markdownStyles,
} from "../../markdown/dialect.ts";
import { hasAddress } from "../../markdown/links.ts";

// Escapes the markup for mentions, emoji, timestamps and commands. Mentions never ping, as no message allows them.
const text = (words: string): string => escapeMarkdown(words).replace(/<(?=[@#:/]|[a-z]{1,5}:)/g, "\\<");

function link(url: string, label?: string): string {
  const address = `<${linkTarget(url)}>`;
  if (!label) return address;
  // Discord shows the raw markup when a label holds an address, an emoji or an escape.
  if (hasAddress(label)) return `${markdownCode(label)} (${address})`;
  const isPlain = text(label) === label && !/\p{Extended_Pictographic}|\p{RI}|@(?:everyone|here)/u.test(label);
  return isPlain ? `[${label}](${address})` : `${text(label)} (${address})`;
}

export const postedDialect: Dialect = {
  ...markdownStyles,
  limit: 2000,
  size: (drawn) => drawn.length,
  text,
  code: markdownCode,
  codeBlock: fenced,
  link,
  channel: (id) => `<#${id}>`,
  note: (drawn) => `-# ${drawn}`,
};

/** A private reply is an embed, which holds twice as much. */
export const privateDialect: Dialect = { ...postedDialect, limit: 4000 };
