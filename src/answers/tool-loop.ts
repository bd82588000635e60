import type Anthropic from "@anthropic-ai/sdk";
import { KnowledgeError } from "../knowledge/errors.ts";
import type { Item } from "../knowledge/item.ts";
import type { Log } from "../log.ts";
import type { Sources } from "../sources/sources.ts";
import { Draft } from "./draft.ts";
import { Evidence } from "./evidence.ts";
import { historyOf, questionMessage } from "./messages.ts";
import type { Model } from "./model.ts";
import { ANSWER_PROMPT } from "./prompts.ts";
import type { Question } from "./question.ts";
import { addTokens, type Tokens, tokensUsedBy } from "./tokens.ts";
import { type Toolbox, toolboxOf } from "./tools.ts";

const MOST_ROUNDS = 5;
const MOST_CALLS_IN_A_ROUND = 5;
// Thinking counts towards this too.
const MOST_TOKENS = 16_000;
/**
 * Limits in characters: for the first search, for one round of tool results, and the least that must
 * be left for another round.
 */
const ROOM = { first: 24_000, round: 30_000, least: 3000 };

const FETCHES_A_PAGE = /^(?!.*(?:relat|similar|recommend|links|search)).*(?:fetch|read|get|open|view|show)/i;
const CACHED = { cache_control: { type: "ephemeral" } } as const;

/** The rounds of model and tool calls that make one answer. */
export class ToolLoop {
  readonly draft: Draft = new Draft();
  readonly evidence: Evidence = new Evidence();
  readonly tokens: Tokens = { inputTokens: 0, outputTokens: 0 };

  constructor(
    private readonly model: Model,
    private readonly sources: Sources,
    private readonly log: Log,
    private readonly onProgress: () => void,
  ) {}

  /**
   * The system prompt, tools and earlier messages must not change between rounds, or the API rejects the thinking
   * blocks that are sent back to it.
   */
  async run(question: Question, found: Item[]): Promise<Anthropic.StopReason | null> {
    const toolbox = toolboxOf(await this.sources.tools());
    const messages = [...historyOf(question), questionMessage(question, this.evidence.add(found, ROOM.first))];
    for (let round = 1; ; round++) {
      const isLast = round === MOST_ROUNDS || this.evidence.room < ROOM.least;
      // The cache is used from round 2 on. Most answers take one round, and a cache write costs more than plain input.
      const sent = round > 1 ? withCacheMark(messages) : messages;
      const { content, stop_reason: reason } = await this.ask(sent, toolbox.offered, isLast);
      const calls = content.filter((block) => block.type === "tool_use");
      // With any other stop reason, a tool call's input may be incomplete.
      const goesOn = reason === "tool_use" ? calls.length > 0 : reason === "pause_turn" && !calls.length;
      if (isLast || !goesOn) return reason;
      const said = content.filter((block) => block.type !== "text" || block.text.trim());
      if (said.length) messages.push({ role: "assistant", content: said as Anthropic.ContentBlockParam[] });
      const next = calls.length ? await this.runTools(calls, toolbox) : [{ type: "text" as const, text: "Go on." }];
      messages.push({ role: "user", content: next });
      if (calls.length) this.draft.begin("\n\n");
    }
  }

  private async ask(
    messages: Anthropic.MessageParam[],
    tools: Anthropic.Tool[],
    mustAnswer: boolean,
  ): Promise<Anthropic.Message> {
    const kept = this.draft.length;
    const message = await this.model.respond(
      {
        system: [{ type: "text", text: ANSWER_PROMPT, ...CACHED }],
        ...(tools.length && { tools, tool_choice: { type: mustAnswer ? "none" : "auto" } }),
        messages,
        max_tokens: MOST_TOKENS,
      },
      this.log,
      { onAttempt: () => this.draft.rewind(kept), onEvent: (event) => this.follow(event) },
    );
    addTokens(this.tokens, tokensUsedBy(message));
    return message;
  }

  private follow(event: Anthropic.MessageStreamEvent): void {
    const { draft, evidence } = this;
    if (event.type === "content_block_start" && event.content_block.type === "text") {
      draft.begin(event.content_block.text);
      for (const citation of event.content_block.citations ?? []) draft.cite(evidence.cited(citation));
    } else if (event.type === "content_block_stop") {
      draft.end();
    } else if (event.type === "content_block_delta" && event.delta.type === "citations_delta") {
      draft.cite(evidence.cited(event.delta.citation));
    } else if (event.type === "content_block_delta" && event.delta.type === "text_delta") {
      draft.write(event.delta.text);
      this.onProgress();
    }
  }

  private async runTools(calls: Anthropic.ToolUseBlock[], toolbox: Toolbox): Promise<Anthropic.ToolResultBlockParam[]> {
    const tooMany = `Only ${MOST_CALLS_IN_A_ROUND} tools can be called at a time.`;
    const outcomes = await Promise.all(
      calls.map((call, index) => (index < MOST_CALLS_IN_A_ROUND ? this.runTool(call, toolbox) : tooMany)),
    );
    const share = Math.min(ROOM.round, this.evidence.room) / Math.min(calls.length, MOST_CALLS_IN_A_ROUND);
    return outcomes.map((outcome, index) => {
      const result = { type: "tool_result" as const, tool_use_id: calls[index]?.id ?? "" };
      if (typeof outcome === "string") return { ...result, is_error: true, content: outcome };
      const blocks = this.evidence.add(outcome, share);
      return { ...result, is_error: false, content: blocks.length ? blocks : "Nothing was found." };
    });
  }

  /** What the tool found, or what went wrong. */
  private async runTool({ name, input: given }: Anthropic.ToolUseBlock, { byName }: Toolbox): Promise<Item[] | string> {
    const [tool, input] = [byName.get(name), given as Record<string, unknown>];
    if (!tool) return "There is no such tool.";
    // A call that names an earlier hit fetches that one page, so the page must not be split into items at its headings.
    const page = FETCHES_A_PAGE.test(tool.tool.name) ? this.evidence.namedIn(input) : undefined;
    try {
      const { items, prose } = await tool.call(input, page?.title);
      const found =
        page && items.length === 1
          ? items.map((item) => ({ ...item, title: page.title, url: page.url ?? item.url }))
          : items;
      return [...prose, ...found];
    } catch (error) {
      if (error instanceof KnowledgeError) return error.message;
      throw error;
    }
  }
}

function withCacheMark(messages: Anthropic.MessageParam[]): Anthropic.MessageParam[] {
  const last = messages.at(-1);
  if (last?.role !== "user" || typeof last.content === "string") return messages;
  const content = last.content.map((block, at, all) => (at === all.length - 1 ? { ...block, ...CACHED } : block));
  return [...messages.slice(0, -1), { ...last, content }];
}
