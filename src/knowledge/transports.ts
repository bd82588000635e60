import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";

/** How a server is reached: over HTTP, or as a child process. */
export type Endpoint =
  | { url: string; headers: Record<string, string>; sse?: boolean }
  | { command: string; args: string[]; env: Record<string, string>; cwd?: string };

export async function transportTo(endpoint: Endpoint): Promise<Transport> {
  if ("command" in endpoint) {
    const { StdioClientTransport } = await import("@modelcontextprotocol/sdk/client/stdio.js");
    // The SDK adds only safe variables such as PATH to `env`. The child's log may hold its keys, so it is dropped.
    return new StdioClientTransport({ ...endpoint, stderr: "ignore" });
  }
  const [url, requestInit] = [new URL(endpoint.url), { headers: endpoint.headers }];
  if (!endpoint.sse) return new (await import("./bounded-http.ts")).BoundedHttpTransport(url, endpoint.headers);
  const { SSEClientTransport } = await import("@modelcontextprotocol/sdk/client/sse.js");
  // Following a redirect would hand the headers to another host.
  return new SSEClientTransport(url, { requestInit, fetch: (to, init) => fetch(to, { ...init, redirect: "error" }) });
}
