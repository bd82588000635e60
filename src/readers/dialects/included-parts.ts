// An include may name only a part of a file. These functions find that part, or return undefined if the file lacks it.
import { chosenLines, linesBetween } from "../includes.ts";
import { argumentsOf } from "./syntax.ts";

export type PartChooser = (text: string) => string | undefined;

/** A part is a range of lines, or else a name that marks its start and its end. */
export function partOf(part?: string, start?: string, end?: string): PartChooser | undefined {
  if (!part) return undefined;
  return (text) => (/^[\d:, -]+$/.test(part) ? chosenLines(text, part) : linesBetween(text, start, end));
}

export function elementById(text: string, id: string): string | undefined {
  let [start, depth, wanted] = [0, 0, ""];
  for (const { 0: tag, 1: name = "", index } of text.matchAll(/<\/?([a-z-]+)(?:\s[^<>]*)?>/g)) {
    if (!wanted && tag.includes("id=") && argumentsOf(tag).named.id === id) [start, wanted] = [index, name];
    if (name !== wanted) continue;
    depth += tag.startsWith("</") ? -1 : Number(!tag.endsWith("/>"));
    if (depth === 0)
      return (
        text.slice(text.lastIndexOf("\n", start) + 1, start).replace(/\S/g, " ") + text.slice(start, index + tag.length)
      );
  }
  // In Markdown, the id is on a line of attributes under its paragraph.
  return text
    .split(/\n[ \t]*\n/)
    .find((paragraph) => paragraph.trimEnd().endsWith("}") && paragraph.includes(`id="${id}"`));
}

export function sectionOf(text: string, heading?: string): string | undefined {
  if (!heading) return text;
  if (heading.startsWith("^")) return text.split("\n\n").find((paragraph) => paragraph.trimEnd().endsWith(heading));
  const headings = [...text.matchAll(/^(#{1,6}) (.*)/gm)];
  const start = headings.find(([, , words]) => words?.trim() === heading);
  const level = start?.[1]?.length ?? 0;
  const end = start && headings.find(({ index, 1: marks = "" }) => index > start.index && marks.length <= level);
  return start && text.slice(start.index, end?.index);
}
