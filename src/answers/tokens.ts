import type Anthropic from "@anthropic-ai/sdk";

export interface Tokens {
  inputTokens: number;
  outputTokens: number;
}

export function tokensUsedBy({ usage }: Anthropic.Message): Tokens {
  const cached = (usage.cache_read_input_tokens ?? 0) + (usage.cache_creation_input_tokens ?? 0);
  return { inputTokens: usage.input_tokens + cached, outputTokens: usage.output_tokens };
}

export function addTokens(total: Tokens, more: Tokens): void {
  total.inputTokens += more.inputTokens;
  total.outputTokens += more.outputTokens;
}
