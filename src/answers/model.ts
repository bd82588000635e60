import { setTimeout as sleep } from "node:timers/promises";
import Anthropic, { APIConnectionTimeoutError, APIError } from "@anthropic-ai/sdk";
import { MINUTE, SECOND } from "../common/time.ts";
import type { Config } from "../config.ts";
import { lightFetch } from "../http/light-fetch.ts";
import type { Log } from "../log.ts";
import { ModelUnavailable } from "./errors.ts";
import { adviceOn, refusesEffort, waitAfter } from "./failures.ts";
import { type Tokens, tokensUsedBy } from "./tokens.ts";

const ATTEMPTS = 3;
const ATTEMPTS_IF_STALLED = 2;
/** Pings reset the idle timeout, so a stream that sends only pings needs this second limit. */
const LONGEST_CALL = 5 * MINUTE;

export type ModelRequest = Pick<
  Anthropic.MessageStreamParams,
  "system" | "tools" | "tool_choice" | "messages" | "max_tokens"
>;

export interface CallOptions {
  /** Called before each attempt. The caller must discard the text of the attempt before it. */
  onAttempt?(): void;
  onEvent?(event: Anthropic.MessageStreamEvent): void;
  attempts?: number;
  signal?: AbortSignal;
}

export interface Models {
  answers: Model;
  /** The small model that writes search terms, unless it is switched off. */
  search?: Model;
}

class Stalled extends Error {}

export function openModels(config: Config, onTokens: (tokens: Tokens) => void = () => {}): Models {
  const { ANTHROPIC_API_KEY: apiKey, ANTHROPIC_BASE_URL: baseURL, DOVE_SEARCH_MODEL: small } = config;
  const client = new Anthropic({ apiKey, authToken: null, baseURL, fetch: lightFetch, maxRetries: 0, logLevel: "off" });
  const model = (setting: "DOVE_MODEL" | "DOVE_SEARCH_MODEL", effort: Config["DOVE_EFFORT"]) =>
    new Model(client, { setting, id: config[setting], effort }, onTokens);
  return {
    answers: model("DOVE_MODEL", config.DOVE_EFFORT),
    search: small.toLowerCase() === "off" ? undefined : model("DOVE_SEARCH_MODEL", "low"),
  };
}

/** Claude, with the retries that the SDK lacks: for an error in mid-stream, and for a stream that stalls. */
export class Model {
  private takesEffort = true;

  constructor(
    private readonly client: Anthropic,
    readonly choice: { setting: string; id: string; effort: Config["DOVE_EFFORT"] },
    private readonly onTokens: (tokens: Tokens) => void,
  ) {}

  async respond(request: ModelRequest, log: Log, options: CallOptions = {}): Promise<Anthropic.Message> {
    for (let attempt = 1; ; attempt++) {
      try {
        options.onAttempt?.();
        return await this.withoutEffortIfRefused(() => this.stream(request, options));
      } catch (err) {
        if (options.signal?.aborted) throw new ModelUnavailable(undefined, err);
        const most = options.attempts ?? (err instanceof Stalled ? ATTEMPTS_IF_STALLED : ATTEMPTS);
        const wait = attempt < most ? waitAfter(err, attempt) : undefined;
        const advice = adviceOn(err, this.choice.setting, this.choice.id);
        if (advice) log.warn({ err }, advice);
        else log.warn({ err, model: this.choice.id, attempt, retrying: wait !== undefined }, "a model call failed");
        if (wait === undefined) throw new ModelUnavailable(advice, err);
        await sleep(wait);
      }
    }
  }

  /** Returns the problem, if any. It sends a tiny message, because only that shows whether the account has credit. */
  check(): Promise<string | undefined> {
    const request: ModelRequest = { messages: [{ role: "user", content: "Say OK." }], max_tokens: 16 };
    const signal = AbortSignal.timeout(30 * SECOND);
    return this.problemOf(this.withoutEffortIfRefused(() => this.stream(request, { signal })));
  }

  /** Checks only that the model exists, which costs nothing. */
  checkId(): Promise<string | undefined> {
    return this.problemOf(this.client.models.retrieve(this.choice.id, {}, { timeout: 15 * SECOND }));
  }

  private async problemOf(call: Promise<unknown>): Promise<string | undefined> {
    try {
      await call;
      return undefined;
    } catch (error) {
      const status = error instanceof APIError ? error.status : undefined;
      return (
        adviceOn(error, this.choice.setting, this.choice.id) ??
        `Anthropic ${status ? `answered ${status}` : "can't be reached"}. Check the network and ANTHROPIC_BASE_URL, then try again.`
      );
    }
  }

  /** Older models have no effort setting. */
  private async withoutEffortIfRefused<Result>(call: () => Promise<Result>): Promise<Result> {
    return call().catch((error) => {
      if (!refusesEffort(error)) throw error;
      this.takesEffort = false;
      return call();
    });
  }

  private async stream(request: ModelRequest, { onEvent, signal }: CallOptions): Promise<Anthropic.Message> {
    const { id: model, effort } = this.choice;
    let [isConnected, isStalled] = [false, false];
    const giveUp = () => {
      isStalled = true;
      stream.abort();
    };
    const longestSilence = (effort === "low" ? 20 : 90) * SECOND;
    const stream = this.client.messages.stream(
      { ...wellFormed(request), model, ...(this.takesEffort && { output_config: { effort } }) },
      { signal, streamIdleTimeout: longestSilence },
    );
    // The SDK's idle timeout starts only with the response's headers.
    const connecting = setTimeout(giveUp, longestSilence);
    const whole = setTimeout(giveUp, LONGEST_CALL);
    stream.on("connect", () => {
      isConnected = true;
      clearTimeout(connecting);
    });
    if (onEvent) stream.on("streamEvent", (event) => onEvent(event));
    try {
      const message = await stream.finalMessage();
      this.onTokens(tokensUsedBy(message));
      return message;
    } catch (error) {
      isStalled ||= isConnected && error instanceof APIConnectionTimeoutError;
      throw isStalled ? new Stalled("The stream stalled") : error;
    } finally {
      clearTimeout(connecting);
      clearTimeout(whole);
    }
  }
}

/** A server that cuts a snippet inside an emoji leaves half a character, and the API refuses that as invalid JSON. */
function wellFormed<Value>(value: Value): Value {
  if (typeof value === "string") return value.replace(/\p{Cs}/gu, "\ufffd") as Value;
  if (Array.isArray(value)) return value.map(wellFormed) as Value;
  if (typeof value !== "object" || !value) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, wellFormed(inner)])) as Value;
}
