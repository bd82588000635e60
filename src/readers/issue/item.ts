// The title, link and summary of one item.
import { clip, oneLine } from "../../common/text.ts";
import { firstSentence } from "../summary.ts";
import type { IssueBlock } from "./blocks.ts";
import { SITE_NAME } from "./contents.ts";
import { leadingLink, saysNothing, subjectLinks, textInRange } from "./links.ts";

export interface IssueItem {
  title: string;
  url: string | null;
  summary: string;
  body: string;
  /** Whether it is a full article: it has code, or is long. */
  isWhole?: boolean;
  /** Whether its title was a link, even one that can't be followed from here. */
  pointsElsewhere?: boolean;
}

type ItemFields = Pick<IssueItem, "title" | "url" | "summary" | "pointsElsewhere">;

const SEPARATOR = /^\s*(?:[:：|·•,，.。]|[-–—]{1,2}(?=\s)|[–—])\s*/;
const BYLINE = /^\(?(?:by|via|from|von|par|por) .{1,60}$|^[([（].{1,40}[)\]）]$/i;
const LONGEST_SENTENCE_TITLE = 120;

/** Builds an item from the paragraph that opens it, and the blocks that follow. */
export function itemOf(opening: IssueBlock, following: IssueBlock[], body: string): IssueItem {
  const parts = fromBold(opening) ?? fromLeadingLink(opening) ?? fromProse(opening) ?? fromWords(opening.text);
  const title = withoutStop(oneLine(parts.title));
  const own = oneLine(withoutSiteName(parts.summary));
  const addsNothing = !/\p{L}/u.test(own) || withoutStop(own) === title;
  const summary = addsNothing ? firstWords(following) : (BYLINE.test(own) && firstWords(following)) || own;
  const url = parts.url ?? (parts.pointsElsewhere ? null : firstUrl(following.slice(0, 2)));
  return { ...parts, title, url, summary, body };
}

/** The first paragraph that says something, without a label such as "Description:". */
export function firstWords(blocks: IssueBlock[]): string {
  for (const block of blocks) {
    const isLink = block.links.length === 1 && saysNothing(block.text.trim());
    const isBoldLine =
      block.bold.some(({ start, end }) => end - start === block.text.length) && block !== blocks.at(-1);
    const words =
      block.type === "paragraph" && !isLink && !isBoldLine ? oneLine(block.text) : firstWords(block.children);
    if (words) return words.replace(/^(?:description|summary|tl;dr|@\S{1,30}|[^ -~]{2,4})[:：] ?/i, "");
  }
  return "";
}

export function firstUrl(blocks: IssueBlock[]): string | null {
  for (const block of blocks) {
    const url = subjectLinks(block).find((link) => link.url)?.url ?? firstUrl(block.children);
    if (url) return url;
  }
  return null;
}

/** `**Title:** summary`, with the link in either part. */
function fromBold(block: IssueBlock): ItemFields | undefined {
  const [bold] = block.bold;
  if (!bold || bold.start > 8 || /[\p{L}]/u.test(block.text.slice(0, bold.start))) return undefined;
  const rest = block.text.slice(bold.end).replace(/^\*\*/, "");
  const leading = leadingLink(block);
  // Then the bold words are only a label, or are the link itself.
  if (leading && (leading.start >= bold.end || leading.end >= bold.end - 1)) return undefined;
  const title = textInRange(block, bold);
  const isSetOff = /[:：.。!?]$/.test(title) || SEPARATOR.test(rest) || /^(\n|$)/.test(rest);
  return { title, url: firstUrl([block]), summary: isSetOff ? rest.replace(SEPARATOR, "") : block.text };
}

/** `[Title](url): summary`, or a sentence whose subject is the link. */
function fromLeadingLink(block: IssueBlock): ItemFields | undefined {
  const link = leadingLink(block);
  if (!link) return undefined;
  // A number such as SE-0328 is followed by its name in italics.
  const name = block.italic.find(({ start }) => start >= link.end && start <= link.end + 2);
  const end = /\d$/.test(textInRange(block, link)) && name ? name.end : link.end;
  const rest = block.text.slice(end);
  const goesOn = /^(?:,? (?!by |via |from )\p{Ll}| ?\p{Lo}|['’]s )/u.test(rest);
  const summary = goesOn ? block.text.slice(link.start) : rest.replace(SEPARATOR, "");
  return { title: block.text.slice(link.start, end), url: link.url, summary, pointsElsewhere: true };
}

/** A link inside a sentence. Its words make a title only where they name something. */
function fromProse(block: IssueBlock): ItemFields | undefined {
  const links = subjectLinks(block);
  const link = links.find(({ url }) => url) ?? links[0];
  if (!link) return undefined;
  const words = textInRange(block, link);
  const found = { url: link.url, pointsElsewhere: true };
  const [before, after] = [block.text.slice(0, link.start), block.text.slice(link.end)];
  // A URL or a "Read more" link that comes before or after the text, and is not part of a sentence.
  if (
    /^https?:/.test(words) ||
    (saysNothing(words) && /(?:^|[.!?:([\n|–—-])\s*$/.test(before.slice(-9)) && after.length < 3)
  ) {
    const head = before.trimEnd().replace(/ ?[-–—:：|(<[]$/, "");
    const tail = after
      .replace(/^[)>\]]/, "")
      .replace(SEPARATOR, "")
      .trim();
    if (!head) return { ...fromWords(tail || words), ...found };
    return {
      ...(tail && head.length <= LONGEST_SENTENCE_TITLE
        ? { title: head, summary: tail }
        : fromWords(`${head} ${tail}`)),
      ...found,
    };
  }
  const isName =
    !saysNothing(words) &&
    /\p{Lu}|[_\d]/u.test(words.replace(/^(An?|The) /, "")) &&
    !/^(episode|part|issue|version) \d+$/i.test(words);
  return { title: isName ? words : sentenceTitle(block.text), summary: block.text, ...found };
}

/**
 * `Title: summary` with no link to show where the title ends. A title may contain colons, as after its publisher's
 * name, so it ends at the last colon before the end of the first sentence.
 */
function fromWords(text: string): ItemFields {
  const line = oneLine(text);
  const cuts = [...line.slice(0, 200).matchAll(/: |：| [-–—] /g)].filter(
    ({ index }) => !/\p{Ll}{2}\. \p{Lu}/u.test(line.slice(0, index)),
  );
  let cut = cuts[0];
  for (const next of cuts.slice(1)) {
    const between = line.slice((cut?.index ?? 0) + (cut?.[0].length ?? 0), next.index);
    const opensSentence = !/^\p{Ll}/u.test(line.slice(next.index + next[0].length));
    if (!opensSentence || (next[0] !== cut?.[0] && next[0] !== ": ") || readsAsSentence(between)) break;
    cut = next;
  }
  if (cut) return { title: line.slice(0, cut.index), url: null, summary: line.slice(cut.index + cut[0].length) };
  const [first = "", ...others] = text.trim().split("\n");
  const isTitleLine = others.length && first.length < 50 && /^\p{Lu}/u.test(others[0] ?? "");
  return isTitleLine
    ? { title: first, url: null, summary: others.join(" ") }
    : { title: sentenceTitle(line), url: null, summary: line };
}

function readsAsSentence(words: string): boolean {
  return (
    words.length > 80 || /^(?:In this|This (?:article|post|talk|session|video|week|release|library))\b/.test(words)
  );
}

function withoutSiteName(summary: string): string {
  const lines = summary.split("\n");
  return lines.filter((line) => lines.length === 1 || !SITE_NAME.test(line.trim())).join("\n");
}

function withoutStop(words: string): string {
  return words.replace(/(?<!\.)[.:：。]$/, "");
}

function sentenceTitle(text: string): string {
  return clip(firstSentence(oneLine(text)), LONGEST_SENTENCE_TITLE);
}
