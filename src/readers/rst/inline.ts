// The markup inside a paragraph of reStructuredText.
import { linkTarget } from "../../markdown/dialect.ts";
import type { ExpansionLimit } from "../expansion-limit.ts";

/** What a document defines in one place and uses in others. Names are in lower case. */
export interface RstDefinitions {
  /** `.. _name: https://…` */
  links: Map<string, string>;
  /** `.. |name| replace:: words` */
  substitutions: Map<string, string>;
  expansionLimit: ExpansionLimit;
}

const INLINE = new RegExp(
  [
    // ``code``
    "``(?<literal>[^\\s`][^]{0,1000}?)``(?!`)",
    // :func:`open`, :ref:`the guide <setup>`
    "(?<![\\w:]):(?<role>[a-z][\\w:+.-]{0,40}):`(?<content>[^`]{1,500})`",
    // `Dove <https://dove.example>`_, `a name`_
    "`(?<phrase>[^`]{1,1000})`(?<isLink>__?)?",
    // |version|
    "(?<![\\w|])\\|(?<substitution>[^\\s|][^|\\n]{0,60})\\|_{0,2}",
    // [1]_, [#note]_
    " ?\\[(?<footnote>[#*\\w-]{1,30})\\]_",
    // Dove_
    "(?<![\\w./-])(?<word>[A-Za-z][\\w.-]{0,60}?)__?(?![\\w/])",
    // A backslash and a space join two words.
    "\\\\ ",
  ].join("|"),
  "g",
);
const WITH_TARGET = /^(.*?)\s?<([^<>]+)>$/s;
/** Roles whose content is words, not code. */
const WORD_ROLES =
  /^(?:std:)?(?:ref|doc|numref|term|abbr|dfn|guilabel|menuselection|download|emphasis|strong|su[bp]|title|t|any)$/;
const NUMBERED_ROLES = /^(?:pep|rfc|issue)$/;

export function nameOf(written: string): string {
  return written.replace(/\s+/g, " ").replaceAll("`", "").trim().toLowerCase();
}

export function inlineMarkdown(text: string, { links, substitutions, expansionLimit }: RstDefinitions): string {
  const linked = (words: string, url = links.get(nameOf(words))): string => {
    const target = url?.endsWith("_") ? (links.get(nameOf(url.slice(0, -1))) ?? url) : url;
    return target?.startsWith("http") && expansionLimit.spend(target)
      ? `[${words}](${linkTarget(target.replace(/\s/g, ""))})`
      : words;
  };
  return text.replace(INLINE, (whole: string, ...rest) => {
    const { literal, role, content, phrase, isLink, substitution, footnote, word } = rest.at(-1);
    if (literal) return codeSpan(literal);
    if (role) return roleText(role, content);
    if (phrase && !isLink) return whole;
    if (phrase) {
      const [, words = phrase, url] = WITH_TARGET.exec(phrase) ?? [];
      return linked(words || url, url);
    }
    if (substitution) {
      const value = expansionLimit.spend(substitutions.get(nameOf(substitution)));
      return value === undefined ? whole : inlineMarkdown(value, { links, substitutions: new Map(), expansionLimit });
    }
    if (footnote) return /^[#*]/.test(footnote) ? "" : ` [${footnote}]`;
    return word ? (links.has(nameOf(word)) ? linked(word) : whole) : "";
  });
}

function roleText(role: string, content: string): string {
  const [, words, target] = WITH_TARGET.exec(content) ?? [];
  if (NUMBERED_ROLES.test(role)) return words || `${role === "issue" ? role : role.toUpperCase()} ${content}`;
  if (WORD_ROLES.test(role)) return words || (target ?? content).replace(/^\//, "");
  // `~` shows only the last part of a dotted name, and `!` makes no link.
  const name = content.startsWith("~")
    ? content.split(".").at(-1)
    : content.replace(/^[!.](?=\w)/, (mark) => (role === "file" ? mark : ""));
  return codeSpan((/\s</.test(content) && words) || name || content);
}

function codeSpan(code: string): string {
  const line = code.replace(/\n\s*/g, " ");
  return line.includes("`") ? `\`\` ${line} \`\`` : `\`${line}\``;
}
