import type { ReadFile } from "../attachments/attachments.ts";
import { failureIn, wordsAroundPaste } from "../attachments/traces.ts";
import { clip, oneLine } from "../common/text.ts";
import type { Stack } from "../stack/stack.ts";
import type { Citation } from "./evidence.ts";

export interface PastTurn {
  question: string;
  answer: string;
  links: string[];
  /** Not set in turns that version 0.1.0 stored. */
  citations?: Citation[] | null;
}

export interface Question {
  /** Empty if the asker sent only files. */
  text: string;
  /** The message that it forwards or replies to. */
  quoted?: string;
  /** Dove's own record of the conversation, oldest first. */
  history: PastTurn[];
  /**
   * What the thread is about, if it did not start with a question to Dove.
   * The answer may repeat the links in a digest, because they came from a source, but not those in people's messages.
   */
  context?: { text: string; from: "digest" | "people" };
  /** What people said to each other in Dove's own thread. */
  asides?: string;
  /** What the channel's admins want every answer to take into account. */
  instructions?: string;
  /** The libraries of the channel's stack that the question is about, with their versions. */
  libraries?: Stack;
  /** Nobody mentioned Dove (autoanswer), so it answers only if it has a source. */
  unasked?: boolean;
  /** The files of the question, and of the message that it replies to. */
  files?: ReadFile[];
  /** The files of earlier messages in the thread. The question may be about something else. */
  earlierFiles?: ReadFile[];
  /** Notes for the asker about what Dove could not read. */
  remarks?: string[];
}

const LONGEST_QUERY = 500;
const LONGEST_SUBJECT = 200;

const CONTINUES = /^(?:\S+ )?(?:and|but|so|also|then|what about|how about|why not|more)\b/i;
const POINTS_BACK = /\b(?:it|its|that|this|these|those|they|them|there|one|same|above|example)\b/i;

function wordCount(text: string): number {
  // Chinese and Japanese have no spaces, and about two characters a word.
  return text.match(/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]{1,2}|[\p{L}\p{N}]+/gu)?.length ?? 0;
}

/** Whether the text needs earlier messages to make sense, as "and why?" and "what causes this?" do. */
export function leansOnThread(text: string): boolean {
  const words = wordCount(text);
  return words < 2 || (words < 12 && (CONTINUES.test(text) || POINTS_BACK.test(text)));
}

/** Splits a question into the person's own words and the error in a pasted trace or log. Stack frames are left out. */
function gistOf(text: string): { words: string; failure?: string } {
  const words = wordsAroundPaste(text);
  return words === undefined ? { words: text } : { words, failure: failureIn(text) };
}

function topicOf(text = ""): string {
  const { words, failure } = gistOf(text);
  return failure ?? words;
}

const textFiles = (files: ReadFile[] = []) => files.filter((file) => file.kind === "text");
const failureOf = (files?: ReadFile[]): string | undefined => textFiles(files).find((file) => file.failure)?.failure;

/** What the question is about when its own words don't say: what it quotes, its files, or the thread so far. */
export function subjectOf({ quoted, files, earlierFiles, history, context }: Question): string | undefined {
  const earlier = history.map((turn) => topicOf(turn.question));
  const subject =
    topicOf(quoted) ||
    topicOf(textFiles(files)[0]?.text.slice(0, 4 * LONGEST_QUERY)) ||
    earlier.findLast((each) => !leansOnThread(each)) ||
    failureOf(earlierFiles) ||
    topicOf(context?.text) ||
    earlier[0];
  return subject && clip(oneLine(subject.replace(/https?:\S+/g, "")), LONGEST_SUBJECT);
}

/** The question in short, for the model that writes search terms. */
export function briefOf(question: Question): string {
  const { words, failure = failureOf(question.files) } = gistOf(question.text);
  return [words, failure].filter(Boolean).join("\n") || (subjectOf(question) ?? "");
}

/**
 * What to search for, the best query first. For a crash, that is its exception. A follow-up such as "And why?" gets its
 * thread's subject added. If the subject may have changed, the question is searched with and without it.
 */
export function queriesFor(question: Question): string[] {
  const { words, failure = failureOf(question.files) ?? gistOf(question.quoted ?? "").failure } = gistOf(question.text);
  const own = clip(oneLine(words), LONGEST_QUERY);
  if (failure) return leansOnThread(own) ? [failure] : [failure, own];
  const subject = subjectOf(question);
  if (!own) return subject ? [subject] : [];
  if (!subject || wordCount(own) > 25) return [own];
  const withSubject = `${own} ${subject}`;
  if (!leansOnThread(own)) return [own, withSubject];
  return wordCount(own) < 5 ? [withSubject] : [withSubject, own];
}
