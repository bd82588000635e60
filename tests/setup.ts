import fc from "fast-check";
import { afterAll, vi } from "vitest";

// A fixed seed, so that a failure repeats. Set SEED to explore other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_261_218) });

// The next file runs in the same process.
afterAll(() => {
  vi.useRealTimers().unstubAllEnvs().restoreAllMocks();
});
