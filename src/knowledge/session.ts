import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { MINUTE, SECOND, within } from "../common/time.ts";
import { version } from "../package.ts";
import { tooLarge, unavailable } from "./errors.ts";
import { explained, mayPass, sessionIsGone } from "./failures.ts";
import {
  MOST_RESULT_BYTES,
  type Offer,
  type Tool,
  type ToolResult,
  type ToolServer,
  toolListSchema,
  toolResultSchema,
  toolSchema,
} from "./protocol.ts";
import { withTimeLimit } from "./requests.ts";

const BEFORE_SECOND_TRY = SECOND / 4;
const MOST_TOOL_PAGES = 50;
/** A session that is in constant use never closes, so its list of tools is read again this often. */
const TOOLS_FRESH_FOR = 10 * MINUTE;

interface Connection {
  client: Client;
  offer: Offer;
  listedAt: number;
}

/** One MCP session. It connects when first used, and again after it was lost. */
export class Session implements ToolServer {
  /** The server refused the key when it was last asked. */
  isRejected = false;
  private isClosed = false;
  private connection?: Promise<Connection>;
  private readonly calls = new Set<Promise<unknown>>();

  constructor(
    private readonly openTransport: () => Transport | Promise<Transport>,
    /** A tool that fails this test is not listed, and so is never called. */
    private readonly isAllowed: (tool: string) => boolean = () => true,
  ) {}

  async offer(): Promise<Offer> {
    const connection = await this.attempt(() => this.connected());
    if (Date.now() - connection.listedAt > TOOLS_FRESH_FOR) {
      connection.listedAt = Date.now();
      // The refresh runs in the background. If it fails, the old list stays in use.
      this.offerOf(connection.client).then(
        (offer) => Object.assign(connection, { offer }),
        () => {},
      );
    }
    return connection.offer;
  }

  async call(name: string, input: Record<string, unknown>): Promise<ToolResult> {
    const result = await this.attempt(() => this.callOnce(name, input));
    this.isRejected = false;
    // Over HTTP a large result is cut off earlier. A child process's can only be measured here.
    if (result.content.some(({ text }) => typeof text === "string" && text.length > MOST_RESULT_BYTES))
      throw tooLarge();
    return result;
  }

  /** Waits for the running calls, then closes the session. */
  async close(): Promise<void> {
    await Promise.allSettled(this.calls);
    this.isClosed = true;
    const { connection } = this;
    this.connection = undefined;
    const client = (await connection?.catch(() => undefined))?.client;
    if (client) await leave(client);
  }

  /**
   * Retries once after a temporary failure, and once after a lost session. A restart of the server can cause both.
   * Dove only reads, so a retry does no harm.
   */
  private attempt<Result>(work: () => Promise<Result>): Promise<Result> {
    const call = work()
      .catch((error) => (mayPass(error) ? sleep(BEFORE_SECOND_TRY).then(work) : Promise.reject(error)))
      .catch((error) => (sessionIsGone(error) ? work() : Promise.reject(error)));
    this.calls.add(call);
    const fail = (cause: unknown) => {
      const error = explained(cause);
      this.isRejected ||= error.fault === "rejected";
      throw error;
    };
    return call.catch(fail).finally(() => this.calls.delete(call));
  }

  private async callOnce(name: string, input: Record<string, unknown>): Promise<ToolResult> {
    const connection = this.connected();
    const { client } = await connection;
    try {
      const params = { name, arguments: input };
      return await withTimeLimit((options) =>
        client.request({ method: "tools/call", params }, toolResultSchema, options),
      );
    } catch (error) {
      // Calls that fail together share one new session.
      if (sessionIsGone(error) && this.connection === connection) this.connection = undefined;
      throw error;
    }
  }

  private connected(): Promise<Connection> {
    if (this.connection) return this.connection;
    // A search that nobody waits for any more would otherwise start the server again.
    if (this.isClosed) return Promise.reject(unavailable("the session is closed"));
    const forget = () => {
      if (this.connection === connection) this.connection = undefined;
    };
    const connection = this.connect(forget);
    connection.catch(forget);
    this.connection = connection;
    return connection;
  }

  private async connect(onClose: () => void): Promise<Connection> {
    const client = new Client({ name: "dove", version });
    client.onclose = onClose;
    const transport = await this.openTransport();
    try {
      await withTimeLimit((options) => client.connect(transport, options));
      return { client, offer: await this.offerOf(client), listedAt: Date.now() };
    } catch (error) {
      leave(client).catch(() => {});
      throw error;
    }
  }

  private async offerOf(client: Client): Promise<Offer> {
    const tools = (await listTools(client)).filter(({ name }) => this.isAllowed(name));
    return { serverName: client.getServerVersion()?.name, tools };
  }
}

async function listTools(client: Client): Promise<Tool[]> {
  const tools = new Map<string, Tool>();
  const cursors = new Set<string | undefined>();
  for (let cursor: string | undefined; !cursors.has(cursor) && cursors.size < MOST_TOOL_PAGES; ) {
    cursors.add(cursor);
    const params = cursor ? { cursor } : {};
    const page = await withTimeLimit((options) =>
      client.request({ method: "tools/list", params }, toolListSchema, options),
    );
    for (const tool of page.tools.flatMap((each) => toolSchema.safeParse(each).data ?? [])) tools.set(tool.name, tool);
    cursor = page.nextCursor || undefined;
  }
  return [...tools.values()];
}

/** Ends the session on the server too, so that the server can free it. */
async function leave(client: Client): Promise<void> {
  if (client.transport instanceof StreamableHTTPClientTransport) {
    await within(2 * SECOND, client.transport.terminateSession()).catch(() => {});
  }
  await client.close();
}
