import { clip, oneLine } from "../common/text.ts";
import type { Stack } from "../stack/stack.ts";
import type { Citation } from "./evidence.ts";

export interface PastTurn {
  question: string;
  answer: string;
  links: string[];
  /** Unset in turns of the first release. */
  citations?: Citation[] | null;
}

export interface Question {
  text: string;
  /** Dove's own record of the conversation, oldest first. */
  history: PastTurn[];
  /** What else the thread holds. A digest's links came from the knowledge server; other people's did not. */
  context?: { text: string; from: "digest" | "people" };
  /** What the channel's admins want every answer to take into account. */
  instructions?: string;
  /** The libraries of the channel's stack that the question is about, with their versions. */
  libraries?: Stack;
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

/** What the thread was about before this question, if it has a past. */
export function subjectOf({ history, context }: Question): string | undefined {
  const earlier = history.map((turn) => turn.question);
  const subject = earlier.findLast((each) => !leansOnThread(each)) ?? context?.text ?? earlier[0];
  return subject && clip(oneLine(subject.replace(/https?:\S+/g, "")), LONGEST_SUBJECT);
}

/**
 * What to search for. "And why?" says nothing without its thread's subject. A question that may
 * or may not have changed the subject is searched both ways.
 */
export function queriesFor(question: Question): string[] {
  const [own, subject] = [clip(oneLine(question.text), LONGEST_QUERY), subjectOf(question)];
  if (!subject || wordCount(own) > 25) return [own];
  const withSubject = `${own} ${subject}`;
  if (!leansOnThread(own)) return [own, withSubject];
  return wordCount(own) < 5 ? [withSubject] : [withSubject, own];
}
