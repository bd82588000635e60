// Drops the blocks of an issue that hold no item: its boilerplate (see furniture.ts), footer and advertisements.
import { BOLD_LEVEL, type IssueBlock } from "./blocks.ts";
import { knownCategory } from "./categories.ts";
import { isFurniture, isFurnitureItem, isSelfPromotion, opensMenu } from "./furniture.ts";
import { isOnlyLink, leadingLink, subjectLinks, textInRange } from "./links.ts";

export const SPONSOR_LABEL: RegExp =
  /^\W*(?:(?:(?:a (?:word|message) )?from )?(?:our |this week['’]s |today['’]s )?sponsors?|sponsored(?: (?:links?|posts?|content|by .{1,40}))?|advertisement|ad|promoted|anzeige|赞助|广告)[^\p{L}\p{N}]*$/iu;
/** "blog.example.com" on a line of its own names the site of the item above it. */
export const SITE_NAME: RegExp =
  /^\(?(?:[a-z\d-]+\.)+(?:com|org|net|io|dev|app|blog|me|co|ai|tech|xyz|be|de|fr|uk|eu|in|fm|tv)\)?$/;
const LONGEST_FOOTER = 700;

/** Its headings must already be marked, also those that are only bold lines. */
export function contentBlocks(blocks: IssueBlock[]): IssueBlock[] {
  return withoutAdvertisements(withoutFurniture(withoutFooter(blocks)));
}

/** What follows the link to unsubscribe is the sender's address and its mailing service's own links. */
function withoutFooter(blocks: IssueBlock[]): IssueBlock[] {
  let [start, length] = [blocks.length, 0];
  for (let at = blocks.length - 1; at > blocks.length / 2 && length < LONGEST_FOOTER; at--) {
    const block = blocks[at];
    if (block?.type !== "paragraph" && block?.level !== BOLD_LEVEL) break;
    length += block.text.length;
    if (offersToUnsubscribe(block)) start = at;
  }
  return blocks.slice(0, start);
}

/** An item may be about unsubscribing too, as from a stream of events. */
function offersToUnsubscribe(block: IssueBlock): boolean {
  const phrases = [...block.text.split(/[\n|.?]/), ...block.links.map((link) => textInRange(block, link))];
  return phrases.some((words) => /\bunsubscribe\b/i.test(words) && isFurniture(words.replace(/\S+@\S+/, "")));
}

function withoutFurniture(blocks: IssueBlock[]): IssueBlock[] {
  const kept: IssueBlock[] = [];
  // An item under a plain heading may have "View on Twitter" as its only link.
  let awaitsLink = false;
  for (let at = 0; at < blocks.length; at++) {
    const block = blocks[at];
    if (!block) continue;
    if (opensMenu(block.text)) {
      at = endOfMenu(blocks, at) - 1;
    } else if (block.type === "list") {
      const isWanted = ({ children: [first, second] }: IssueBlock): boolean =>
        !isFurnitureItem(first?.text ?? "", second?.type === "list");
      if (block.children.some(isWanted)) kept.push({ ...block, children: block.children.filter(isWanted) });
    } else if (awaitsLink || !isStrayLink(block, blocks[at - 1])) {
      kept.push(block);
    }
    const isUnderTitle: boolean = awaitsLink || (blocks[at - 1]?.type === "heading" && !blocks[at - 1]?.links.length);
    awaitsLink = block.type === "paragraph" && !block.links.length && isUnderTitle && block.text.length > 40;
  }
  return kept;
}

/**
 * Whether a block is only a boilerplate link.
 * The newsletter's own advertisements stay for now, because they have a text too, and are dropped later as whole items.
 */
function isStrayLink(block: IssueBlock, before?: IssueBlock): boolean {
  const { text, links } = block;
  if (SITE_NAME.test(text.trim()) && before?.type === "paragraph") return true;
  const isMenuRow = links.length > 1 && opensMenu(text.slice(0, links[0]?.start));
  return isMenuRow || (links.length > 0 && isFurniture(text) && !isSelfPromotion(text));
}

