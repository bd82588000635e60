import { PlainError } from "../common/errors.ts";
import type { Item } from "../knowledge/item.ts";

const MOST_TOPICS = 20;
const LONGEST_TOPIC = 60;

// These scripts put no spaces between words, so a match next to one of their letters counts as a whole word.
const LETTER = String.raw`[[\p{L}\p{N}]--[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]]`;
const IS_LETTER = new RegExp(LETTER, "v");

export function readTopics(text = ""): string[] {
  const listed = text.split(/[,;，、\n]/).map((topic) => topic.replace(/^[\s"']+|[\s"']+$/g, "").toLowerCase());
  const topics = [...new Set(listed.filter(Boolean))];
  if (topics.length <= MOST_TOPICS && topics.every((topic) => topic.length <= LONGEST_TOPIC)) return topics;
  throw new PlainError(`Give at most ${MOST_TOPICS} short topics, with commas between them: \`compose, kotlin\`.`);
}

const spaced = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, " ");

function hasWhole(text: string, topic: string): boolean {
  const joins = (own = "", neighbour = "") => IS_LETTER.test(own) && IS_LETTER.test(neighbour);
  for (let at = text.indexOf(topic); at >= 0; at = text.indexOf(topic, at + 1)) {
    if (!joins(topic[0], text[at - 1]) && !joins(topic.at(-1), text[at + topic.length])) return true;
  }
  return false;
}

export function isOnTopics({ title, summary, category, section }: Omit<Item, "body">, topics: string[]): boolean {
  if (!topics.length) return true;
  const text = [title, summary, category, section].map((field) => spaced(field ?? "")).join("\n");
  return topics.some((topic) => hasWhole(text, spaced(topic)));
}
