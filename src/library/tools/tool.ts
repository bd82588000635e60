import type { z } from "zod";
import type { LibraryCatalog } from "../catalog.ts";
import type { Library } from "../library.ts";

/** What a tool reads from. */
export interface Shelves {
  library: Library;
  catalog: LibraryCatalog;
}

/** The same result twice: for a program and for a reader. */
export interface ToolOutput<Data> {
  data: Data;
  markdown: string;
}

export interface LibraryTool<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodObject = z.ZodObject> {
  name: string;
  title: string;
  /** Written for a model that must choose among the tools. */
  description: string;
  input: Input;
  output: Output;
  run(input: z.output<Input>, shelves: Shelves): ToolOutput<z.output<Output>>;
}

export function defineTool<Input extends z.ZodObject, Output extends z.ZodObject>(
  tool: LibraryTool<Input, Output>,
): LibraryTool {
  return tool;
}
