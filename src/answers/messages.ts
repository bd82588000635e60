// What the model is told of a question and its conversation.
import type Anthropic from "@anthropic-ai/sdk";
import { clip } from "../common/text.ts";
import { dayOf } from "../common/time.ts";
import { describeStack } from "../stack/stack.ts";
import type { PastTurn, Question } from "./question.ts";

const LONGEST_REPLAYED_ANSWER = 4000;

function sourcesOf({ citations }: PastTurn): string {
  const lines = citations?.map(({ title, url, slug }, at) => [`[${at + 1}]`, title, url, slug && `(slug: ${slug})`]);
  return lines?.length ? `\n\nSources:\n${lines.map((line) => line.filter(Boolean).join(" ")).join("\n")}` : "";
}

/** Plain text alone: the API would refuse an old tool call or thought under today's prompt and tools. */
export function historyOf({ history }: Question): Anthropic.MessageParam[] {
  return history
    .filter((turn) => turn.question.trim() && turn.answer.trim())
    .flatMap((turn) => [
      { role: "user", content: turn.question },
      { role: "assistant", content: clip(turn.answer, LONGEST_REPLAYED_ANSWER) + sourcesOf(turn) },
    ]);
}

/** All that varies between questions stands here, after the system prompt and the tools, which are cached. */
export function questionMessage(
  { text, context, instructions, libraries = [], hasFiles }: Question,
  passages: Anthropic.SearchResultBlockParam[],
): Anthropic.MessageParam {
  const remarks = [
    `Today is ${dayOf()}.`,
    instructions &&
      `This channel's standing instructions, from its admins, as a JSON string:\n${JSON.stringify(instructions)}`,
    libraries.length > 0 &&
      `This channel's team uses these versions. If something in your answer needs a newer one, say so. As a JSON string:\n${JSON.stringify(describeStack(libraries))}`,
    context && `Earlier in this thread, as a JSON string:\n${JSON.stringify(context.text)}`,
    hasFiles && "Files are attached to the question. You can't see them, and the asker is told so.",
    !passages.length && "A search for the question's words found nothing.",
  ];
  const texts = [...remarks, text].flatMap((each) => (each ? [{ type: "text" as const, text: each }] : []));
  return { role: "user", content: [...passages, ...texts] };
}
