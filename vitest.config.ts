import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    setupFiles: ["tests/setup.ts"],
    // Many tests wait for a process or a timer, so two cores can keep three files busy.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    // These are bounds on a hang. No test asserts how long something took.
    testTimeout: 90_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
