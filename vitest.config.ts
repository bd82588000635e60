import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** Tests that start no process and no server. */
const UNIT = [
  "tests/{markdown,readers,retrieval,stack}/*.test.ts",
  "tests/config.test.ts",
  "tests/answers/answers.test.ts",
  "tests/chat/{reading,router,saved-list}.test.ts",
  "tests/digests/{editions,schedule,selection}.test.ts",
  "tests/knowledge/{forms,no-text-lost,results}.test.ts",
  "tests/platforms/{contents,dialects,slack-downtime,slack-history}.test.ts",
  "tests/project/{declarations,imports}.test.ts",
];

export default defineConfig({
  test: {
    setupFiles: ["tests/setup.ts"],
    // Files share their imported modules, because loading them again for each file is slow.
    isolate: false,
    // Many tests wait for a process or a timer, so two cores can keep four files busy.
    maxWorkers: Math.max(4, availableParallelism() - 1),
    // These only end a test that hangs. No test asserts how long something took.
    testTimeout: 90_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    projects: [
      { extends: true, test: { name: "unit", include: UNIT } },
      {
        extends: true,
        test: {
          name: "integration",
          include: ["tests/**/*.test.ts"],
          exclude: UNIT,
          globalSetup: "tests/e2e/bundle.ts",
        },
      },
    ],
  },
});
