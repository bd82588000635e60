import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { MINUTE, SECOND } from "../../src/common/time.ts";
import { watchForDowntime } from "../../src/platforms/slack/downtime.ts";

/** When Slack sends an event, counted from the message. */
const TRIES = [0, MINUTE, 6 * MINUTE];

afterEach(() => vi.useRealTimers());

/** Runs Dove again and again, with breaks of one kind between. Returns when it listened, and the gaps that it read. */
async function live(lives, kind = "crash") {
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
  let isConnected = true;
  const start = () => watchForDowntime(core, { all: async () => ["slack:T1"] }, () => isConnected);
  const connect = (state) => {
    isConnected = state;
    return processes[0].runNow();
  };
  let processes = kind === "sleep of two processes" ? [start(), start()] : [start()];
  for (const { up, down = 0 } of lives) {
    ran.push([Date.now(), Date.now() + up]);
    await vi.advanceTimersByTimeAsync(up);
    if (kind === "crash") await processes[0]();
    if (kind === "lost socket") await connect(false);
    vi.setSystemTime(Date.now() + down);
    if (kind === "crash") processes = [start()];
    if (kind === "lost socket") await connect(true);
  }
  for (const stop of processes) await stop();
  return { gaps, ran };
}

// A sleep is noticed only if it is longer than one check.
test.each([
  ["crash", SECOND],
  ["lost socket", SECOND],
  ["sleep of two processes", 16 * SECOND],
])("whenever a %s happens, an event that Slack gave up on is read from history", async (kind, min) => {
  const time = fc.oneof(fc.integer({ min, max: 2 * MINUTE }), fc.integer({ min, max: 8 * MINUTE }));
  const property = fc.asyncProperty(fc.array(fc.record({ up: time, down: time }), { maxLength: 8 }), async (lives) => {
    const { gaps, ran } = await live([...lives, { up: 7 * MINUTE }], kind);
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
