import type Anthropic from "@anthropic-ai/sdk";
import { type ModelRequest, type SearchResult, searchResultsOf, signatureAt } from "./rules.ts";

/** A piece of streamed text, or something to wait for before the next one. */
export type Piece = string | Wait;
type Wait = (ping: () => void) => unknown;

/** One text block. `cites` holds indexes of the request's search results. */
export interface Passage {
  pieces: Piece[];
  cites?: number[];
}

/** What the model does in one call. */
export interface Turn {
  passages?: Passage[];
  tools?: { name: string; input: object }[];
  /** `tool_use` or `end_turn` unless given. */
  stop?: Anthropic.StopReason;
}

/** A request, and what a script usually wants to know of it. */
export interface Prompt {
  request: ModelRequest;
  /** The last thing that the asker wrote. */
  question: string;
  results: SearchResult[];
  /** 1, and one more for each round of tool results. */
  round: number;
  mayUseTools: boolean;
}

export const THOUGHT = "A thought that no reader should see.";

export const inPieces = (text: string, size = 12): string[] => text.match(new RegExp(`[^]{1,${size}}`, "gu")) ?? [];

/** One passage that cites the first search result. */
export const saying = (...pieces: Piece[]): Turn => ({ passages: [{ pieces, cites: [0] }] });

export function promptOf(request: ModelRequest): Prompt {
  const fromUser = request.messages.filter(({ role }) => role === "user").map(({ content }) => content);
  return {
    request,
    question: fromUser.flat().findLast((block) => block.type === "text")?.text ?? "",
    results: searchResultsOf(request),
    round: 1 + fromUser.filter(([first]) => first?.type === "tool_result").length,
    mayUseTools: Boolean(request.tools?.length) && request.tool_choice?.type !== "none",
  };
}

export type Event = { type: string; [field: string]: unknown };

let toolUses = 0;

/** The events that follow `message_start`, with the turn's waits among them. */
export function* eventsOf(turn: Turn, { request, results, mayUseTools }: Prompt): Generator<Event | Wait> {
  let index = -1;
  const start = (block: object) => ({ type: "content_block_start", index: ++index, content_block: block });
  const delta = (type: string, fields: object) => ({ type: "content_block_delta", index, delta: { type, ...fields } });
  const stop = () => ({ type: "content_block_stop", index });

  yield start({ type: "thinking", thinking: "", signature: "" });
  yield delta("thinking_delta", { thinking: THOUGHT });
  yield delta("signature_delta", { signature: signatureAt(request, request.messages.length) });
  yield stop();
  for (const { pieces, cites = [] } of turn.passages ?? []) {
    yield start({ type: "text", text: "", citations: null });
    for (const cited of cites) {
      const result = results[cited];
      if (result?.citations?.enabled) yield delta("citations_delta", { citation: citationOf(result, cited) });
    }
    for (const piece of pieces) yield typeof piece === "string" ? delta("text_delta", { text: piece }) : piece;
    yield stop();
  }
  const tools = mayUseTools ? (turn.tools ?? []) : [];
  for (const { name, input } of tools) {
    yield start({ type: "tool_use", id: `toolu_${++toolUses}`, name, input: {}, caller: { type: "direct" } });
    for (const part of inPieces(JSON.stringify(input), 20)) yield delta("input_json_delta", { partial_json: part });
    yield stop();
  }
  const ending = { stop_reason: turn.stop ?? (tools.length ? "tool_use" : "end_turn"), stop_sequence: null };
  yield { type: "message_delta", delta: ending, usage: { output_tokens: 150 } };
  yield { type: "message_stop" };
}

function citationOf({ source, title, content }: SearchResult, index: number): Anthropic.CitationsSearchResultLocation {
  const range = { search_result_index: index, start_block_index: 0, end_block_index: 1 };
  return { type: "search_result_location", source, title, cited_text: content[0]?.text ?? "", ...range };
}
