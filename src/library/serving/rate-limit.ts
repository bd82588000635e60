import { MINUTE, SECOND } from "../../common/time.ts";
import type { Key } from "./keys.ts";

/** A token bucket for each key. It holds a minute's requests and refills evenly. */
export class RateLimit {
  readonly #buckets = new Map<string, { left: number; at: number }>();

  /** Takes one request. Returns 0, or the seconds to wait when the bucket is empty. */
  take({ hash, perMinute }: Key): number {
    const at = Date.now();
    const last = this.#buckets.get(hash) ?? { left: perMinute, at };
    const left = Math.min(perMinute, last.left + (Math.max(0, at - last.at) * perMinute) / MINUTE);
    this.#buckets.set(hash, { left: left >= 1 ? left - 1 : left, at });
    return left >= 1 ? 0 : Math.ceil(((1 - left) * MINUTE) / perMinute / SECOND);
  }
}
