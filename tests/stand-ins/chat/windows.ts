import type { Clock } from "../clock.ts";

export type Rate = [limit: number, periodMs: number];

/** Counts calls in fixed windows, each of which opens with its first call. */
export class Windows {
  private readonly open = new Map<string, { used: number; endsAt: number }>();

  constructor(private readonly clock: Clock) {}

  take(key: string, [limit, periodMs]: Rate): { isAllowed: boolean; remaining: number; resetSeconds: number } {
    const now = this.clock.now();
    const known = this.open.get(key);
    const window = known && known.endsAt > now ? known : { used: 0, endsAt: now + periodMs };
    this.open.set(key, window);
    const isAllowed = window.used < limit;
    if (isAllowed) window.used += 1;
    return { isAllowed, remaining: limit - window.used, resetSeconds: (window.endsAt - now) / 1000 };
  }
}
