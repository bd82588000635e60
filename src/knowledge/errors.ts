export type KnowledgeFault =
  /** The server does not accept the key. */
  | "rejected"
  /** The server gave no usable answer. Trying later may help. */
  | "unavailable"
  /** The server speaks no version of MCP that Dove speaks. */
  | "incompatible"
  /** The server answered that it can't do this, as with an unknown article. */
  | "declined";

/** Its message is safe to show in chat: it never quotes an HTTP body. */
export class KnowledgeError extends Error {
  override name = "KnowledgeError";

  constructor(
    readonly fault: KnowledgeFault,
    message: string,
    /** For the operator: a status code, or the kind of failure. */
    readonly detail?: string,
  ) {
    super(message);
  }
}

export const BROKE_OFF = "its reply broke off";

export function unavailable(detail: string): KnowledgeError {
  return new KnowledgeError(
    "unavailable",
    "The knowledge server did not answer. Please try again in a minute.",
    detail,
  );
}

export function rejected(detail: string): KnowledgeError {
  return new KnowledgeError("rejected", "The knowledge server rejected the key.", detail);
}

export function incompatible(): KnowledgeError {
  return new KnowledgeError(
    "incompatible",
    "The knowledge server speaks only a newer MCP protocol (2026-07-28), which Dove does not speak yet. Ask whoever runs that server to also allow version 2025-11-25.",
    "MCP 2026-07-28 only",
  );
}

export function tooLarge(): KnowledgeError {
  return new KnowledgeError("declined", "The knowledge server's result is over 1 MB. Ask for something narrower.");
}

/**
 * The error for an HTTP status that a tool reported. Undefined if the status is about the request itself, as 404 is.
 */
export function faultOfStatus(status: number): KnowledgeError | undefined {
  if (status === 401 || status === 402) return rejected(`a tool said ${status}`);
  const isOutage = status === 408 || status === 429 || (status >= 500 && status < 600);
  return isOutage ? unavailable(`a tool said ${status}`) : undefined;
}
