// Reading a result as items is guesswork. This finds what a guess left out, so that it can be passed on as it is.
import { findFences } from "../../markdown/unfinished.ts";
import type { Item } from "../item.ts";
import { FURNITURE } from "./labels.ts";
import { HEADING, REMARK } from "./lines.ts";
import { roleOf } from "./record.ts";

/**
 * A line's words, without URLs and labels, which become an item's fields. A Chinese or Japanese character is one word.
 */
function wordsOfLine(line: string): string[] {
  const words = line
    .toLowerCase()
    .replace(/https?:\S+|<\/?[a-z][\w-]*|\w+=(?=["'])/g, " ")
    .match(/[\u3040-\u9fff]|\p{L}{2,}/gu);
  return words?.filter((word) => !roleOf(word)) ?? [];
}

const textsOf = ({ title, summary, body, details, slug, category, section }: Item): string[] =>
  [title, summary, body, details, slug, category, section].flatMap((text) => text?.split("\n") ?? []);

/**
 * Returns a test of whether a line's words occur in the items, in the same order. Markup and line breaks may differ.
 */
function matcherOf(items: Item[], asked: string[]): (line: string) => boolean {
  const known = new Set([...items.flatMap(textsOf), ...asked].map((line) => line.trim()));
  const pairsOf = (words: string[]) => words.slice(1).map((word, index) => `${words[index]} ${word}`);
  let pieces: Set<string> | undefined;
  return (line) => {
    if (known.has(line.trim())) return true;
    pieces ??= new Set([...known].map(wordsOfLine).flatMap((words) => (words.length > 1 ? pairsOf(words) : words)));
    const words = wordsOfLine(line);
    const isFound = (word: string, at: number) =>
      [word, `${words[at - 1]} ${word}`, `${word} ${words[at + 1]}`].some((piece) => pieces?.has(piece));
    const missing = words.filter((word, at) => !isFound(word, at)).length;
    return missing < 2 || (missing < 4 && missing < words.length / 2);
  };
}

/** A heading, an introduction such as "Found 3 results:", or a paging hint. Such a line has no content of its own. */
const isFrame = (line: string): boolean =>
  HEADING.test(line) || FURNITURE.test(line) || (line.length < 160 && (REMARK.test(line) || /:\**$/.test(line)));

/** The paragraphs of `text` that the items don't hold. `asked` is what Dove sent, which a server may repeat. */
export function leftoverOf(text: string, items: Item[], asked: string[]): string {
  const isInItems = matcherOf(items, asked);
  const lines = text.split(/\r?\n/);
  const { inCode } = findFences(lines);
  const paragraphs: { line: string; isLost: boolean; isCode?: boolean }[][] = [[]];
  for (const [index, line] of lines.entries()) {
    if (inCode[index] || line.trim())
      paragraphs.at(-1)?.push({ line, isLost: !isInItems(line), isCode: inCode[index] });
    else paragraphs.push([]);
  }
  const lost = paragraphs.filter((paragraph) => paragraph.some(({ isLost }) => isLost));
  if (lost.flat().every(({ line, isLost }) => !isLost || isFrame(line.trim()))) return "";
  // Short lines can't be judged by themselves, so they stay with their paragraph.
  const stays = ({ line, isLost, isCode }: (typeof lost)[0][0]) => isLost || isCode || line.length < 30;
  return lost.map((paragraph) => paragraph.flatMap((each) => (stays(each) ? each.line : [])).join("\n")).join("\n\n");
}
