import { MINUTE } from "../common/time.ts";
import type { Log } from "../log.ts";

/** A vacuum is heavy, so one runs once a minute at most, and serves every deletion that came before it. */
export class Vacuum {
  private timer?: NodeJS.Timeout;
  private running: Promise<unknown> = Promise.resolve();
  private lastAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly vacuum: () => Promise<unknown>,
    private readonly log: Log,
  ) {}

  request(): void {
    this.timer ??= setTimeout(() => this.flush(), Math.max(0, this.lastAt + MINUTE - performance.now())).unref();
  }

  /** Runs a requested vacuum now, and waits for it. */
  async flush(): Promise<void> {
    if (this.timer) {
      clearTimeout(this.timer);
      this.timer = undefined;
      this.lastAt = performance.now();
      this.running = this.running
        .then(this.vacuum)
        .catch((err) => this.log.warn({ err }, "the vacuum failed, and the hourly one will make up for it"));
    }
    await this.running;
  }
}
