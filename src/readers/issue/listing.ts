// The items of a section that lists them, as list items or as paragraphs.
import { trimLines } from "../markup.ts";
import type { IssueBlock } from "./blocks.ts";
import { type IssueItem, itemOf } from "./item.ts";
import { isLoneLink, leadingLink, opensWithTitle, subjectLinks } from "./links.ts";
import { NUMBERED } from "./outline.ts";

/** An item's first paragraph, the blocks that follow it, and the Markdown of them all. */
interface ItemBlocks {
  opening: IssueBlock;
  following: IssueBlock[];
  sources: string[];
}

/** What a newsletter says about itself. */
const HOUSEKEEPING =
  /^(?:thanks? (?:to|you)|please (?!see)|if you|are you an?|want to|let us know|follow us|discuss on|like what you see|got a|do you)|\b(?:unsubscribe|subscribe (?:to|here|now)|sponsored by|edited by|in your browser|your (?:subscription|email preferences))\b|欢迎投稿|订阅/i;
/** Link texts that invite the reader to do something, and so are not an item's title. */
const INVITATION =
  /^(?:please|let us|(?:un)?subscribe(?! (?:to|from) \w+ \w+)|(?:un)?subscribe .*\b(?:weekly|newsletter|letter|digest|our|this|list)\b|discuss on|view |\w+ your (?:subscription|email preferences))/i;
const TO_OWN_HEADING = /^\[[^\]]*\]\(#/;
const NOTHING_NEW = /^(?:No|None|Nothing) .{0,100}this (?:week|month|time)\.?$/;
const LABEL = /^[^:：\n]{1,14}[:：]/;

export function itemsIn(blocks: IssueBlock[]): IssueItem[] {
  // Next to a list of links, one or two paragraphs are its introduction or its ending, and not items.
  const linked = blocks.filter((block) => subjectLinks(block).length && !isHousekeeping(block));
  const hasList = blocks.some(isLinkList) && linked.length <= 2;
  const isBare = !blocks.some((block) => block.type === "list" || hasLink(block));
  const groups: ItemBlocks[] = [];
  let current: ItemBlocks | undefined;
  for (const block of blocks) {
    if (block.type === "list" && (isLinkList(block) || !current)) {
      for (const group of groupsOfList(block)) groups.push(group);
      current = undefined;
    } else if (isHousekeeping(block)) {
      current = undefined;
    } else if (block.type === "paragraph" && (isBare ? isCaptioned(block) : opensItem(block, current, hasList))) {
      current = { opening: block, following: [], sources: [block.source()] };
      groups.push(current);
    } else {
      current?.following.push(block);
      current?.sources.push(block.source());
    }
  }
  return groups.map(({ opening, following, sources }) => itemOf(opening, following, sources.join("\n\n")));
}

/** Whether at least a third of a list's items have a link. */
export function isLinkList(block: IssueBlock): boolean {
  return block.type === "list" && block.children.filter(hasLink).length >= block.children.length / 3;
}

export function hasLink(block: IssueBlock): boolean {
  return subjectLinks(block).length > 0 || block.children.some(hasLink);
}

export function isHousekeeping(block: IssueBlock): boolean {
  if (block.type !== "paragraph") return false;
  const text = block.text.trim();
  const isAside = block.italic.some(({ start, end }) => end - start >= text.length - 1) && !leadingLink(block);
  const isTitle = leadingLink(block) && !INVITATION.test(text);
  return isAside || NOTHING_NEW.test(text) || (!isTitle && text.length < 400 && HOUSEKEEPING.test(text));
}

/** `Title: summary`. This is the only sign of an item in text that was copied without its links and bullets. */
export function isCaptioned({ text }: IssueBlock): boolean {
  return /^[^:\n]{8,120}: \p{Lu}/u.test(text) && !/^[^:]*[.!?] /.test(text);
}

function opensItem(block: IssueBlock, current: ItemBlocks | undefined, hasList: boolean): boolean {
  const [link] = subjectLinks(block);
  const isTitled = leadingLink(block) !== undefined || (block.bold[0]?.start === 0 && link !== undefined);
  // Under a numbered title, everything up to the next number is its text.
  if (current && NUMBERED.test(current.opening.text)) return NUMBERED.test(block.text);
  if (isTitled || hasList || !link) return isTitled;
  if (!current) return true;
  // A "Read more" link belongs to the item above it. So does the first paragraph under a title that is only a link.
  const awaitsText = isLoneLink(current.opening) && !current.following.some(({ text }) => text.trim());
  return !isLoneLink(block) && !awaitsText;
}

function groupsOfList(list: IssueBlock, parent?: IssueBlock): ItemBlocks[] {
  const groups: ItemBlocks[] = [];
  for (const item of list.children) {
    const [opening, ...following] = item.children;
    if (!opening?.text.trim()) continue;
    const source = withoutMarker(item.source());
    const last = groups.at(-1);
    const sublists = following.filter((block) => block.type === "list" && block.children.some(isTitledItem));
    if (last && !hasLink(item) && isLabelledLink(last.opening) && LABEL.test(opening.text)) {
      // One item written as a form: "Project: link", then "Description: words".
      last.following.push(item);
      last.sources.push(source);
      continue;
    }
    const isGroupLabel = sublists.length > 0 && !leadingLink(opening) && opening.text.length < 160;
    const isCredit = opening.links.length > 0 && !hasLink(item) && opening.text.length < 40;
    if (!isGroupLabel && !isCredit && !NOTHING_NEW.test(opening.text) && !TO_OWN_HEADING.test(source)) {
      groups.push({ opening, following: parent ? [...following, parent] : following, sources: [source] });
    }
    for (const sublist of sublists) {
      const titled = { ...sublist, children: sublist.children.filter(isTitledItem) };
      for (const group of groupsOfList(titled, isGroupLabel ? opening : undefined)) groups.push(group);
    }
  }
  return groups;
}

function isTitledItem(item: IssueBlock): boolean {
  return opensWithTitle(item.children[0]);
}

function isLabelledLink(block: IssueBlock): boolean {
  const link = subjectLinks(block)[0];
  return link !== undefined && LABEL.test(block.text.slice(0, link.start));
}

function withoutMarker(source: string): string {
  const marker = /^\s*(?:[-*+]|\d+[.)])[ \t]*/.exec(source)?.[0] ?? "";
  return trimLines(source.slice(marker.length).replace(new RegExp(`^ {1,${Math.max(1, marker.length)}}`, "gm"), ""));
}
