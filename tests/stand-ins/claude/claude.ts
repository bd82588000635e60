import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { parsedJson } from "../refusal.ts";
import { type Answer, bearerOf, type Request, Service, send } from "../service.ts";
import { checkedRequest } from "./rules.ts";
import { type Event, eventsOf, inPieces, type Prompt, promptOf, saying, type Turn } from "./turn.ts";

export type ClaudeFault =
  /** A 429 without `retryAfterSeconds` is a spending cap. */
  | { kind: "status"; status: keyof typeof ERRORS; retryAfterSeconds?: number; message?: string }
  /** After `pieces` of text: an error event, a reset connection, an early end, or silence. */
  | { kind: "overload" | "reset" | "early-end" | "stall"; pieces?: number };

export type Script = (prompt: Prompt) => Turn;

const KEY = "sk-ant-standin-0123456789";

const ERRORS = {
  400: "invalid_request_error",
  401: "authentication_error",
  402: "billing_error",
  404: "not_found_error",
  429: "rate_limit_error",
  500: "api_error",
  529: "overloaded_error",
};

function failure(status: keyof typeof ERRORS, message: string, retryAfter?: number): Answer {
  const headers = retryAfter === undefined ? undefined : { "retry-after": String(retryAfter) };
  return { status, headers, body: { type: "error", error: { type: ERRORS[status], message } } };
}

const isForTerms = ({ request }: Prompt): boolean => request.model.includes("haiku");

/** A word such as `case12x`. It sets a question apart, and the usual answer starts and ends with it. */
export const markIn = (text: string): string => text.match(/case\d+x/g)?.at(-1) ?? "unmarked";

export const usualAnswer: Script = ({ question }) => {
  const mark = markIn(question);
  return saying(...inPieces(`Begin ${mark}. Equal and stable inputs let Compose skip a function. End ${mark}.`));
};

/** Anthropic's Messages API, with a scripted model behind it. */
export class Claude extends Service<ClaudeFault> {
  firstTokenMs = 0;
  pieceMs = 0;
  script: Script = usualAnswer;
  readonly prompts: Prompt[] = [];
  /** The requests to the small model. They are recorded as calls to `terms`, apart from the answers. */
  readonly termPrompts: Prompt[] = [];
  termScript: Script = () => ({ passages: [{ pieces: ["nothing useful\n"] }] });
  private readonly scripts = new Map<string, Script>();

  get env(): Record<string, string> {
    return { ANTHROPIC_API_KEY: KEY, ANTHROPIC_BASE_URL: this.origin };
  }

  /** Scripts the answer to the question that holds `mark`. */
  on(mark: string, script: Script | Turn): void {
    this.scripts.set(mark, typeof script === "function" ? script : () => script);
  }

  promptsWith(words: string): Prompt[] {
    return this.prompts.filter(({ question }) => question.includes(words));
  }

  protected async handle(request: Request, response: ServerResponse): Promise<void> {
    const [, resource = "", model] = request.url.pathname.slice(1).split("/");
    const call = this.record(resource, {}, bearerOf(request) ?? request.headers["x-api-key"]?.toString());
    if (call.credential !== KEY) return send(response, failure(401, "invalid API key"));
    if (resource === "models" && model?.startsWith("claude-"))
      return send(response, { body: { type: "model", id: model } });
    if (resource !== "messages") return send(response, failure(404, "not found"));
    let prompt: Prompt;
    try {
      prompt = promptOf(checkedRequest(parsedJson(request.body, ERRORS[400])));
    } catch (error) {
      return send(response, failure(400, this.refused(call, error).message));
    }
    if (!prompt.request.model.startsWith("claude-")) return send(response, failure(404, "no such model"));
    call.args = { question: prompt.question };
    if (isForTerms(prompt)) call.method = "terms";
    (isForTerms(prompt) ? this.termPrompts : this.prompts).push(prompt);
    const fault = this.faults.take(call);
    if (fault?.kind === "status")
      return send(response, failure(fault.status, fault.message ?? "not now", fault.retryAfterSeconds));
    if (!prompt.request.stream) throw new Error("Only streamed requests are served");
    await this.stream(prompt, response, fault);
  }

  private async stream(prompt: Prompt, response: ServerResponse, fault?: ClaudeFault & { pieces?: number }) {
    const write = (event: Event) => response.write(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
    const fromAsker = prompt.request.messages.flatMap(({ role, content }) => (role === "user" ? content : []));
    const asked = fromAsker.map((block) => (block.type === "text" ? block.text : "")).join(" ");
    const turn = (isForTerms(prompt) ? this.termScript : (this.scripts.get(markIn(asked)) ?? this.script))(prompt);
    const usage = { input_tokens: 1200, output_tokens: 1, cache_creation_input_tokens: 0, cache_read_input_tokens: 0 };
    const message = {
      id: `msg_${this.prompts.length}`,
      type: "message",
      role: "assistant",
      model: prompt.request.model,
    };
    response.writeHead(200, { "content-type": "text/event-stream" });
    write({ type: "message_start", message: { ...message, content: [], stop_reason: null, usage } });
    write({ type: "ping" });
    if (this.firstTokenMs) await sleep(this.firstTokenMs);
    let pieces = 0;
    for (const event of eventsOf(turn, prompt)) {
      if (response.destroyed) return;
      if (typeof event === "function") {
        await event(() => write({ type: "ping" }));
        continue;
      }
      const isText = (event.delta as Event | undefined)?.type === "text_delta";
      if (fault && (event.type === "message_delta" || (isText && pieces === (fault.pieces ?? 3)))) {
        if (fault.kind === "stall") return;
        if (fault.kind === "reset") return void response.socket?.end();
        if (fault.kind === "overload") write({ type: "error", error: { type: ERRORS[529], message: "Overloaded" } });
        break;
      }
      write(event);
      if (isText) pieces += 1;
      if (isText && this.pieceMs) await sleep(this.pieceMs);
    }
    response.end();
  }
}
