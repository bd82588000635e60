import type { Dialect } from "../markdown/dialect.ts";
import { draw } from "../markdown/draw.ts";
import { parseMarkdown } from "../markdown/parse.ts";
import type { Block } from "../markdown/tree.ts";

export interface Button {
  label: string;
  /** A command's name, then the words that its `press` is given. Without any, the command is run. */
  action: string[];
  /** Asked before the press counts, where the platform can. */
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

/** One of Dove's own sentences. Outside text goes into it through `literal`. */
export function notice(markdown: string): Reply {
  return { blocks: parseMarkdown(markdown) };
}

export function partsOf({ blocks, buttons }: Reply, dialect: Dialect): MessagePart[] {
  return draw(blocks, dialect).map((text, index, all) => (index === all.length - 1 ? { text, buttons } : { text }));
}

export const idOf = ({ action }: Pick<Button, "action">): string => action.join(":");
export const actionOf = (id: string): string[] => id.split(":");
