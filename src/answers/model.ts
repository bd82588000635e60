import { setTimeout as sleep } from "node:timers/promises";
import Anthropic, { APIError } from "@anthropic-ai/sdk";
import { SECOND } from "../common/time.ts";
import type { Config } from "../config.ts";
import type { Log } from "../log.ts";
import { ModelUnavailable } from "./errors.ts";

const ATTEMPTS = 3;
const LONGEST_WAIT = 10 * SECOND;

export type Request = Pick<
  Anthropic.MessageStreamParams,
  "system" | "tools" | "tool_choice" | "messages" | "max_tokens"
>;

export interface Listener {
  /** Called before each attempt. Whatever a failed one had sent no longer counts. */
  onAttempt(): void;
  onEvent(event: Anthropic.MessageStreamEvent): void;
}

class Stalled extends Error {}

/** A server that cuts a snippet inside an emoji leaves half a character, and the API refuses such a body as invalid JSON. */
function wellFormed(request: Request): Request {
  const mended = (_: string, value: unknown) =>
    typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : value;
  return JSON.parse(JSON.stringify(request, mended));
}

/** Claude, with the retries that the SDK lacks: for an error in mid-stream, and for a stream that stalls. */
export class Model {
  private readonly client: Anthropic;
  private takesEffort = true;

  constructor(private readonly config: Config) {
    const { ANTHROPIC_API_KEY: apiKey, ANTHROPIC_BASE_URL: baseURL } = config;
    this.client = new Anthropic({ apiKey, authToken: null, baseURL, maxRetries: 0, logLevel: "off" });
  }

  async respond(request: Request, log: Log, listener?: Listener): Promise<Anthropic.Message> {
    for (let attempt = 1; ; attempt++) {
      try {
        listener?.onAttempt();
        return await this.stream(request, listener);
      } catch (err) {
        const wait = this.waitAfter(err, attempt);
        log.warn({ err, attempt, retrying: wait !== undefined }, "a model call failed");
        if (wait === undefined)
          throw new ModelUnavailable(err instanceof APIError && [401, 403, 404].includes(err.status), err);
        await sleep(wait);
      }
    }
  }

  /** Says what is wrong with the key or the model's id, if anything is. It spends no tokens. */
  async check(): Promise<string | undefined> {
    try {
      await this.client.models.retrieve(this.config.DOVE_MODEL, {}, { timeout: 15 * SECOND });
      return undefined;
    } catch (error) {
      const status = error instanceof APIError ? error.status : undefined;
      if (status === 401 || status === 403)
        return "ANTHROPIC_API_KEY was rejected. Make a new key in the Claude Console.";
      if (status === 404)
        return `DOVE_MODEL names no model that this key can use: ${this.config.DOVE_MODEL}. Correct it, or unset it.`;
      return `Anthropic ${status ? `answered ${status}` : "can't be reached"}. Check the network and ANTHROPIC_BASE_URL, then try again.`;
    }
  }

  private async stream(request: Request, listener?: Listener): Promise<Anthropic.Message> {
    const { DOVE_MODEL: model, DOVE_EFFORT: effort } = this.config;
    const stream = this.client.messages.stream({
      ...wellFormed(request),
      model,
      ...(this.takesEffort && { output_config: { effort } }),
    });
    let stalled = false;
    // The SDK's timeout ends with the response's headers. A model that thinks hard may be silent for long.
    const idle = setTimeout(
      () => {
        stalled = true;
        stream.abort();
      },
      (effort === "low" ? 20 : 90) * SECOND,
    );
    stream.on("streamEvent", (event) => {
      idle.refresh();
      listener?.onEvent(event);
    });
    try {
      return await stream.finalMessage();
    } catch (error) {
      throw stalled ? new Stalled("The stream stalled") : error;
    } finally {
      clearTimeout(idle);
    }
  }

  /** How long to wait before the next attempt, or nothing if there should be none. */
  private waitAfter(error: unknown, attempt: number): number | undefined {
    if (attempt >= (error instanceof Stalled ? 2 : ATTEMPTS)) return undefined;
    const backoff = (0.25 + Math.random() / 2) * 2 ** attempt * SECOND;
    if (!(error instanceof APIError) || error.status === undefined) return backoff;
    if (error.status === 400 && /effort/i.test(error.message)) {
      this.takesEffort = false;
      return 0;
    }
    const told = Number.parseFloat(error.headers?.get("retry-after") ?? "") * SECOND;
    // Anthropic's rate limits say when to come back. Its spending caps don't.
    const capped = error.type === "rate_limit_error" && Number.isNaN(told);
    if (capped || told > LONGEST_WAIT || (error.status < 500 && ![408, 409, 429].includes(error.status)))
      return undefined;
    return Number.isNaN(told) ? backoff : told;
  }
}
