// Reading a large result can take seconds, so a worker thread does it. The main thread must acknowledge messages.
import { OffThread } from "../../common/off-thread.ts";
import { SECOND } from "../../common/time.ts";
import { packagePath } from "../../package.ts";
import { KnowledgeError } from "../errors.ts";
import type { ToolResult } from "../protocol.ts";
import { leavesOf } from "./from-json.ts";
import { type Findings, readDocument, readListing } from "./results.ts";

export interface ReadingTask {
  result: ToolResult;
  /** The texts that were sent to the tool. */
  asked: string[];
  /** Set if the result is one document: the name that was asked for. */
  document?: string;
}

export type ReadingOutcome = Findings | Pick<KnowledgeError, "fault" | "message" | "detail">;

/** The largest result, in characters, that the main thread reads. Structured content is faster to read. */
const LARGEST_READ_IN_PLACE = { text: 24_000, structured: 120_000 };

const worker = new OffThread<ReadingTask, ReadingOutcome>(
  packagePath("dist/src/knowledge/results/worker.js"),
  30 * SECOND,
);

export const findingsOf = ({ result, asked, document }: ReadingTask): Findings =>
  document === undefined ? readListing(result, asked) : readDocument(result, document);

export async function readResult(task: ReadingTask): Promise<Findings> {
  const { structuredContent: structured } = task.result;
  const size = leavesOf(task.result).reduce((sum, [, value]) => sum + String(value).length + 1, 0);
  if (size <= LARGEST_READ_IN_PLACE[structured ? "structured" : "text"]) return findingsOf(task);
  const outcome = await worker.run(task);
  if ("fault" in outcome) throw new KnowledgeError(outcome.fault, outcome.message, outcome.detail);
  return outcome;
}
