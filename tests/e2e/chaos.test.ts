import { expect, test } from "vitest";
import { chaos } from "./chaos.ts";
import { LONGEST_TEST } from "./waiting.ts";

test("under kills and faults, nothing is lost or doubled, and nine in ten are really answered", {
  timeout: LONGEST_TEST,
}, async () => {
  const { verdicts, modelCalls, failures, faults, violations } = await chaos({
    seed: 1,
    questions: 60,
    digests: 12,
    kills: 2,
  });
  expect([failures, violations]).toEqual([[], []]);
  expect(verdicts.digest).toBe(12);
  expect(verdicts.answer).toBeGreaterThanOrEqual(54);
  expect(modelCalls).toBeGreaterThanOrEqual(verdicts.answer);
  expect(faults).toBeGreaterThan(0);
});
