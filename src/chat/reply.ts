import type { Dialect } from "../markdown/dialect.ts";
import { draw } from "../markdown/draw.ts";
import { parseMarkdown } from "../markdown/parse.ts";
import type { Block } from "../markdown/tree.ts";

export interface Button {
  label: string;
  /** A command's name, then the words for its `press`. With no words, the button runs the command. */
  action: string[];
  /** A question that the person must confirm before the press counts, if the platform supports that. */
  confirm?: string;
  /** A platform that has its own feedback buttons shows a pair of votes as those. */
  vote?: "up" | "down";
}

/** What Dove says, on any platform. */
export interface Reply {
  blocks: Block[];
  buttons?: Button[];
}

/** One message of a reply, drawn for a platform. */
export interface MessagePart {
  text: string;
  buttons?: Button[];
}

/** A reply in Dove's own words. Escape any outside text in it with `literal`. */
export function notice(markdown: string): Reply {
  return { blocks: parseMarkdown(markdown) };
}

export function partsOf({ blocks, buttons }: Reply, dialect: Dialect): MessagePart[] {
  return draw(blocks, dialect).map((text, index, all) => (index === all.length - 1 ? { text, buttons } : { text }));
}

export const idOf = ({ action }: Pick<Button, "action">): string => action.join(":");
export const actionOf = (id: string): string[] => id.split(":");
