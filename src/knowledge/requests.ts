import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import { SECOND } from "../common/time.ts";
import { unavailable } from "./errors.ts";

const TIMEOUT = 15 * SECOND;

/** One request of the SDK, from its first byte to its result. */
export class PendingRequest {
  /** Aborted with a `KnowledgeError` when the request has failed. */
  readonly failure: AbortController = new AbortController();
  /** The last event that its stream sent. The SDK resumes a broken stream from there. */
  lastEventId?: string;
  /** Functions to run when the request ends, whether it succeeded or not. */
  readonly cleanUps: (() => void)[] = [];
}

/** This callback is the only request option that the SDK passes to the transport, so it is used as the map's key. */
const byCallback = new WeakMap<object, PendingRequest>();

export const requestOf = (options?: { onresumptiontoken?: object }): PendingRequest | undefined =>
  options?.onresumptiontoken && byCallback.get(options.onresumptiontoken);

/** Gives one request of the SDK a time limit. */
export async function withTimeLimit<Result>(send: (options: RequestOptions) => Promise<Result>): Promise<Result> {
  const request = new PendingRequest();
  const { failure } = request;
  const onresumptiontoken = (id: string) => {
    request.lastEventId = id;
  };
  byCallback.set(onresumptiontoken, request);
  const timer = setTimeout(() => failure.abort(unavailable(`no answer in ${TIMEOUT / SECOND} seconds`)), TIMEOUT);
  // Some steps of the SDK ignore the signal, such as opening an event stream.
  const failed = new Promise<never>((_, reject) => failure.signal.addEventListener("abort", reject));
  try {
    return await Promise.race([send({ signal: failure.signal, onresumptiontoken }), failed]);
  } catch (error) {
    throw failure.signal.aborted ? failure.signal.reason : error;
  } finally {
    clearTimeout(timer);
    for (const cleanUp of request.cleanUps) cleanUp();
  }
}
