import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Postponed } from "../../src/jobs/job.ts";
import { LocalEngine } from "../../src/jobs/local-engine.ts";
import { PostgresEngine } from "../../src/jobs/postgres-engine.ts";
import { JobQueue } from "../../src/jobs/queue.ts";
import { DATABASES, silentLog, temporaryStore } from "../temporary.ts";

const job = (id: string, more = {}) => ({
  id,
  kind: "question" as const,
  platform: "slack",
  workspace: "slack:T1",
  lane: id,
  payload: id,
  ...more,
});

function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

async function queueOn(database: string, handler: object, takeRoom?) {
  const { store } = await temporaryStore(database);
  const engine = store.pool ? new PostgresEngine(store, ["slack"], silentLog) : new LocalEngine();
  const queue = new JobQueue(store, engine, silentLog, takeRoom);
  queue.handle("question", { tries: 2, patience: 60_000, async run() {}, async giveUp() {}, ...handler });
  onTestFinished(() => queue.stop());
  return { queue, store };
}

for (const { name, isMissing } of DATABASES) {
  describe.skipIf(isMissing)(`the queue on ${name}`, () => {
    test("a lane runs in order while other lanes go on, and a repeat is dropped", async () => {
      const [done, slow] = [[], gate()];
      const { queue } = await queueOn(name, {
        async run({ id }) {
          if (id === "first") await slow.opened;
          done.push(id);
        },
      });
      await queue.start(["slack"]);
      for (const each of [job("first", { lane: "a" }), job("second", { lane: "a" }), job("other")])
        await queue.add(each);
      await expect.poll(() => done).toEqual(["other"]);
      expect(await queue.add(job("other"))).toBe(false);
      slow.open();
      await expect.poll(() => done).toEqual(["other", "first", "second"]);
    });

    test("a postponed job keeps its progress and its tries, and leaves no text behind", async () => {
      const { queue, store } = await queueOn(name, {
        async run({ progress }) {
          progress.runs = (progress.runs ?? 0) + 1;
          if (progress.runs < 5) throw new Postponed("busy", 1);
          return `after ${progress.runs}`;
        },
      });
      await queue.add(job("j", { person: "ann" }));
      await queue.start(["slack"]);
      expect(await queue.outcome("j", 30_000)).toBe("after 5");
      expect(await store.jobs.get("j")).toMatchObject({ payload: null, progress: null, person: null });
    });

    test("a crash while giving up is not counted, and an error is", async () => {
      const counted = [];
      const { queue, store } = await queueOn(name, {
        tries: 0,
        async giveUp() {
          const { crashes, failures } = await store.jobs.get("j");
          counted.push([crashes, failures]);
          if (counted.length === 1) throw new Error("a fault");
        },
      });
      await queue.add(job("j"));
      await queue.start(["slack"]);
      await expect
        .poll(() => counted)
        .toEqual([
          [0, 0],
          [0, 1],
        ]);
    });

    test("errors use up tries, a crash does not, and the last try is followed by giving up", async () => {
      const calls = [];
      const { queue, store } = await queueOn(name, {
        tries: 1,
        async run() {
          calls.push("run");
          throw new Error("a fault");
        },
        giveUp: async () => void calls.push("give up"),
      });
      await queue.add(job("j"));
      await store.jobs.begin("j");
      await queue.start(["slack"]);
      await expect.poll(() => calls).toEqual(["run", "give up"]);
    });

    test("suspects run alone beside new jobs, and one that was in five crashes is given up", async () => {
      const [started, givenUp, held] = [[], [], gate()];
      const { queue, store } = await queueOn(name, {
        onlyPosts: ({ isSaved }) => isSaved,
        async run({ id }) {
          started.push(id);
          await held.opened;
        },
        giveUp: async ({ id }) => void givenUp.push(id),
      });
      for (const [id, crashes] of Object.entries({ "suspect 1": 3, "suspect 2": 4, saved: 4, guilty: 5, once: 1 })) {
        await queue.add(job(id));
        await store.jobs.update({ id, runs: 0 }, { crashes, progress: { isSaved: id === "saved" } });
      }
      await queue.start(["slack"]);
      const waiting = async (id) => !started.includes(id) && (await store.jobs.get(id)).runs > 1;
      await expect.poll(async () => (await waiting("suspect 1")) || waiting("suspect 2")).toBe(true);
      expect(started.map((id) => id.split(" ")[0]).sort()).toEqual(["once", "saved", "suspect"]);
      held.open();
      await expect.poll(() => started).toHaveLength(4);
      expect(givenUp).toEqual(["guilty"]);
    });

    test("a job is not begun while its platform has no room", async () => {
      let [asked, hasRoom] = [0, false];
      const { queue, store } = await queueOn(name, { run: async () => "done" }, () => ++asked && hasRoom);
      await queue.start(["slack"]);
      await queue.add(job("j"));
      await expect.poll(() => asked).toBeGreaterThan(2);
      expect(await store.jobs.get("j")).toMatchObject({ runs: 0, crashes: 0 });
      hasRoom = true;
      expect(await queue.outcome("j", 30_000)).toBe("done");
    });

    test("an event that arrives many times is judged once, and a refused one keeps no text", async () => {
      const { queue, store } = await queueOn(name, {});
      const admits = vi.fn(async () => false);
      await Promise.all([1, 2, 3, 4].map(() => queue.addIf(job("j"), admits)));
      expect(admits).toHaveBeenCalledOnce();
      expect(await store.jobs.get("j")).toMatchObject({ payload: null, runs: 0, finishedAt: expect.any(Number) });
    });

    test("one workspace can't take every slot", async () => {
      const [started, held] = [new Set(), gate()];
      const { queue } = await queueOn(name, {
        async run({ id }) {
          started.add(id);
          await held.opened;
        },
      });
      await queue.start(["slack"]);
      for (let n = 0; n < 450; n++) await queue.add(job(`flood ${n}`));
      await queue.add(job("quiet", { workspace: "slack:T2" }));
      await expect.poll(() => started.has("quiet")).toBe(true);
      expect(started.size).toBe(101);
      held.open();
    });
  });
}
