import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { z } from "zod";
import { SECOND, within } from "../common/time.ts";
import { version } from "../package.ts";
import { bounded, boundedFetch } from "./bounded-fetch.ts";
import { explained, mayPass, sessionIsGone } from "./failures.ts";

const BEFORE_SECOND_TRY = SECOND / 4;
const MOST_TOOL_PAGES = 50;

// Looser than the SDK's own schemas, under which one odd tool fails the whole list.
const anyObject = z.record(z.string(), z.unknown());
const toolSchema = z.object({
  name: z.string().min(1),
  description: z.string().optional().catch(undefined),
  inputSchema: anyObject.catch({}),
  annotations: z
    .object({ readOnlyHint: z.boolean(), destructiveHint: z.boolean() })
    .partial()
    .optional()
    .catch(undefined),
});
const toolPage = z.object({ tools: z.array(z.unknown()), nextCursor: z.string().nullish() });
const toolResult = z.object({
  content: z.array(anyObject).catch([]),
  structuredContent: z.unknown().optional(),
  isError: z.boolean().nullish(),
});

export type Tool = z.infer<typeof toolSchema>;
export type ToolResult = z.infer<typeof toolResult>;

interface Connection {
  client: Client;
  tools: Tool[];
}

export function httpTransport(url: string, key: string): Transport {
  const requestInit = { headers: { authorization: `Bearer ${key}` } };
  return new StreamableHTTPClientTransport(new URL(url), { requestInit, fetch: boundedFetch });
}

/** One MCP session. It connects when first used, and again after it was lost or closed. */
export class Session {
  /** The server refused the key when it was last asked. */
  isRejected = false;
  private connection?: Promise<Connection>;
  private readonly calls = new Set<Promise<unknown>>();

  constructor(private readonly openTransport: () => Transport | Promise<Transport>) {}

  async tools(): Promise<Tool[]> {
    return (await this.attempt(() => this.connected())).tools;
  }

  async call(name: string, input: Record<string, unknown>): Promise<ToolResult> {
    const result = await this.attempt(() => this.callOnce(name, input));
    this.isRejected = false;
    return result;
  }

  /** Lets the calls under way end first. */
  async close(): Promise<void> {
    await Promise.allSettled(this.calls);
    const { connection } = this;
    this.connection = undefined;
    const client = (await connection?.catch(() => undefined))?.client;
    if (client) await leave(client);
  }

  /** Dove only reads, so asking twice does no harm. A restart of the server needs both second tries. */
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
      return await bounded((options) => client.request({ method: "tools/call", params }, toolResult, options));
    } catch (error) {
      // Calls that fail together share one new session.
      if (sessionIsGone(error) && this.connection === connection) this.connection = undefined;
      throw error;
    }
  }

  private connected(): Promise<Connection> {
    if (this.connection) return this.connection;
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
    await bounded((options) => client.connect(transport, options));
    try {
      return { client, tools: await listTools(client) };
    } catch (error) {
      leave(client).catch(() => {});
      throw error;
    }
  }
}

async function listTools(client: Client): Promise<Tool[]> {
  const tools = new Map<string, Tool>();
  const cursors = new Set<string | undefined>();
  for (let cursor: string | undefined; !cursors.has(cursor) && cursors.size < MOST_TOOL_PAGES; ) {
    cursors.add(cursor);
    const params = cursor ? { cursor } : {};
    const page = await bounded((options) => client.request({ method: "tools/list", params }, toolPage, options));
    for (const tool of page.tools.flatMap((each) => toolSchema.safeParse(each).data ?? [])) tools.set(tool.name, tool);
    cursor = page.nextCursor || undefined;
  }
  return [...tools.values()];
}

/** Tells the server, so that it need not keep the session. */
async function leave(client: Client): Promise<void> {
  if (client.transport instanceof StreamableHTTPClientTransport) {
    await within(2 * SECOND, client.transport.terminateSession()).catch(() => {});
  }
  await client.close();
}
