import fc from "fast-check";
import { expect, test } from "vitest";
import { MOST_CRASHES, Suspects } from "../../src/jobs/suspects.ts";

test("a job that crashes the process is given up, and no other is, whatever runs beside it", () => {
  const crowds = fc.integer({ min: 1, max: 400 }).chain((size) => fc.tuple(fc.constant(size), fc.nat(size - 1)));
  const property = fc.property(crowds, ([size, guilty]) => {
    const crashes = new Map(Array.from({ length: size }, (_, id) => [id, 0]));
    while (crashes.get(guilty) < MOST_CRASHES) {
      const suspects = new Suspects();
      const running = [...crashes].filter(([id, count]) => suspects.enter(String(id), count));
      const hasCrashed = running.some(([id]) => id === guilty);
      for (const [id, count] of running) hasCrashed ? crashes.set(id, count + 1) : crashes.delete(id);
    }
    expect([...crashes].filter(([, count]) => count > 3)).toEqual([[guilty, MOST_CRASHES]]);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
