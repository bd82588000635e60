import { textOf } from "../../markdown/tree.ts";
import { findFences } from "../../markdown/unfinished.ts";
import { type Item, isIdentified } from "../item.ts";
import { betweenRules } from "./from-rules.ts";
import { tableRows } from "./from-tables.ts";
import { fieldsIn, spansOf, splitFields } from "./labels.ts";
import { cut, entryStart, HEADING, isBrief, LIST_ITEM, REMARK, type TitledLines } from "./lines.ts";
import { inSection } from "./record.ts";
import { NUMBERING, readItem } from "./title-line.ts";
import { saysNothingWasFound } from "./verdicts.ts";

const BOLD_LABEL = /^(?:[-*] )?\*\*[^*:]{1,30}(?::\*\*|\*\*:) /;
/** A list without bullets, as of slugs or categories. */
const BARE_NAME = /^[a-z][\w-]*(?:$|: | \(| [—–-] )/;
const MARKED_START = /^[^\p{L}\p{N}\s]{0,4} ?(?:\*\*|\[)/u;

/** The items in a text that lists them under headings, in lists, in a table, between rules or as labelled lines. */
export function itemsFromMarkdown(markdown: string): Item[] {
  const lines = withBullets(markdown.split(/\r?\n/));
  const labelled = byTitleLabels(lines);
  if (labelled.length) return labelled;
  const byOutline = itemsIn(lines, true);
  const known = byOutline.filter(isIdentified).length;
  if (known && known === byOutline.length) return byOutline;
  // A result may quote an article, with headings of any level. Numbers or rules then show where it ends.
  const numbered = byNumbers(lines);
  if (numbered.length >= Math.max(known, 1) && (numbered.every(isIdentified) || !byOutline.length)) return numbered;
  const ruled = betweenRules(lines);
  return ruled.length > 1 && ruled.filter(isIdentified).length >= known ? ruled : byOutline;
}

function withBullets(lines: string[]): string[] {
  const isName = (line: string) => BARE_NAME.test(line) && !fieldsIn(line);
  const [first, ...rest] = lines.filter((line) => line.trim());
  const isList = rest.length > 0 && rest.every(isName) && first && (isName(first) || /^#|:$/.test(first));
  return isList ? lines.map((line) => (isName(line) ? `- ${line}` : line)) : lines;
}

/** Splits at `Title: …` lines, which mark the start of a result more reliably than headings do. */
function byTitleLabels(lines: string[]): Item[] {
  const { before, chunks } = cut(lines, (line) => (/^\**Title\**:/.test(line) ? line : undefined));
  if (before.some((line) => HEADING.test(line) && !REMARK.test(line))) return [];
  // Where labels such as `URL:` come before the first title, they come before every title.
  const labelsAtEnd = (some: string[]) => some.length - 1 - some.findLastIndex((line) => !fieldsIn(line));
  const most = labelsAtEnd(before);
  const leading = [before, ...chunks.slice(0, -1).map((chunk) => chunk.lines)].map((above) =>
    above.splice(above.length - Math.min(most, labelsAtEnd(above))),
  );
  return chunks.flatMap(({ first, lines }, at) => readItem(first, [...(leading[at] ?? []), ...lines], "heading") ?? []);
}

function byNumbers(lines: string[]): Item[] {
  const { before, chunks } = cut(lines, (line) => {
    const title = line.match(HEADING)?.[2] ?? line.match(/^(?:\[\d|Result \d+: \S).*/)?.[0];
    return title && NUMBERING.test(title) ? title : undefined;
  });
  return isBrief(before) ? chunks.flatMap((chunk) => readItem(chunk.first, chunk.lines, "heading") ?? []) : [];
}

function itemsIn(lines: string[], outermost: boolean): Item[] {
  const { inCode } = findFences(lines);
  const top = lines.reduce(
    (least, line, index) => Math.min(least, (!inCode[index] && line.match(HEADING)?.[1]?.length) || 7),
    7,
  );
  if (top === 7) return itemsWithoutHeadings(lines, outermost);
  const { before, chunks } = cut(lines, (line) => {
    const [, marks, title] = line.match(HEADING) ?? [];
    return marks?.length === top ? title : undefined;
  });
  // A listed item's own text may hold headings.
  const listedFirst = listedItems(before, false);
  if (listedFirst.some(isIdentified)) return [...listedFirst, ...chunks.flatMap((chunk) => underHeading(chunk, false))];
  const items = chunks.flatMap((chunk) => underHeading(chunk, outermost && chunks.length === 1));
  return isBrief(before) || items.some(isIdentified) ? items : [];
}

/** A heading is either one item's title, or the name of a group. */
function underHeading({ first, lines }: TitledLines, alone: boolean): Item[] {
  const { before } = cut(lines, (line) => line.match(HEADING)?.[2] ?? entryStart(line) ?? line.match(/^\|/)?.[0]);
  const own = areTitledParagraphs(first, before) ? [] : before;
  // The commonest case: a link or slug, then text with no heading, list or table in it.
  const simple = own.length === lines.length ? readItem(first, lines, "heading") : undefined;
  if (simple && isIdentified(simple)) return [simple];
  const isItem = NUMBERING.test(first) || isIdentified(readItem(first, [...own, ...labelsAtTop(lines)], "heading"));
  const members = isItem ? [] : itemsIn(lines, alone);
  const text = own.join("\n").trim();
  const isRemark = REMARK.test(first);
  const asItem = (some: string[]) => [readItem(first, some, "heading") ?? []].flat();
  const isIntroduction = isBrief(own) && !text.includes("```");
  const areItsOwnBullets = !alone && text && !members.some(isIdentified) && !lines.some((line) => HEADING.test(line));
  if (!members.length || areItsOwnBullets || !(isIntroduction || members.every(isIdentified))) {
    return !isItem && isBrief(lines) && (isRemark || saysNothingWasFound(text)) ? [] : asItem(lines);
  }
  // A guide may end with a list of links. Keep its own text as an item too.
  return [...(isIntroduction || isRemark ? [] : asItem(own)), ...(alone ? members : inGroup(first, members))];
}

/**
 * Whether a heading's first link belongs to the first of several titled paragraphs under it, and not to the heading.
 */
function areTitledParagraphs(heading: string, lines: string[]): boolean {
  const countOf = (pattern: RegExp) => lines.filter((line) => pattern.test(line)).length;
  if (countOf(/https?:/) < 2 && countOf(/slug|\bid\b/i) < 2) return false;
  const [first, second] = itemsWithoutHeadings(lines, false);
  if (!first || !second || first.title.endsWith(".") || NUMBERING.test(heading)) return false;
  const { url, slug } = readItem(heading, lines, "heading") ?? {};
  return first.url === url && first.slug === slug;
}

/** Labels that Dove does not know look like a list, but a link among them still belongs to the heading. */
function labelsAtTop(lines: string[]): string[] {
  const top = lines.join("\n").trim().split("\n\n", 1).join().split("\n");
  const labels = top.filter((line) => !/^\s/.test(line) && fieldsIn(line));
  return top.every((line) => BOLD_LABEL.test(line)) && !labels.some(entryStart) ? labels : [];
}

function inGroup(heading: string, members: Item[]): Item[] {
  return inSection(textOf(spansOf(heading)).replace(/(?: \(\d+\))?:?$/, ""), members);
}

function itemsWithoutHeadings(lines: string[], outermost: boolean): Item[] {
  const listed = listedItems(lines, outermost);
  if (listed.some(isIdentified)) return listed;
  const isMarked = (line: string) => MARKED_START.test(line) && splitFields([line]).text !== "";
  const opensParagraph = (line: string, index: number) =>
    /^\S/.test(line) && line.length < 200 && !/https?:/.test(line) && /^[-=]*$|^\s/.test(lines[index - 1] ?? "");
  // Prose has such lines too, so they begin items only where each has a link or a slug.
  for (const begins of [isMarked, opensParagraph]) {
    const { before, chunks } = cut(lines, (line, index) =>
      begins(line, index) && /\p{L}/u.test(line) ? line : undefined,
    );
    const read = chunks.map(({ first, lines }) => ({ item: readItem(first, lines, "list"), lines }));
    const items = read.flatMap(({ item }) => (item && isIdentified(item) ? item : []));
    const restAreRemarks = read.every(({ item, lines }) => isIdentified(item) || !splitFields(lines).text);
    const enough = Math.max(outermost ? 1 : 2, read.length / 2);
    if (items.length >= enough && restAreRemarks && isBrief(before)) return items;
  }
  return listed;
}

/** Plain bullets are a listing only where they are the whole result. Under a heading they are its text. */
function listedItems(given: string[], plainToo: boolean, mayNest = true): Item[] {
  const lines = given.some(entryStart)
    ? given
    : dedented(
        given,
        given.find((line) => LIST_ITEM.test(line.trim())),
      );
  const opener = lines.find(entryStart);
  if (opener === undefined) return tableRows(lines);
  // Bullets under a numbered or bold title are that item's own.
  const kind = (line: string) => (fieldsIn(line) ? "field" : line.match(/^\*\*|^\d/)?.[0].replace(/\d/, "1"));
  const { before, chunks } = cut(lines, (line) => (kind(line) === kind(opener) ? entryStart(line) : undefined));
  const items = chunks.flatMap((chunk) => underEntry(chunk, mayNest));
  const titled = chunks.every((chunk) => /^[^\p{L}\p{N}]{0,4}(\*\*|\[|`)/u.test(chunk.first));
  return items.every(isIdentified) || (isBrief(before) && (titled || plainToo || items.some(isIdentified)))
    ? items
    : [];
}

/** A bold line or a bullet is a group's name if only a list of links is under it. */
function underEntry({ first, lines: indented }: TitledLines, mayNest: boolean): Item[] {
  const lines = dedented(
    indented,
    indented.find((line) => line.trim()),
  );
  const item = readItem(first, lines, "list");
  const isBare = mayNest && LIST_ITEM.test(lines.find((line) => line.trim()) ?? "");
  const members = isBare && !isIdentified(readItem(first, [], "list")) ? listedItems(lines, false, false) : [];
  const isGroup = members.length > (isIdentified(item) ? 1 : 0) && members.every(isIdentified);
  return isGroup ? inGroup(first, members) : [item ?? []].flat();
}

function dedented(lines: string[], model = ""): string[] {
  const indent = new RegExp(`^ {0,${Math.min(4, Math.max(0, model.search(/\S/)))}}`);
  return lines.map((line) => line.replace(indent, ""));
}
