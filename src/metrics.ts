import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";

export class Metrics {
  readonly registry: Registry = new Registry();
  readonly questions: Counter = this.counter("questions", "Questions, by how each ended", ["platform", "outcome"]);
  private readonly tokens: Counter = this.counter("tokens", "Model tokens", ["kind"]);
  readonly toolCalls: Counter = this.counter("tool_calls", "Calls to a knowledge server", ["tool", "outcome"]);
  readonly digests: Counter = this.counter("digests", "Digests that fell due, by how each ended", [
    "platform",
    "outcome",
  ]);
  readonly firstWord: Histogram = new Histogram({
    name: "dove_first_word_seconds",
    help: "From a question's arrival to the first word of its reply",
    labelNames: ["platform"],
    buckets: [0.25, 0.5, 1, 1.5, 2, 3, 5, 10, 30, 60],
    registers: [this.registry],
  });

  countTokens({ inputTokens, outputTokens }: { inputTokens: number; outputTokens: number }): void {
    this.tokens.inc({ kind: "input" }, inputTokens);
    this.tokens.inc({ kind: "output" }, outputTokens);
  }

  /** Adds the series whose values are read at each scrape. */
  watch(queueDepths: () => Promise<[kind: string, depth: number][]>): void {
    collectDefaultMetrics({ register: this.registry, prefix: "dove_" });
    new Gauge({
      name: "dove_queue_depth",
      help: "Jobs that are waiting or running",
      labelNames: ["kind"],
      registers: [this.registry],
      async collect() {
        for (const [kind, depth] of await queueDepths()) this.set({ kind }, depth);
      },
    });
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `dove_${name}_total`, help, labelNames, registers: [this.registry] });
  }
}
