// Work that can take seconds runs in a worker thread, so that the main thread goes on acknowledging messages.
import { parentPort, Worker } from "node:worker_threads";
import { messageOf, PlainError } from "./errors.ts";
import { SECOND } from "./time.ts";

const KEPT_WHILE_IDLE = 20 * SECOND;
const MOST_MEGABYTES = 256;

type TaskOutcome<Output> = { output: Output } | { error: string; isPlain: boolean };

/** The main thread's side. Tasks run one at a time, in a worker that starts when needed and ends when idle. */
export class OffThread<Input, Output> {
  private worker?: Worker;
  private idle?: NodeJS.Timeout;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    /** The built file that calls `serveTasks`. */
    private readonly script: string,
    private readonly timeLimit: number,
  ) {}

  /** The buffers in `transfer` move to the worker, and can't be used here afterwards. */
  run(input: Input, transfer: ArrayBuffer[] = []): Promise<Output> {
    const result = this.last.then(() => this.runNow(input, transfer));
    this.last = result.then(ignore, ignore);
    return result;
  }

  private async runNow(input: Input, transfer: ArrayBuffer[]): Promise<Output> {
    clearTimeout(this.idle);
    const resourceLimits = { maxOldGenerationSizeMb: MOST_MEGABYTES };
    this.worker ??= new Worker(this.script, { execArgv: [], resourceLimits }).on("error", () => this.end());
    const { worker } = this;
    let timer: NodeJS.Timeout | undefined;
    let onError = ignore;
    const outcome = await new Promise<TaskOutcome<Output> | undefined>((resolve) => {
      onError = () => resolve(undefined);
      timer = setTimeout(onError, this.timeLimit);
      worker.once("message", resolve).once("error", onError).postMessage(input, transfer);
    });
    clearTimeout(timer);
    worker.off("error", onError).unref();
    if (!outcome) {
      this.end();
      throw new PlainError("Reading it takes too much time or memory. Send a smaller part of it.");
    }
    this.idle = setTimeout(() => this.end(), KEPT_WHILE_IDLE).unref();
    if ("output" in outcome) return outcome.output;
    throw outcome.isPlain ? new PlainError(outcome.error) : new Error(outcome.error);
  }

  private end(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

function ignore(): void {}

/** The worker's side. */
export function serveTasks<Input, Output>(work: (input: Input) => Output | Promise<Output>): void {
  parentPort?.on("message", async (input: Input) => {
    try {
      parentPort?.postMessage({ output: await work(input) });
    } catch (error) {
      parentPort?.postMessage({ error: messageOf(error), isPlain: error instanceof PlainError });
    }
  });
}
