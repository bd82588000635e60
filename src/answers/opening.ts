import { clip } from "../common/text.ts";
import type { Log } from "../log.ts";
import { plainText } from "../markdown/parse.ts";
import type { Model } from "./model.ts";
import { OPENING_PROMPT } from "./prompts.ts";
import { type Tokens, tokensUsedBy } from "./tokens.ts";

/** Two or three sentences on a digest's items, as plain text. */
export async function writeOpening(model: Model, items: string, log: Log): Promise<{ text: string; tokens: Tokens }> {
  const message = await model.respond(
    { system: OPENING_PROMPT, messages: [{ role: "user", content: items }], max_tokens: 2000 },
    log,
  );
  const written = message.content.flatMap((block) => (block.type === "text" ? block.text : [])).join("");
  return {
    text: message.stop_reason === "end_turn" ? clip(plainText(written), 600) : "",
    tokens: tokensUsedBy(message),
  };
}
