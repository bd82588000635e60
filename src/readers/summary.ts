// Titles and summaries: one line of plain text.
import { decodeHTMLStrict } from "entities/decode";
import { clip, oneLine, printable } from "../common/text.ts";
import { splitAtFences } from "../markdown/fences.ts";
import { dateLine } from "./dates.ts";

const LONGEST_TITLE = 200;
const LONGEST_SUMMARY = 240;
const LOOKED_AT = 1500;

/** Only known tags in lower case are matched, so that `List<String>` and `Flow<A>` stay. */
export const HTML_TAG =
  /<\/?(?:a|b|i|u|p|br|em|strong|span|div|img|code|kbd|tt|sub|sup|small|center|font|h[1-6]|li|ul|ol|picture|source)(?:\s[^<>]{0,500})?\/?>/g;
const LITERAL = /(`+)([^`]+)\1|\\([!-/:-@[-`{-~])/g;
const TARGET = String.raw`(?:\((?:[^()]|\([^()]*\))*\)|\[[^\][]*\])`;
const IMAGE = new RegExp(String.raw`!\[[^\][]*\]${TARGET}`, "g");
const LINK = new RegExp(String.raw`\[((?:[^\][]|\[[^\][]*\])*)\]${TARGET}`, "g");
const NOT_PROSE = new RegExp(
  [
    // Indented code
    String.raw`^(?: {4}|\t)`,
    // A heading, a table, HTML or a template
    String.raw`^\s*[#|<{]|\n(?:===|---)`,
    // [name]: https://…, or a table of contents
    String.raw`^\s*(?:\[[^\]]+\]:|[-*+] \[[^\]]*\]\(#)`,
  ].join("|"),
);
/** "**Note:**" on a line of its own, above a tab or an admonition. */
const LABEL_LINE = /^[ >]*\*\*[^*\n]+:\*\*[ \t]*(?:\n|$)/;
/** "**Note:** It needs Java 17." */
const REMARK = /^[ >]*\*\*(?:note|tip|info|important|warning|caution|in short)\b[^*\n]*(?::\*\*|\*\*:)/i;
/** "Owner: Platform team", one of the properties that Notion and Obsidian list at the top. */
const PROPERTY = /^(?:- )?\**\p{L}[\p{L} -]{0,24}\**::?\** .*[^.!?。]$/u;
/** Obsidian's tags, on a line of their own or after a sentence: "#ops #on-call". */
const TAGS = /(?:^(?:tags:)?|(?<=[.!?]))(?: ?(?<!\S)#\p{L}[\p{L}\d/_-]*,?){1,20} *$/gimu;
const SENTENCE_END = /(?<!\b(?:e\.g|i\.e|vs|etc|Mr|Ms|Dr|[A-Z]))[.!?]["”’)]?(?= [^a-z])|[。！？]/g;

/** The words of a line or a paragraph of Markdown. */
export function stripMarkup(markdown: string): string {
  const literals: string[] = [];
  const words = printable(markdown.slice(0, LOOKED_AT))
    .replace(LITERAL, (_, _ticks, code?: string, escaped?: string) => `\0${literals.push(code ?? escaped ?? "") - 1}\0`)
    .replace(IMAGE, "")
    .replace(LINK, "$1")
    .replace(/<(https?:[^\s<>]+)>/g, "$1")
    .replace(HTML_TAG, (tag) => (/^<(br|p|li|div)\b/.test(tag) ? " " : ""))
    .replace(/(\*\*|~~)(?=\S)(.+?)\1/gs, "$2")
    .replace(/(?<![\p{L}\p{N}*_])(\*|__?)(?=[^\s*_])(.+?)(?<=\S)\1(?![\p{L}\p{N}])/gsu, "$2");
  return oneLine(decodeHTMLStrict(words).replace(/\0(\d+)\0/g, (_, index) => literals[index] ?? ""));
}

export function asTitle(text: string): string {
  return clip(oneLine(printable(text.slice(0, LOOKED_AT))), LONGEST_TITLE);
}

/** As many whole sentences as fit on a line. */
export function asSummary(text: string): string {
  const line = oneLine(printable(text.slice(0, LOOKED_AT)));
  if (line.length <= LONGEST_SUMMARY) return line;
  const end = sentenceEnds(line).findLast((place) => place <= LONGEST_SUMMARY) ?? 0;
  return end > LONGEST_SUMMARY / 5 ? line.slice(0, end) : clip(line, LONGEST_SUMMARY);
}

export function firstSentence(line: string): string {
  return line.slice(0, sentenceEnds(line.slice(0, LOOKED_AT))[0]);
}

function sentenceEnds(line: string): number[] {
  return [...line.matchAll(SENTENCE_END)].map((match) => match.index + match[0].length);
}

/** The opening of a text's first real paragraph. */
export function summaryOf(markdown: string): string {
  const opening = markdown.slice(0, 8 * LOOKED_AT);
  const prose = splitAtFences(opening).filter((_, index) => index % 2 === 0);
  const paragraphs = prose
    .join("\n\n")
    .replace(/^(?:> ?)?#{1,6} .*/gm, "")
    .split(/\n[ \t]*\n/)
    .map((text) => text.replace(/^\n+/, "").trimEnd())
    .filter(Boolean);
  let fallback = "";
  for (const [index, written] of paragraphs.entries()) {
    const paragraph = written.includes("#") ? written.replace(TAGS, "").replace(/^\n+/, "") : written;
    if (NOT_PROSE.test(paragraph.slice(0, LOOKED_AT)) || isProperties(paragraph)) continue;
    const text = stripMarkup(paragraph.replace(/^[ \t]{0,8}(?:>|[-*+] |\d+\. )/gm, ""));
    if (!/[\p{L}\p{N}]/u.test(text) || dateLine(text) || isOnlyLabel(paragraph)) continue;
    const isAside =
      LABEL_LINE.test(paragraph) ||
      REMARK.test(paragraph) ||
      isOnlyLabel(paragraphs[index - 1] ?? "") ||
      /^\s*[-*+] /.test(paragraph);
    if (!isAside && (text.length > 40 || /[.!?。！？]$/.test(text))) return asSummary(text);
    fallback ||= text;
  }
  return asSummary(fallback);
}

function isOnlyLabel(paragraph: string): boolean {
  return paragraph.split("\n").every((line) => LABEL_LINE.test(line));
}

function isProperties(paragraph: string): boolean {
  const lines = paragraph.split("\n");
  const isList = lines.length > 1 || /^(?:tags|owner|status|created by|author)\b/i.test(paragraph);
  return isList && lines.filter((line) => PROPERTY.test(line.trimEnd())).length > lines.length * 0.6;
}
