/**
 * A crash does not show which job caused it, so Dove finds that job by running fewer of the suspects together. This is
 * how many may run together, indexed by the number of crashes that a job was in. After one crash there is no limit.
 */
const TOGETHER = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, 10, 1, 1];

/** A job is given up after this many crashes. In the last two, it was the only suspect that ran. */
export const MOST_CRASHES: number = TOGETHER.length;

/** Limits how many suspects run together: jobs that were running in earlier crashes. Other jobs are never held up. */
export class Suspects {
  private readonly limits = new Map<string, number>();

  /** False if the job must wait for other suspects to end. After true, call `leave`. */
  enter(id: string, crashes: number): boolean {
    const limit = TOGETHER[crashes] ?? 1;
    if (limit === Number.POSITIVE_INFINITY) return true;
    if (this.limits.size >= Math.min(limit, ...this.limits.values())) return false;
    this.limits.set(id, limit);
    return true;
  }

  leave(id: string): void {
    this.limits.delete(id);
  }
}
