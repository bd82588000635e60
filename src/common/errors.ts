/** A failure whose message names the cause and the next step. It is shown as it is, with no stack trace. */
export class PlainError extends Error {
  override name = "PlainError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
