interface Waiter {
  bytes: number;
  start(): void;
}

/** Limits how many bytes all questions hold in memory at once. Requests are served in the order of their arrival. */
export class MemoryBudget {
  private used = 0;
  private readonly waiting: Waiter[] = [];

  constructor(private readonly capacity: number) {}

  /**
   * Runs `work` once `wanted` bytes are free. Work that wants more than the capacity runs alone.
   * It can call `keep(bytes)` to keep only that many, and release the rest early.
   */
  async hold<Held>(wanted: number, work: (keep: (bytes: number) => void) => Promise<Held>): Promise<Held> {
    let held = Math.min(wanted, this.capacity);
    if (held > 0) {
      await new Promise<void>((start) => {
        this.waiting.push({ bytes: held, start });
        this.admit();
      });
    }
    const keep = (bytes: number) => {
      const freed = Math.max(0, held - bytes);
      held -= freed;
      this.used -= freed;
      this.admit();
    };
    try {
      return await work(keep);
    } finally {
      keep(0);
    }
  }

  private admit(): void {
    for (let [next] = this.waiting; next && this.used + next.bytes <= this.capacity; [next] = this.waiting) {
      this.used += next.bytes;
      this.waiting.shift()?.start();
    }
  }
}
