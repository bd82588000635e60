/** If a turn of the event loop is shorter than this, the loop is not busy. */
const CALM_MS = 1;
/** A job starts at least this often, however busy the loop is. */
const LONGEST_HOLD_MS = 50;
/** How often a platform that has no room is asked again. */
const ASK_AGAIN_MS = 25;
/** The most jobs that may wait for a full platform. Each holds a slot, which a job for another platform could use. */
const LONGEST_LINE = 100;

/**
 * Starts jobs one at a time, when the event loop and the platform have room. Node accepts only one connection in each
 * turn of the loop, so in a burst, running answers would otherwise keep new messages from being acknowledged.
 */
export class Pacer {
  private readonly waiting: (() => void)[] = [];
  private isPlatformFull = false;

  /** `takeRoom` is the platform's permission to start one job. */
  constructor(private readonly takeRoom: () => boolean = () => true) {}

  /** Whether so many jobs wait for the platform that the next should give up its slot, and come back later. */
  get isCrowded(): boolean {
    return this.isPlatformFull && this.waiting.length >= LONGEST_LINE;
  }

  room(): Promise<void> {
    return new Promise((resolve) => {
      if (this.waiting.push(resolve) === 1) this.watch(performance.now());
    });
  }

  private watch(heldSince: number): void {
    const before = performance.now();
    setImmediate(() => {
      const now = performance.now();
      if (now - before >= CALM_MS && now - heldSince <= LONGEST_HOLD_MS) return this.watch(heldSince);
      this.isPlatformFull = !this.takeRoom();
      if (this.isPlatformFull) return void setTimeout(() => this.watch(heldSince), ASK_AGAIN_MS);
      this.waiting.shift()?.();
      if (this.waiting.length) this.watch(now);
    });
  }
}
