import type Anthropic from "@anthropic-ai/sdk";
import { clip } from "../common/text.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import type { Item } from "../knowledge/item.ts";
import type { Knowledge } from "../knowledge/knowledge.ts";
import type { Log } from "../log.ts";
import { Draft } from "./draft.ts";
import { Evidence, itemsOf } from "./evidence.ts";
import type { Model } from "./model.ts";
import { ANSWER_PROMPT } from "./prompts.ts";
import type { Question } from "./question.ts";
import { type Toolbox, toolboxOf } from "./tools.ts";

const MOST_ROUNDS = 5;
// Thinking counts towards this too.
const MOST_TOKENS = 16_000;
const LONGEST_REPLAYED_ANSWER = 4000;

export interface Tokens {
  inputTokens: number;
  outputTokens: number;
}

export function tokensOf({ usage }: Anthropic.Message): Tokens {
  const cached = (usage.cache_read_input_tokens ?? 0) + (usage.cache_creation_input_tokens ?? 0);
  return { inputTokens: usage.input_tokens + cached, outputTokens: usage.output_tokens };
}

/** The rounds of model and tool calls that make one answer. */
export class ToolLoop {
  readonly draft: Draft = new Draft();
  readonly evidence: Evidence = new Evidence();
  readonly tokens: Tokens = { inputTokens: 0, outputTokens: 0 };

  constructor(
    private readonly model: Model,
    private readonly knowledge: Knowledge,
    private readonly log: Log,
    private readonly onProgress: () => void,
  ) {}

  /** The system prompt, the tools and earlier messages never change between rounds: replayed thinking is bound to them. */
  async run(question: Question, found: Item[]): Promise<Anthropic.StopReason | null> {
    const toolbox = toolboxOf(await this.knowledge.tools());
    const messages = [...historyOf(question), this.firstMessage(question, found)];
    for (let round = 1; ; round++) {
      const isLast = round === MOST_ROUNDS;
      const { content, stop_reason: reason } = await this.ask(messages, toolbox.offered, isLast);
      const calls = content.filter((block) => block.type === "tool_use");
      // After any other stop, a tool's input may have been cut short.
      const goesOn = reason === "tool_use" ? calls.length > 0 : reason === "pause_turn" && !calls.length;
      if (isLast || !goesOn) return reason;
      const said = content.filter((block) => block.type !== "text" || block.text.trim());
      if (said.length) messages.push({ role: "assistant", content: said as Anthropic.ContentBlockParam[] });
      messages.push({ role: "user", content: calls.length ? await this.runTools(calls, toolbox) : "Go on." });
      if (calls.length) this.draft.begin("\n\n");
    }
  }

  private firstMessage({ text, context, hasFiles }: Question, found: Item[]): Anthropic.MessageParam {
    const passages = this.evidence.add(found);
    const remarks = [
      context && `Earlier in this thread, as a JSON string:\n${JSON.stringify(context.text)}`,
      hasFiles && "Files are attached to the question. You can't see them, and the asker is told so.",
      !passages.length && "A search for the question's words found nothing.",
    ];
    const texts = [...remarks, text].flatMap((each) => (each ? [{ type: "text" as const, text: each }] : []));
    return { role: "user", content: [...passages, ...texts] };
  }

  private async ask(
    messages: Anthropic.MessageParam[],
    tools: Anthropic.Tool[],
    mustAnswer: boolean,
  ): Promise<Anthropic.Message> {
    const kept = this.draft.length;
    const message = await this.model.respond(
      {
        system: [{ type: "text", text: ANSWER_PROMPT, cache_control: { type: "ephemeral" } }],
        ...(tools.length && { tools, tool_choice: { type: mustAnswer ? "none" : "auto" } }),
        messages,
        max_tokens: MOST_TOKENS,
      },
      this.log,
      { onAttempt: () => this.draft.rewind(kept), onEvent: (event) => this.follow(event) },
    );
    const { inputTokens, outputTokens } = tokensOf(message);
    this.tokens.inputTokens += inputTokens;
    this.tokens.outputTokens += outputTokens;
    return message;
  }

  private follow(event: Anthropic.MessageStreamEvent): void {
    const { draft, evidence } = this;
    if (event.type === "content_block_start" && event.content_block.type === "text") {
      draft.begin(event.content_block.text);
      for (const citation of event.content_block.citations ?? []) draft.cite(evidence.sourceOf(citation));
    } else if (event.type === "content_block_stop") {
      draft.end();
    } else if (event.type === "content_block_delta" && event.delta.type === "citations_delta") {
      draft.cite(evidence.sourceOf(event.delta.citation));
    } else if (event.type === "content_block_delta" && event.delta.type === "text_delta") {
      draft.write(event.delta.text);
      this.onProgress();
    }
  }

  private async runTools(
    calls: Anthropic.ToolUseBlock[],
    { names }: Toolbox,
  ): Promise<Anthropic.ToolResultBlockParam[]> {
    const outcomes = await Promise.all(
      calls.map(async ({ id, name, input }) => {
        const known = names.get(name);
        if (!known) return { id, problem: "There is no such tool." };
        try {
          return { id, items: itemsOf(await this.knowledge.call(known, input as Record<string, unknown>)) };
        } catch (error) {
          if (error instanceof KnowledgeError) return { id, problem: error.message };
          throw error;
        }
      }),
    );
    return outcomes.map(({ id, items, problem }) => ({
      type: "tool_result",
      tool_use_id: id,
      is_error: Boolean(problem),
      content: problem ?? (items?.length ? this.evidence.add(items) : "Nothing was found."),
    }));
  }
}

/** Plain text alone: an old tool call or thought would be refused under today's prompt and tools. */
function historyOf({ history }: Question): Anthropic.MessageParam[] {
  return history
    .filter((turn) => turn.question.trim() && turn.answer.trim())
    .flatMap((turn) => [
      { role: "user", content: turn.question },
      { role: "assistant", content: clip(turn.answer, LONGEST_REPLAYED_ANSWER) },
    ]);
}
