// Tells the lines that describe an item, such as `**URL:** https://…`, from the lines of its text.
import { anyOf, inOrder } from "../../common/patterns.ts";
import { anyLink, urlsIn } from "../../markdown/links.ts";
import { hasNoMarkup, parseMarkdown } from "../../markdown/parse.ts";
import { type Span, textOf } from "../../markdown/tree.ts";
import { findFences } from "../../markdown/unfinished.ts";
import { roleOf } from "./record.ts";

/** A longer line is prose. */
const LONGEST_LINE = 4000;

const FIELD = inOrder(
  "su",
  /^(?:[-*] +)?[^\p{L}\p{N}*_]{0,4}/u, // a bullet or an emoji
  /[*_]{0,2}([A-Za-z][A-Za-z _]{0,20})[*_]{0,2}:[*_]{0,2}/, // **Label:**
  /\s+(.*)$/,
);
const ONLY_A_LINK = inOrder(
  "u",
  /^[^\p{L}\p{N}[<]{0,8}/u, // 🔗
  /(?:\p{L}[\p{L} ]{0,20}[:→*]{1,3} +)?/u, // Read more:
  /(?:<?https?:\/\/\S+|\[[^\]]{1,40}\]\(https?:\/\/\S+\))$/,
);
const DATE = /^(?:\d{4}-\d\d-\d\d|\p{Lu}\p{Ll}{2,8} \d\d?, \d{4})$/u;
const TRIVIA = anyOf(
  "i",
  /^(?:from )?(?:issue|weekly|newsletter) #?\d+$/, // From Weekly 8
  /^(?:score|relevance):? [\d.]+%?$/, // score: 0.9
  /^\d+% (?:match|relevan\w+)$/, // 92% match
  /^\d+ min(?:ute)?s? read$/, // 5 min read
);
const CATEGORY = /^[\p{L} &_-]{1,30}$/u;
/** A hint for the model, such as `Use get_article with slug "x"`. It gives the article's slug. */
const HOW_TO_READ = /^.{0,40}\bget_article\b[^"'\n]{0,30}["'`]([\w./-]{2,})["'`](?![\w`]).{0,50}$/;
/** Separators between results, and the server's hints on how to get more results. */
export const FURNITURE: RegExp = anyOf(
  "i",
  /^[-*_=]{3,}$/, // ---
  /^[-=]{3} .{1,30} [-=]{3}$/, // --- Result 2 ---
  /^(?:result|match) \d+(?: \(.{1,30}\))?:?$/, // Result 2 (score: 0.8):
  /^\W{0,6}(?:showing [\d–-]+ of \d|page \d+ of \d|and \d+ more).{0,80}$/, // Showing 2 of 40.
  /^\W{0,6}(?:\w+\W{1,4})?(?:use|call) (?:the )?`?[a-z]+_[a-z_]+\b.{0,120}$/, // Use get_article
  /^.{0,40}\bcall again with cursor\b.{0,80}$/, // There is more: call again with cursor "20".
);
const TEXT_LABEL = /^\*{0,2}(?:content|text|body|passage|markdown)\*{0,2}:\*{0,2}\s+/i;

export const withoutTextLabel = (text: string): string => text.replace(TEXT_LABEL, "");

export function spansOf(line: string): Span[] {
  if (hasNoMarkup(line)) return [{ text: line }];
  // The leading letter keeps a line that starts with "1." or "#" from being read as a block.
  const [block] = parseMarkdown(`x ${line.slice(0, LONGEST_LINE)}`, anyLink);
  const [first, ...rest] = block?.type === "prose" ? block.spans : [];
  return first ? [{ ...first, text: first.text.slice(2) }, ...rest].filter((span) => span.text) : [];
}

/** Reads one labelled value, or several on one line. Returns undefined for any other line. */
export function fieldsIn(line: string): Record<string, string> | undefined {
  const fields: Record<string, string> = {};
  for (const part of line.split(/ [|·•] /)) {
    const [, name, value = ""] = part.trim().match(FIELD) ?? [];
    if (name && roleOf(name)) {
      const isLink = /url|link|source/i.test(name);
      fields[name.toLowerCase()] = (isLink && urlsIn(value)[0]) || textOf(spansOf(value)).replace(/^"([^"]*)"$/, "$1");
    } else if (Object.keys(fields).length) fields.tags = [fields.tags, part].filter(Boolean).join(", ");
    else return undefined;
  }
  return fields;
}

/** Reads a byline, such as `Tips · Weekly 8 · 2026-01-02`. It must have a date, a score or an issue number. */
export function bylineIn(line: string): Record<string, string> | undefined {
  if (line.length > 120 || /^[-*+] +\p{L}/u.test(line)) return undefined;
  const bare = line.replace(/(?<![\p{L}\d])[*_]+|[*_]+(?![\p{L}\d])/gu, "").replace(/^[^\p{L}\d]+|\)$/gu, "");
  const facts: Record<string, string> = {};
  for (const part of bare.split(/ [|·•—–-] | \(/)) {
    if (DATE.test(part)) facts.date = part;
    else if (TRIVIA.test(part)) facts[/score|relevan|match/i.test(part) ? "score" : "issue"] = part;
    else if (CATEGORY.test(part) && !facts.category) facts[/^by /i.test(part) ? "author" : "category"] = part;
    else return undefined;
  }
  return facts.date || facts.score || facts.issue ? facts : undefined;
}

/** Reads a byline in brackets, where commas separate its parts too. */
export const asideIn = (aside: string): Record<string, string> | undefined =>
  bylineIn(aside.replace(/, (?!\d{4}\b(?!-))/g, " | "));

function factsIn(line: string): Record<string, string> | undefined {
  const slug = line.match(HOW_TO_READ)?.[1];
  if (slug) return { articleSlug: slug };
  return fieldsIn(line) ?? bylineIn(line) ?? (ONLY_A_LINK.test(line) ? { href: urlsIn(line)[0] ?? "" } : undefined);
}

/** Among known labels, an unknown one with a one-word value is a label too: `Page: guides/setup`. */
function unknownFieldIn(line: string): Record<string, string> | undefined {
  const [, name, value = ""] = line.match(FIELD) ?? [];
  return name && /^\S+$/.test(value) ? { [name]: value } : undefined;
}

export function splitFields(lines: string[]): { fields: Record<string, string>; text: string } {
  const { inCode } = findFences(lines);
  const fields: Record<string, string> = {};
  let [followsField, hasText] = [false, false];
  const hasLink = () => Object.keys(fields).some((name) => roleOf(name) === "url");
  // Once the text has begun, a title or a second link in it is the page's own content.
  const isText = (name: string) =>
    name in fields ||
    name === "question" ||
    /body|code/.test(roleOf(name) ?? "") ||
    (hasText && (roleOf(name) === "title" || (roleOf(name) === "url" && hasLink())));
  const rest = lines.filter((line, index) => {
    if (inCode[index] || line.length > LONGEST_LINE) return true;
    const found = factsIn(line.trim()) ?? (followsField ? unknownFieldIn(line) : undefined);
    followsField = found !== undefined && !Object.keys(found).some(isText);
    if (followsField) Object.assign(fields, found);
    const isFurniture = !followsField && FURNITURE.test(line.trim());
    // The line may be real content that only looks like a paging hint, so the model still gets it.
    if (isFurniture && /\b(?:use|call)\b/i.test(line)) fields.tags = [fields.tags, line].filter(Boolean).join(", ");
    hasText ||= !followsField && !isFurniture && line.trim() !== "";
    return !followsField && !isFurniture;
  });
  const text = withoutTextLabel(rest.join("\n").trim());
  // A label with nothing after it belongs to the next group of results.
  return { fields, text: text.replace(/(?:^|\n\n)(?:[\p{L} &]{1,40}:|\*\*[^*\n]{1,40}\*\* \(\d+\))$/u, "") };
}
