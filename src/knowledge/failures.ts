// What the MCP SDK's errors mean for Dove.
import { StreamableHTTPError } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ErrorCode, McpError } from "@modelcontextprotocol/sdk/types.js";
import { clip } from "../common/text.ts";
import { BROKE_OFF } from "./bounded-fetch.ts";
import { KnowledgeError, rejected, unavailable } from "./errors.ts";
import { blamesKey, failureOf } from "./verdicts.ts";

/** The protocol says 404, but servers built from the SDK's examples answer 400. */
export function sessionIsGone(error: unknown): boolean {
  if (error instanceof McpError) return error.code === ErrorCode.ConnectionClosed;
  return (
    error instanceof StreamableHTTPError &&
    (error.code === 404 || (error.code === 400 && /session/i.test(error.message)))
  );
}

/** A 5xx or a lost connection. A timeout is none: a second one would double the wait, and the server's load. */
export function mayPass(error: unknown): boolean {
  if (error instanceof KnowledgeError) return error.detail === BROKE_OFF;
  if (error instanceof StreamableHTTPError) return [500, 502, 503].includes(error.code ?? 0);
  return /^(?:ECONNRESET|EPIPE|UND_ERR_SOCKET)$/.test(codeOf(error));
}

function codeOf(error: unknown): string {
  const { code, name, cause } = error as { code?: unknown; name?: string; cause?: { code?: unknown } };
  return String(cause?.code ?? code ?? name);
}

export function explained(error: unknown): KnowledgeError {
  if (error instanceof KnowledgeError) return error;
  if (error instanceof StreamableHTTPError) {
    // A 403 that is a web page comes from a firewall in front of the server, and says nothing of the key.
    const refused =
      error.code === 401 || error.code === 402 || (error.code === 403 && !/<html|<!doctype/i.test(error.message));
    if (refused) return rejected(`HTTP ${error.code}`);
    if (error.message.includes("-32022")) return unavailable("it speaks only a newer version of MCP than Dove does");
    return unavailable(error.code === -1 ? "it answered with a web page, not MCP" : `HTTP ${error.code}`);
  }
  if (error instanceof McpError && blamesKey(error.message)) return failureOf(error.message);
  if (error instanceof McpError && error.code === ErrorCode.InvalidParams) {
    return new KnowledgeError("declined", `The knowledge server could not use that: ${clip(error.message, 200)}`);
  }
  return unavailable(codeOf(error));
}
