// An issue's headings as a tree.
import { BOLD_LEVEL, type IssueBlock } from "./blocks.ts";
import { isOrnamentedHeading, knownCategory } from "./categories.ts";
import { contentBlocks } from "./contents.ts";
import { isFurniture } from "./furniture.ts";
import { isLoneLink, isOnlyLink, leadingLink } from "./links.ts";

export interface OutlineNode {
  heading: IssueBlock;
  /** The blocks between the heading and the next one. */
  blocks: IssueBlock[];
  parts: OutlineNode[];
}

export const NUMBERED = /^\s*\d{1,3}(?:[.)] |[、．])\s*/;

export function outlineOf(blocks: IssueBlock[]): Omit<OutlineNode, "heading"> {
  const root: Omit<OutlineNode, "heading"> = { blocks: [], parts: [] };
  const open: OutlineNode[] = [];
  for (const block of contentBlocks(
    blocks.map((each, index) => asHeading(each, blocks[index - 1], blocks[index + 1]) ?? each),
  )) {
    if (block.type !== "heading") {
      (open.at(-1) ?? root).blocks.push(block);
      continue;
    }
    while (open.length && ends(block, open)) open.pop();
    const part = { heading: block, blocks: [], parts: [] };
    (open.at(-1) ?? root).parts.push(part);
    open.push(part);
  }
  // A lone heading over all the others is the issue's title.
  const [only] = root.parts;
  const isTitle = only && root.parts.length === 1 && only.heading.level === 1 && only.parts.length;
  return isTitle ? { blocks: [...root.blocks, ...only.blocks], parts: only.parts } : root;
}

/**
 * Whether a heading ends the innermost open part. A numbered part continues through unnumbered headings of its level.
 */
function ends(heading: IssueBlock, open: OutlineNode[]): boolean {
  const last = open.at(-1)?.heading ?? heading;
  const isOwnSubheading =
    open.length > 1 && NUMBERED.test(last.text) && !NUMBERED.test(heading.text) && !isLoneLink(heading);
  return heading.level < last.level || (heading.level === last.level && !isOwnSubheading);
}

/** E-mails and some authors set a heading as a bold line, or as a few words after an emoji. */
function asHeading(block: IssueBlock, before?: IssueBlock, after?: IssueBlock): IssueBlock | undefined {
  if (block.type === "heading") return block;
  const { text, bold, links, type } = block;
  // Between an item's title and its text, a bold line names its author or its company.
  const isByline = isOnlyLink(before) && after?.type === "paragraph" && !after.links.length && !knownCategory(text);
  if (isByline && leadingLink(before) && !isFurniture(before?.text ?? "")) return undefined;
  const isBoldLine =
    type === "paragraph" && text.length < 100 && bold.some(({ start, end }) => start < 4 && end >= text.length - 1);
  const isOrnamented =
    type === "paragraph" && isOrnamentedHeading(text) && /^\S+ \p{Lu}[\p{L} &,/-]{2,30}$/u.test(text);
  return (isBoldLine || isOrnamented) && !links.length && !/[.!。]$/.test(text)
    ? { ...block, type: "heading", level: BOLD_LEVEL }
    : undefined;
}

/** Everything under a heading, in order. */
export function blocksUnder({ blocks, parts }: Omit<OutlineNode, "heading">): IssueBlock[] {
  return [...blocks, ...parts.flatMap((part) => [part.heading, ...blocksUnder(part)])];
}
