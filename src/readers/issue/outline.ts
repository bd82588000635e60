// An issue's headings as a tree.
import type { Block } from "./blocks.ts";
import { isOrnamentedHeading } from "./categories.ts";
import { isLoneLink } from "./links.ts";

export interface Part {
  heading: Block;
  /** What stands between the heading and the next one. */
  blocks: Block[];
  parts: Part[];
}

export const NUMBERED = /^\s*\d{1,3}(?:[.)] |[、．])\s*/;
const BOLD_LEVEL = 7;

export function outlineOf(blocks: Block[]): Omit<Part, "heading"> {
  const root: Omit<Part, "heading"> = { blocks: [], parts: [] };
  const open: Part[] = [];
  for (const block of blocks) {
    const heading = asHeading(block);
    if (!heading) {
      (open.at(-1) ?? root).blocks.push(block);
      continue;
    }
    while (open.length && ends(heading, open)) open.pop();
    const part = { heading, blocks: [], parts: [] };
    (open.at(-1) ?? root).parts.push(part);
    open.push(part);
  }
  // A lone heading over all the others is the title.
  const [only] = root.parts;
  const isTitle = only && root.parts.length === 1 && only.heading.level === 1 && only.parts.length;
  return isTitle ? { blocks: [...root.blocks, ...only.blocks], parts: only.parts } : root;
}

/** Whether a heading ends the innermost open part. A numbered piece keeps the plain headings of its own level. */
function ends(heading: Block, open: Part[]): boolean {
  const last = open.at(-1)?.heading ?? heading;
  const isOwnSubheading =
    open.length > 1 && NUMBERED.test(last.text) && !NUMBERED.test(heading.text) && !isLoneLink(heading);
  return heading.level < last.level || (heading.level === last.level && !isOwnSubheading);
}

/** E-mails and some authors set a heading as a bold line, or as a few words after an emoji. */
function asHeading(block: Block): Block | undefined {
  if (block.type === "heading") return block;
  const { text, bold, links, type } = block;
  const isBoldLine =
    type === "paragraph" && text.length < 100 && bold.some(({ start, end }) => start < 4 && end >= text.length - 1);
  const isOrnamented =
    type === "paragraph" && isOrnamentedHeading(text) && /^\S+ \p{Lu}[\p{L} &,/-]{2,30}$/u.test(text);
  return (isBoldLine || isOrnamented) && !links.length && !/[.!。]$/.test(text)
    ? { ...block, level: BOLD_LEVEL }
    : undefined;
}

/** Everything under a heading, in order. */
export function contentsOf({ blocks, parts }: Omit<Part, "heading">): Block[] {
  return [...blocks, ...parts.flatMap((part) => [part.heading, ...contentsOf(part)])];
}
