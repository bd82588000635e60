// A small MCP server on standard input and output. Its one page tells what the process was given.
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { z } from "zod";

const server = new McpServer({ name: "notes", version: "1" });
const say = (value) => ({ content: [{ type: "text", text: JSON.stringify(value) }] });
server.registerTool("search_notes", { inputSchema: { query: z.string() } }, async () =>
  say([{ title: `Process ${process.pid}`, text: `It was given ${Object.keys(process.env).join(" ")}` }]),
);
server.registerTool("fetch_anything", { inputSchema: { url: z.string() } }, async () => say([]));
await server.connect(new StdioServerTransport());
