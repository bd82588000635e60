import {
  type Dialect,
  escapeMarkdown,
  fenced,
  linkTarget,
  markdownCode,
  markdownStyles,
  ZERO_WIDTH_SPACE,
} from "../../markdown/dialect.ts";

export function escapeEntities(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export const withoutShouts = (text: string): string =>
  text.replace(/@(?=(?:here|channel|everyone)\b)/gi, `@${ZERO_WIDTH_SPACE}`);

/** In code, Markdown shows `&lt;` literally, so entities can't be used. Only what looks like a mention is changed. */
const inertCode = (text: string): string =>
  withoutShouts(text).replace(/<(?=!(?:here|channel|everyone|group|subteam)|@[UW][A-Z\d])/g, `<${ZERO_WIDTH_SPACE}`);

const markdownText = (text: string): string => escapeMarkdown(escapeEntities(withoutShouts(text)));

/** Standard Markdown, for streams and `markdown` blocks. */
export const postedDialect: Dialect = {
  ...markdownStyles,
  // Slack allows 12,000 characters, but streams are reported to fail from about 11,000 bytes.
  limit: 8000,
  size: (drawn) => Buffer.byteLength(drawn),
  // A `!` before a link would make an image of it.
  text: (text) => markdownText(text).replace(/!$/, "\\!"),
  code: (text) => markdownCode(inertCode(text)),
  codeBlock: (text, language) => fenced(inertCode(text), language),
  link: (url, label) => `[${markdownText(label ?? url)}](${linkTarget(url)})`,
  channel: (id) => `<#${id}>`,
  note: (drawn) => `_${drawn}_`,
  linksBareDomains: true,
  hasTables: true,
};

/** mrkdwn has no escapes, so a mark that could open a style gets zero-width spaces around it. */
function mrkdwnText(text: string): string {
  return escapeEntities(withoutShouts(text))
    .replaceAll("`", "ˋ")
    .replace(/(?<![\p{L}\p{N}])[*_~](?=\S)/gu, `${ZERO_WIDTH_SPACE}$&${ZERO_WIDTH_SPACE}`);
}

/** mrkdwn, for private replies, forms and the App Home, where `markdown` blocks are not allowed. */
export const privateDialect: Dialect = {
  limit: 3000,
  size: (drawn) => drawn.length,
  text: mrkdwnText,
  code: (text) => `\`${escapeEntities(text).replaceAll("`", "ˋ")}\``,
  codeBlock: (text) => fenced(escapeEntities(text)),
  link: (url, label) => `<${escapeEntities(linkTarget(url))}${label ? `|${mrkdwnText(label)}` : ""}>`,
  channel: (id) => `<#${id}>`,
  bold: (drawn) => `*${drawn}*`,
  italic: (drawn) => `_${drawn}_`,
  strike: (drawn) => `~${drawn}~`,
  note: (drawn) => `_${drawn}_`,
  linksBareDomains: true,
  bullet: "•",
  quote: "> ",
};

/** What a person typed, without the markup that Slack puts around mentions and links. */
export function typedText(text: string): string {
  const plain = text.replace(/<((?:[@#!]|[a-z]+:)[^<>|\s]+)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) => {
    if (/^[@#!]/.test(target)) {
      const name = label?.replace(/^[@#]/, "") || (target.startsWith("!") ? target.slice(1) : "someone");
      return target.startsWith("#") ? `#${label || "channel"}` : `@${name}`;
    }
    // Slack links anything like a domain, `kotlinx.io` included, and keeps what was typed as the label.
    return label && !target.endsWith(label) ? `${label} (${target})` : (label ?? target);
  });
  return plain.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}
