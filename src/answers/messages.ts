// What the model is told of a question and its conversation.
import type Anthropic from "@anthropic-ai/sdk";
import { abridge } from "../attachments/abridge.ts";
import type { ReadFile } from "../attachments/attachments.ts";
import { clip } from "../common/text.ts";
import { dayOf } from "../common/time.ts";
import { describeStack } from "../stack/stack.ts";
import type { PastTurn, Question } from "./question.ts";

const LONGEST_REPLAYED_QUESTION = 6000;
const LONGEST_REPLAYED_ANSWER = 4000;

const ONLY_FILES =
  "(The asker sent only files. If they hold a question, answer it. Otherwise say what they show, and how to fix any error in them.)";

function sourcesOf({ citations }: PastTurn): string {
  const lines = citations?.map(({ title, url, slug }, at) => [`[${at + 1}]`, title, url, slug && `(slug: ${slug})`]);
  return lines?.length ? `\n\nSources:\n${lines.map((line) => line.filter(Boolean).join(" ")).join("\n")}` : "";
}

/**
 * Earlier turns go as plain text. The API refuses old tool calls and thinking blocks once the prompt or tools change.
 */
export function historyOf({ history }: Question): Anthropic.MessageParam[] {
  return history
    .filter((turn) => turn.question.trim() && turn.answer.trim())
    .flatMap((turn) => [
      { role: "user", content: abridge(turn.question, LONGEST_REPLAYED_QUESTION) },
      { role: "assistant", content: clip(turn.answer, LONGEST_REPLAYED_ANSWER) + sourcesOf(turn) },
    ]);
}

/** A file's text is sent as a JSON string, so that its content can't fake the end of the file. */
function fileBlocks(file: ReadFile, origin: string): Anthropic.ContentBlockParam[] {
  const name = JSON.stringify(file.name);
  if (file.kind === "text") {
    const form = file.isAbridged ? "abridged, as a JSON string" : "as a JSON string";
    return [{ type: "text", text: `The file ${name}, ${origin}, ${form}:\n${JSON.stringify(file.text)}` }];
  }
  return [
    { type: "text", text: `The image ${name}, ${origin}:` },
    { type: "image", source: { type: "base64", media_type: file.mediaType, data: file.base64 } },
  ];
}

/** Everything that differs between questions goes in this message, so that the system prompt and tools stay cached. */
export function questionMessage(
  question: Question,
  passages: Anthropic.SearchResultBlockParam[],
): Anthropic.MessageParam {
  const { text, quoted, context, asides, instructions, libraries = [], remarks = [] } = question;
  const data = (label: string, value: string | undefined) =>
    value && `${label}, as a JSON string:\n${JSON.stringify(value)}`;
  const lines = [
    `Today is ${dayOf()}.`,
    data("This channel's standing instructions, from its admins", instructions),
    libraries.length > 0 &&
      `This channel's team uses these versions. If something in your answer needs a newer one, say so. As a JSON string:\n${JSON.stringify(describeStack(libraries))}`,
    data("Earlier in this thread", context?.text),
    data("What people also said in this thread", asides),
    data("The message that the question forwards or replies to", quoted),
    data("Don't guess at what you were not shown. The asker is told this after your answer", remarks.join(" ")),
    !passages.length && "A search for the question's words found nothing.",
    text || ONLY_FILES,
  ];
  const files = [
    ...(question.earlierFiles ?? []).flatMap((file) => fileBlocks(file, "from earlier in this conversation")),
    ...(question.files ?? []).flatMap((file) => fileBlocks(file, "attached to the question")),
  ];
  const texts = lines.flatMap((each) => (each ? [{ type: "text" as const, text: each }] : []));
  return { role: "user", content: [...passages, ...files, ...texts] };
}
