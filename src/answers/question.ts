import { clip, oneLine } from "../common/text.ts";

export interface Question {
  text: string;
  /** Dove's own record of the conversation, oldest first. */
  history: { question: string; answer: string; links: string[] }[];
  /** What else the thread holds. A digest's links came from the knowledge server; other people's did not. */
  context?: { text: string; from: "digest" | "people" };
  /** Nobody addressed Dove, so it speaks only if it has a source. */
  unasked?: boolean;
  /** Files came with it, which Dove does not open. */
  hasFiles?: boolean;
}

const LONGEST_QUERY = 500;
const LONGEST_SUBJECT = 200;

const CONTINUES = /^(?:\S+ )?(?:and|but|so|also|then|what about|how about|why not|more)\b/i;
const POINTS_BACK = /\b(?:it|its|that|this|these|those|they|them|there|one|same|above|example)\b/i;

function wordCount(text: string): number {
  // Chinese and Japanese have no spaces, and about two characters a word.
  return text.match(/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]{1,2}|[\p{L}\p{N}]+/gu)?.length ?? 0;
}

export function leansOnThread(text: string): boolean {
  const words = wordCount(text);
  return words < 2 || (words < 12 && (CONTINUES.test(text) || POINTS_BACK.test(text)));
}

/**
 * What to search for. "And why?" says nothing without its thread's subject. A question that may
 * or may not have changed the subject is searched both ways.
 */
export function queriesFor({ text, history, context }: Question): string[] {
  const own = clip(oneLine(text), LONGEST_QUERY);
  const earlier = history.map((turn) => turn.question);
  const subject = earlier.findLast((each) => !leansOnThread(each)) ?? context?.text ?? earlier[0];
  if (!subject || wordCount(own) > 25) return [own];
  const withSubject = `${own} ${clip(oneLine(subject.replace(/https?:\S+/g, "")), LONGEST_SUBJECT)}`;
  return leansOnThread(own) && wordCount(own) < 5 ? [withSubject] : [own, withSubject];
}