/** A menu is the links right after its caption, as long as none has a description. */
function endOfMenu(blocks: IssueBlock[], start: number): number {
  const isBare = (block?: IssueBlock): boolean =>
    isOnlyLink(block) || (!!block?.links.length && isFurniture(block.text));
  const isMenuList = (block?: IssueBlock): boolean =>
    block?.type === "list" && block.children.every(({ children }) => isBare(children[0]));
  // A link such as "Subscribe" may be right above the issue's own list of links, which is not a menu.
  const caption = blocks[start];
  if (!caption || (caption.links.length && !/translate/i.test(caption.text))) return start + 1;
  if (isMenuList(blocks[start + 1])) return start + 2;
  let end = start + 1;
  while (blocks[end]?.type === "paragraph" && isBare(blocks[end]) && !isText(blocks[end + 1])) end++;
  return end;
}

/**
 * A label such as "Sponsored" marks what follows it: a whole section if it is a section's heading, or else one item.
 */
function withoutAdvertisements(all: IssueBlock[]): IssueBlock[] {
  const isLabel = ({ text, links }: IssueBlock): boolean =>
    !links.length && text.length < 70 && SPONSOR_LABEL.test(text.trim());
  const levels = all
    .filter((block) => block.type === "heading" && block.level > 1 && !block.links.length && !isLabel(block))
    .map(({ level }) => level);
  const sectionLevel = levels.reduce((least, level) => Math.min(least, level), Infinity);
  const kept: IssueBlock[] = [];
  for (let at = 0; at < all.length; at++) {
    const [block, next] = [all[at], all[at + 1]];
    if (!block) continue;
    if (!isLabel(block)) {
      kept.push(block);
    } else if (
      block.type === "heading" &&
      block.level <= sectionLevel &&
      levels.length &&
      !isLinkedHeading(next, block.level)
    ) {
      at = endOfSection(all, at) - 1;
    } else if (next?.type === "list") {
      kept.push({ ...next, children: next.children.slice(1) });
      at++;
    } else if (!opensItem(next) && isTitle(kept.at(-1))) {
      // The label is between a title and that title's text.
      kept.pop();
      at = endOfItem(all, at) - 1;
    } else if (next && !isSectionHeading(next, sectionLevel)) {
      at = endOfItem(all, at + 1) - 1;
    }
  }
  return kept;
}

function isLinkedHeading(block: IssueBlock | undefined, level: number): boolean {
  return block?.type === "heading" && block.level <= level && block.links.length > 0;
}

function isSectionHeading(block: IssueBlock, sectionLevel: number): boolean {
  const isOutermost = block.level <= sectionLevel && block.level < BOLD_LEVEL;
  return block.type === "heading" && !block.links.length && (isOutermost || !!knownCategory(block.text));
}

function isTitle(block: IssueBlock | undefined): boolean {
  return isOnlyLink(block) && leadingLink(block) !== undefined;
}

function opensItem(block: IssueBlock | undefined): boolean {
  return block?.type === "heading" || block?.type === "list" || leadingLink(block) !== undefined;
}

function endOfSection(blocks: IssueBlock[], start: number): number {
  const level = blocks[start]?.level ?? 0;
  const ends = (block?: IssueBlock): boolean =>
    !block || (block.type === "heading" && (block.level <= level || !!knownCategory(block.text)));
  let end = start + 1;
  while (!ends(blocks[end])) end++;
  return end;
}

/** A button such as "Start your trial" belongs to the item if it has the same link, or if the item has no other. */
function endOfItem(blocks: IssueBlock[], start: number): number {
  const urlOf = (block?: IssueBlock): string | null | undefined => block && subjectLinks(block)[0]?.url;
  let [end, url] = [start + 1, urlOf(blocks[start])];
  for (; end < blocks.length; end++) {
    const block = blocks[end];
    const isOwnLink =
      block?.type === "paragraph" && (url ? urlOf(block) === url : isOnlyLink(block) && !isText(blocks[end + 1]));
    if (opensItem(block) && !isOwnLink) break;
    url ??= urlOf(block);
  }
  return end;
}

function isText(block: IssueBlock | undefined): boolean {
  return block?.type === "paragraph" && !opensItem(block);
}
