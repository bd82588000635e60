import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf, PlainError } from "../common/errors.ts";
import { SECOND, within } from "../common/time.ts";
import type { Config } from "../config.ts";
import type { Log } from "../log.ts";

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void> | void;

/** By method and path, as in `GET /healthz`. */
export type Routes = Record<string, Handler>;

export interface HttpServer {
  port: number;
  close(): Promise<void>;
}

export function sendText(response: ServerResponse, status: number, text: string, headers = {}): void {
  if (response.headersSent) return;
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8", ...headers }).end(`${text}\n`);
}

export async function listen(routes: Routes, { HOST, PORT }: Config, log: Log): Promise<HttpServer> {
  const respond: Handler = async (request, response) => {
    const path = request.url?.split("?", 1)[0];
    const handler = routes[`${request.method === "HEAD" ? "GET" : request.method} ${path}`];
    const allow = ["GET", "POST"].filter((method) => routes[`${method} ${path}`]).join(", ");
    try {
      if (handler) await handler(request, response);
      else if (allow) sendText(response, 405, `Use ${allow} here.`, { allow });
      else sendText(response, 404, "Nothing is here.");
    } catch (err) {
      log.error({ err, path }, "a request failed");
      sendText(response, 503, "Dove can't take this right now. Try again.");
    }
  };
  // Longer than a proxy keeps an idle connection, or it would now and then reuse one that is closing.
  const server = createServer(
    { requestTimeout: 30 * SECOND, headersTimeout: 20 * SECOND, keepAliveTimeout: 75 * SECOND },
    respond,
  );
  await once(server.listen(PORT, HOST), "listening").catch((error) => {
    throw new PlainError(`Dove can't listen on ${HOST}:${PORT} (${messageOf(error)}). Change PORT or HOST.`);
  });
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      await within(SECOND, new Promise((resolve) => server.close(resolve)));
      server.closeAllConnections();
    },
  };
}
