// A heading names either a section or one item. The text under it decides which.
import { oneLine } from "../../common/text.ts";
import { BOLD_LEVEL, type IssueBlock } from "./blocks.ts";
import { knownCategory } from "./categories.ts";
import { firstUrl, firstWords, type IssueItem } from "./item.ts";
import {
  isLoneLink,
  isOnlyLink,
  leadingLink,
  opensWithTitle,
  saysNothing,
  subjectLinks,
  textInRange,
} from "./links.ts";
import { hasLink, isCaptioned, isHousekeeping, isLinkList } from "./listing.ts";
import { blocksUnder, NUMBERED, type OutlineNode } from "./outline.ts";

/** A search or an ever-growing list, such as a repository's pull requests. It is the same link in every issue. */
const LIST_PAGE = /[?&]q=|\/(?:issues|pulls|search|commits(?:\/[\w.-]+)?|(?:labels|tags?|category)\/[^/]+)\/?$/;
const SHORTEST_WHOLE_TEXT = 1500;
/** A section with less text than this, and no link, is a remark such as "Nothing this week". */
const LONGEST_REMARK = 60;

export function isOneItem(part: OutlineNode, isOutermost: boolean): boolean {
  const { heading, parts } = part;
  const blocks = withoutHousekeeping(part);
  const paragraphs = blocks.filter(({ type, text }) => type === "paragraph" && text.trim());
  const isLong = hasCode(blocks) || lengthOf(paragraphs) >= SHORTEST_WHOLE_TEXT;
  const isNumbered = !isOutermost && NUMBERED.test(heading.text);
  if (isNumbered && isLong) return true;
  if (listsLinks(blocks, paragraphs, isLong)) return false;
  if (hasLink(heading) || isNumbered) return true;

  // The link under this bold line is a title itself, with its own text.
  if (heading.level === BOLD_LEVEL && paragraphs.length > 1 && isOnlyLink(blocks[0]) && leadingLink(blocks[0]))
    return false;

  const isNamedSection = knownCategory(heading.text) !== undefined;
  if (parts.some((inner) => isOutermost || isNamedSection || hasLink(inner.heading))) return false;
  if (hasCode(blocks)) return true;
  const linked = paragraphs.filter(hasLink);
  const itemLike = linked.length || paragraphs.filter(isCaptioned).length;
  if (itemLike > 1 && itemLike >= paragraphs.length * 0.6) return false;
  if (isLong) return true;
  // A section that only has its usual invitation, such as "Send us your talks", and no items this time.
  if (!linked.length && part.blocks.some((block) => isHousekeeping(block) && hasLink(block))) return false;
  if (!isOutermost && !isNamedSection)
    return linked.length > 0 || blocks.length > 1 || lengthOf(blocks) > LONGEST_REMARK;
  // What is left is a section, unless it is one story, with no link or only one that says "Read more".
  if (linked[0])
    return !isNamedSection && linked.length === 1 && isReadMore(linked[0]) && !opensWithPlainTitle(paragraphs);
  return !itemLike && lengthOf(blocks) > 3 * LONGEST_REMARK && !blocks.some(({ type }) => type === "list");
}

/** A long text may cite a list of links and still be one text. */
function listsLinks(blocks: IssueBlock[], paragraphs: IssueBlock[], isLong: boolean): boolean {
  const openings = blocks.flatMap((block) =>
    block.type === "list" ? block.children.map((item) => item.children[0]) : block,
  );
  const titled = openings.filter(leadingLink).length;
  if (!isLong) return titled > 1 || blocks.some(isLinkList);
  const isTutorial = hasCode(blocks);
  const standAlone = blocks.filter((block) => opensWithTitle(block) && (NUMBERED.test(block.text) || !isTutorial));
  return standAlone.length > 1 || titled > Math.max(1, paragraphs.length / 3);
}

/** "Title (https://…)" above its description, as in the text version of a mail. */
function opensWithPlainTitle([first, second]: IssueBlock[]): boolean {
  return second !== undefined && /^[^\n]{3,120}[^.!?] \(https?:\S+\)$/.test(first?.text ?? "");
}

function isReadMore(paragraph: IssueBlock): boolean {
  const link = subjectLinks(paragraph).at(-1);
  return link !== undefined && link.end >= paragraph.text.length - 2 && saysNothing(textInRange(paragraph, link));
}

export function headedItem(part: OutlineNode): IssueItem {
  const { heading } = part;
  const blocks = withoutHousekeeping(part);
  const isWhole = hasCode(blocks) || lengthOf(blocks) >= SHORTEST_WHOLE_TEXT;
  // The links in a full article are its references, and not its own URL.
  const url = firstUrl([heading]) ?? (isWhole ? null : (firstUrl(blocks.filter(isLoneLink)) ?? firstUrl(blocks)));
  const telling = blocks.filter(
    (block) => block.type !== "paragraph" || (block.text.length > 30 && !isLoneLink(block)),
  );
  const sources = blocksUnder(part).map((block) => block.source());
  return {
    title: titleOf(heading),
    url,
    summary: firstWords(telling) || firstWords(blocks),
    body: sources.join("\n\n"),
    isWhole,
  };
}

/** A heading that is a link is an item, even where it has other items under it. */
export function linkedHeading({ heading, blocks }: OutlineNode): IssueItem | undefined {
  const url = leadingLink(heading)?.url;
  // A section's name may link to its page on the newsletter's site, and the issue's title to the issue.
  if (
    !url ||
    LIST_PAGE.test(url) ||
    heading.level === 1 ||
    knownCategory(heading.text) ||
    /(?:\bissue |#)\d+/i.test(heading.text)
  )
    return undefined;
  const introduction = blocks.filter(
    (block) => block.type === "paragraph" && !leadingLink(block) && !isHousekeeping(block),
  );
  const body = introduction.map((block) => block.source()).join("\n\n");
  return { title: titleOf(heading), url, summary: firstWords(introduction), body };
}

function titleOf(heading: IssueBlock): string {
  const [link] = heading.links;
  if (link && leadingLink(heading) && isLoneLink(heading))
    return oneLine(textInRange(heading, link)).replace(NUMBERED, "");
  const words =
    link?.start && saysNothing(textInRange(heading, link)) ? heading.text.slice(0, link.start) : heading.text;
  return oneLine(words)
    .replace(NUMBERED, "")
    .replace(/ ?[([]$/, "");
}

function withoutHousekeeping(part: OutlineNode): IssueBlock[] {
  return blocksUnder(part).filter((block) => !isHousekeeping(block));
}

function hasCode(blocks: IssueBlock[]): boolean {
  return blocks.some(({ type }) => type === "code");
}

function lengthOf(blocks: IssueBlock[]): number {
  return blocks.reduce((sum, { text, children }) => sum + text.length + lengthOf(children), 0);
}
