// Which of a paragraph's links is the one that it is about.
import type { BlockLink, IssueBlock, TextRange } from "./blocks.ts";

const PROFILE =
  /^https?:\/\/(?:(?:www\.|mobile\.)?(?:twitter|x|github|instagram|facebook)\.com\/[^/]+|[^/]+\/(?:@[^/]+|(?:u|user|users|in|profile|people)\/[^/]+(?:\/summary)?))\/?$/;
const NAME = /^\p{Lu}[\p{Ll}.'’-]+(?: \p{L}[\p{L}.'’-]+){1,2}$/u;
const FILLERS = new Set(
  `a an the this that his her their our my it its on at of in to and now here more full new great good read learn see watch
  view listen apply click continue reading link source website site details video slides code paper article blog post posting
  job story thread tweet pdf github repo discussion proposal idea 链接 原文 这里 详情 阅读全文`.split(/\s+/),
);
/** What may come before a title: emoji, a number, tags such as [video], or a short label. */
const LEAD_IN =
  /^[^\p{L}\p{N}[(【]*(?:\d{1,3}[.、)）]\s*)?(?:[[(【][^\])】]{1,20}[\])】]\s*)*(?:[^:：.\n]{1,14}[:：]\s*)?$/u;

export function textInRange(block: IssueBlock, { start, end }: TextRange): string {
  return block.text.slice(start, end).trim();
}

/** Whether a link's words are like "here" or "read more". */
export function saysNothing(words: string): boolean {
  const parts = words.toLowerCase().match(/\p{L}+|\d{4,}|\d\.\d/gu) ?? [];
  return /^https?:\S+$/.test(words) || parts.every((part) => FILLERS.has(part));
}

/** The links that lead to something other than a person. */
export function subjectLinks(block: IssueBlock): BlockLink[] {
  return block.links.filter((link, index) => {
    if (!link.url) return true;
    const isHomePage = index < block.links.length - 1 && new URL(link.url).pathname === "/";
    const isAuthor =
      isHomePage && NAME.test(textInRange(block, link)) && /^ \p{Ll}/u.test(block.text.slice(link.end, link.end + 2));
    return !isAuthor && !PROFILE.test(link.url);
  });
}

/** The link that a paragraph opens with, where that is its title. */
export function leadingLink(block: IssueBlock | undefined): BlockLink | undefined {
  const link = block && subjectLinks(block)[0];
  if (!link || link.start > 80 || !LEAD_IN.test(block.text.slice(0, link.start))) return undefined;
  return saysNothing(textInRange(block, link)) ? undefined : link;
}

/** Whether a paragraph opens with a link that is a title: a separator follows it, and not the rest of a sentence. */
export function opensWithTitle(block: IssueBlock | undefined): boolean {
  const link = leadingLink(block);
  return link !== undefined && /^\s*(?:$|[-–—:：|(（]|by )/.test(block?.text.slice(link.end, link.end + 9) ?? "");
}

/** Whether a block is one link and nothing else, except perhaps its site's name in brackets. */
export function isOnlyLink(block: IssueBlock | undefined): boolean {
  const link = block && subjectLinks(block)[0];
  return !!link && link.start < 4 && /^\W*(?:\(.*\))?$/.test(block.text.slice(link.end).trim());
}

/** Whether a block is one link and fewer than 16 other characters. */
export function isLoneLink(block: IssueBlock): boolean {
  const [link] = subjectLinks(block);
  if (!link || block.text.length - (link.end - link.start) >= 16) return false;
  return LEAD_IN.test(block.text.slice(0, link.start));
}
