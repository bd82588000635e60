// The MCP messages that Dove reads.
// These are looser than the SDK's schemas, where one invalid tool fails the whole list.
import { z } from "zod";

export const MOST_RESULT_BYTES: number = 1024 * 1024;

const anyObject = z.record(z.string(), z.unknown());

export const toolSchema = z.object({
  name: z.string().min(1),
  description: z.string().optional().catch(undefined),
  inputSchema: anyObject.catch({}),
  annotations: z
    .object({ readOnlyHint: z.boolean(), destructiveHint: z.boolean() })
    .partial()
    .optional()
    .catch(undefined),
});
export const toolListSchema = z.object({ tools: z.array(z.unknown()), nextCursor: z.string().nullish() });
export const toolResultSchema = z.object({
  content: z.array(anyObject).catch([]),
  structuredContent: z.unknown().optional(),
  isError: z.boolean().nullish(),
});

export type Tool = z.infer<typeof toolSchema>;
export type ToolResult = z.infer<typeof toolResultSchema>;

/** A server's name and tools. */
export interface Offer {
  serverName?: string;
  tools: Tool[];
}

/** A knowledge server, however it is reached. */
export interface ToolServer {
  offer(): Promise<Offer>;
  call(name: string, input: Record<string, unknown>): Promise<ToolResult>;
}

/** Most servers mark none of their tools, so a tool counts as read-only unless it says otherwise. */
export function isReadOnly({ annotations }: Tool): boolean {
  return annotations?.readOnlyHint ?? !annotations?.destructiveHint;
}
