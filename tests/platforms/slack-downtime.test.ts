import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { MINUTE, SECOND } from "../../src/common/time.ts";
import { watchForDowntime } from "../../src/platforms/slack/downtime.ts";

/** When Slack sends an event, counted from the message. */
const TRIES = [0, MINUTE, 6 * MINUTE];

afterEach(() => vi.useRealTimers());

/** Runs one process after another, each ended without warning. Returns when they ran, and the gaps that they read. */
async function live(lives) {
  vi.useFakeTimers({ now: 0 });
  const [marks, gaps, ran] = [new Map(), [], []];
  const core = {
    store: {
      listeners: {
        get: async (id) => marks.get(id),
        mark: async (rows) => rows.map(({ id, heardUntil }) => marks.set(id, heardUntil)),
      },
    },
    queue: { add: async ({ payload }) => gaps.push(payload) },
    roster: { serves: () => true },
  };
  for (const { up, down = 0 } of lives) {
    ran.push([Date.now(), Date.now() + up]);
    const stop = watchForDowntime(core, { all: async () => ["slack:T1"] }, () => true);
    await vi.advanceTimersByTimeAsync(up);
    await stop();
    vi.setSystemTime(Date.now() + down);
  }
  return { gaps, ran };
}

test("however Dove is restarted, an event that Slack gave up on is read from history", async () => {
  const time = fc.oneof(fc.integer({ min: SECOND, max: 2 * MINUTE }), fc.integer({ min: SECOND, max: 8 * MINUTE }));
  const property = fc.asyncProperty(fc.array(fc.record({ up: time, down: time }), { maxLength: 8 }), async (lives) => {
    const { gaps, ran } = await live([...lives, { up: 7 * MINUTE }]);
    const arrives = (sent) =>
      TRIES.some((after) => ran.some(([from, to]) => sent + after >= from && sent + after < to));
    const isRead = (sent) => gaps.some(({ since, until }) => sent >= since - 6 * MINUTE && sent <= until);
    const messages = Array.from({ length: ran.at(-1)[0] / SECOND }, (_, second) => second * SECOND);
    expect(messages.filter((sent) => !arrives(sent) && !isRead(sent))).toEqual([]);
  });
  await fc.assert(property, { numRuns: 60 });
});

test("restarts that are short and far apart read no history", async () => {
  const { gaps } = await live(Array(3).fill({ up: 7 * MINUTE, down: MINUTE }));
  expect(gaps).toEqual([]);
});
