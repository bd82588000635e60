// What the MCP SDK's errors mean for Dove.
import { StreamableHTTPError } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ErrorCode, McpError } from "@modelcontextprotocol/sdk/types.js";
import { messageOf } from "../common/errors.ts";
import { BROKE_OFF, incompatible, KnowledgeError, rejected, unavailable } from "./errors.ts";
import { failureOf, saysNotFound } from "./results/verdicts.ts";

/**
 * Whether the server has lost the session.
 * MCP says to answer 404, but servers built from the SDK's examples answer 400.
 */
export function sessionIsGone(error: unknown): boolean {
  if (error instanceof McpError) return error.code === ErrorCode.ConnectionClosed;
  return (
    error instanceof StreamableHTTPError &&
    (error.code === 404 || (error.code === 400 && /session/i.test(error.message)))
  );
}

/** Whether a retry may help, as after a 5xx or a lost connection. After a timeout it would only double the wait. */
export function mayPass(error: unknown): boolean {
  if (error instanceof KnowledgeError) return error.detail === BROKE_OFF;
  if (error instanceof StreamableHTTPError) return [500, 502, 503].includes(error.code ?? 0);
  return /^(?:ECONNRESET|EPIPE|UND_ERR_SOCKET)$/.test(codeOf(error));
}

function codeOf(error: unknown): string {
  const { code, name, cause } = error as { code?: unknown; name?: string; cause?: { code?: unknown } };
  return String(cause?.code ?? code ?? name);
}

const RESOURCE_NOT_FOUND = -32002;

/** The code with which a server refuses every version of MCP that the client offers. */
const UNSUPPORTED_VERSION = /-32022\b|protocol version is not supported|unsupported protocol version/i;

export function explained(error: unknown): KnowledgeError {
  if (error instanceof KnowledgeError) return error;
  const message = messageOf(error);
  const status = error instanceof McpError ? undefined : (error as { code?: unknown }).code;
  // A 403 that is a web page comes from a firewall in front of the server, and says nothing of the key.
  if (status === 401 || status === 402 || (status === 403 && !/<html|<!doctype/i.test(message))) {
    return rejected(`HTTP ${status}`);
  }
  if (UNSUPPORTED_VERSION.test(message)) return incompatible();
  if (typeof status === "number") {
    return unavailable(status === -1 ? "it answered with a web page, not MCP" : `HTTP ${status}`);
  }
  if (!(error instanceof McpError)) return unavailable(codeOf(error));
  if (error.code === ErrorCode.ConnectionClosed && /connection closed/i.test(message)) {
    return unavailable("it closed the connection");
  }
  const failure = failureOf(message.replace(/^(?:MCP error -?\d+: )+/, ""), [], error.code);
  // Servers built on the SDK report any exception of a tool as an internal error, with its own words.
  const isAboutRequest = [ErrorCode.InvalidParams, RESOURCE_NOT_FOUND].includes(error.code) || saysNotFound(message);
  return failure.fault === "declined" && !isAboutRequest ? unavailable(`MCP error ${error.code}`) : failure;
}
