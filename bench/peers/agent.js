// What both peers answer with: an ordinary streamed Claude tool loop, on one kept MCP session.
import Anthropic from "@anthropic-ai/sdk";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const { DOVE_MCP_URL, DOVE_MCP_KEY, SEARCH_FIRST } = process.env;
const anthropic = new Anthropic();
const mcp = new Client({ name: "peer", version: "1" });
const requestInit = { headers: { authorization: `Bearer ${DOVE_MCP_KEY}` } };
await mcp.connect(new StreamableHTTPClientTransport(new URL(DOVE_MCP_URL), { requestInit }));
const tools = (await mcp.listTools()).tools.map(({ name, description, inputSchema }) => ({
  name,
  description,
  input_schema: inputSchema,
}));

export const scopes = ["app_mentions:read", "chat:write", "users:read", "channels:read", "channels:history"];

/** With SEARCH_FIRST, a peer searches before it asks the model, as Dove does. */
async function passagesFor(query) {
  const { content } = await mcp.callTool({ name: "search_knowledge_base", arguments: { query } });
  const isEmpty = content[0].text.startsWith("Nothing");
  return isEmpty ? [] : [{ type: "search_result", source: "search", title: "Results", content }];
}

export async function* answer(question) {
  const passages = SEARCH_FIRST ? await passagesFor(question) : [];
  const messages = [{ role: "user", content: [...passages, { type: "text", text: question }] }];
  const system = "Answer from the knowledge base.";
  for (let round = 1; round <= 5; round++) {
    const stream = anthropic.messages.stream({ model: "claude-sonnet-5-5", max_tokens: 4000, system, tools, messages });
    for await (const event of stream) if (event.delta?.type === "text_delta") yield event.delta.text;
    const { content, stop_reason } = await stream.finalMessage();
    if (stop_reason !== "tool_use") return;
    const results = content
      .filter(({ type }) => type === "tool_use")
      .map(async ({ id, name, input }) => {
        const result = await mcp.callTool({ name, arguments: input });
        return { type: "tool_result", tool_use_id: id, content: result.content };
      });
    messages.push({ role: "assistant", content }, { role: "user", content: await Promise.all(results) });
  }
}
