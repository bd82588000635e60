// Stateless Streamable HTTP: each request is checked, and gets its own MCP server. No session is kept.
import { once } from "node:events";
import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { ErrorCode } from "@modelcontextprotocol/sdk/types.js";
import { messageOf, PlainError } from "../../common/errors.ts";
import { SECOND, within } from "../../common/time.ts";
import { readBody } from "../../http/body.ts";
import type { Library } from "../library.ts";
import { createServer, type ServerOptions } from "../server.ts";
import { type Address, refusalOf } from "./hosts.ts";
import { Keys } from "./keys.ts";
import { RateLimit } from "./rate-limit.ts";

export interface HttpOptions extends ServerOptions, Address {
  port: number;
}

export interface HttpService {
  /** Where MCP is served. */
  url: string;
  close(): Promise<void>;
}

const MCP_PATH = "/api/mcp";
const LARGEST_BATCH = 20;

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
    readonly code = -32_000,
  ) {
    super(message);
  }
}

export async function serveHttp(library: Library, options: HttpOptions): Promise<HttpService> {
  const { host, port, log } = options;
  const keys = new Keys(library.db);
  const rateLimit = new RateLimit();

  async function admit(request: IncomingMessage): Promise<unknown> {
    const refusal = refusalOf(request.headers, options);
    if (refusal) throw new Refusal(403, refusal);
    const key = keys.find(/^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "");
    if (!key) {
      const advice = "Send a live key as `Authorization: Bearer KEY`. `dove library key create NAME` makes one.";
      throw new Refusal(401, advice, { "www-authenticate": 'Bearer realm="dove-library"' });
    }
    if (request.method !== "POST")
      throw new Refusal(405, "This server keeps no sessions. Use POST.", { allow: "POST" });
    const spend = (): void => {
      const wait = rateLimit.take(key);
      if (!wait) return;
      const advice = `This key may make ${key.perMinute} requests a minute. Try again in ${wait} s.`;
      throw new Refusal(429, advice, { "retry-after": String(wait) });
    };
    spend();
    const body = await jsonOf(request);
    if (Array.isArray(body)) {
      if (body.length > LARGEST_BATCH) throw new Refusal(400, `Send at most ${LARGEST_BATCH} messages in a batch.`);
      body.slice(1).forEach(spend);
    }
    return body;
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = request.url?.replace(/\/?(\?.*)?$/, "");
    if (path === "/healthz") return void response.writeHead(200, { "content-type": "text/plain" }).end("ok\n");
    if (path !== MCP_PATH) throw new Refusal(404, `Nothing is here. MCP is served at ${MCP_PATH}.`);
    const body = await admit(request);
    const server = createServer(library, options);
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true });
    response.once("close", () => server.close());
    await server.connect(transport);
    await transport.handleRequest(request, response, body);
  }

  const http = createHttpServer({ requestTimeout: 30 * SECOND, headersTimeout: 20 * SECOND }, (request, response) => {
    respond(request, response).catch((error: unknown) => {
      if (error instanceof Refusal) return refuse(response, error);
      if (!request.socket.destroyed) log.error({ err: error }, "A request to the library failed");
      refuse(response, new Refusal(500, "The library could not answer. Try again; its log has the cause."));
    });
  });
  await once(http.listen(port, host), "listening").catch((error: unknown) => {
    throw new PlainError(`The library can't listen on ${host}:${port} (${messageOf(error)}). Change PORT or HOST.`);
  });
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(http.address() as AddressInfo).port}${MCP_PATH}`,
    async close() {
      await within(5 * SECOND, new Promise((resolve) => http.close(resolve)));
      http.closeAllConnections();
    },
  };
}

async function jsonOf(request: IncomingMessage): Promise<unknown> {
  const body = await readBody(request);
  if (body === undefined) throw new Refusal(413, "A request may hold 1 MB at most.");
  try {
    return JSON.parse(body);
  } catch {
    throw new Refusal(400, "The body is not JSON. Send one JSON-RPC message.", {}, ErrorCode.ParseError);
  }
}

function refuse(response: ServerResponse, { status, headers, code, message }: Refusal): void {
  if (!response.headersSent) response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(JSON.stringify({ jsonrpc: "2.0", id: null, error: { code, message } }));
}
