import { afterEach, describe, expect, test, vi } from "vitest";
import { DAY, MINUTE } from "../../src/common/time.ts";
import { DATABASES, temporaryStore } from "../temporary.ts";

const [A, B] = ["slack:TA", "slack:TB"];
const turn = (id: string, more = {}) => ({
  id,
  workspace: A,
  conversation: "c",
  person: "ann",
  question: `question ${id}`,
  answer: "語 👩‍👩‍👧",
  links: ["https://docs.example/"],
  sourced: true,
  direct: false,
  ...more,
});
const job = (id: string, more = {}) => ({
  id,
  kind: "question",
  platform: "slack",
  workspace: A,
  lane: "l",
  position: Date.now() * 1000,
  createdAt: 1,
  runAt: 1,
  payload: { text: "語" },
  ...more,
});
const subscription = {
  workspace: A,
  channel: "C1",
  platform: "slack",
  admin: "ann",
  weekday: 1,
  time: "09:00",
  zone: "UTC",
  topics: ["compose"],
  nextAt: 5,
};

const later = (ms: number) => vi.setSystemTime(Date.now() + ms);
afterEach(() => void vi.useRealTimers());

for (const { name, isMissing } of DATABASES) {
  describe.skipIf(isMissing)(`the store on ${name}`, () => {
    const open = async () => (await temporaryStore(name)).store;

    test("a job is added once, even by many at the same moment, and reads back whole", async () => {
      const { jobs } = await open();
      const added = await Promise.all(Array.from({ length: 8 }, () => jobs.add(job("j"))));
      expect(added.filter(Boolean)).toHaveLength(1);
      expect(await jobs.get("j")).toMatchObject({ payload: { text: "語" }, forgotten: false, finishedAt: null });
      expect([await jobs.waiting("question"), await jobs.waiting("question", B)]).toEqual([1, 0]);
    });

    test("a run that was taken over can write nothing", async () => {
      const { jobs } = await open();
      await jobs.add(job("j"));
      const [first, second] = [await jobs.begin("j"), await jobs.begin("j")];
      expect(await jobs.update(first, { progress: "stale" })).toBeUndefined();
      expect(await jobs.update(second, { progress: { step: 2 } })).toEqual({ forgotten: false });
      expect((await jobs.get("j"))?.progress).toEqual({ step: 2 });
    });

    test("an allowance holds under concurrent takers, and renews", async () => {
      const { usage } = await open();
      const take = () => usage.take({ workspace: A, name: "answers", limit: 3, resetsAt: Date.now() + MINUTE });
      expect((await Promise.all(Array.from({ length: 20 }, take))).filter(Boolean)).toHaveLength(3);
      expect([await usage.used(A, "answers"), await usage.used(B, "answers")]).toEqual([3, 0]);
      later(MINUTE);
      expect([await take(), await usage.used(A, "answers")]).toEqual([true, 1]);
    });

    test("usage adds up by day and measure", async () => {
      const { usage } = await open();
      await Promise.all([usage.count(A, { questions: 1, inputTokens: 2 ** 33 }), usage.count(A, { questions: 1 })]);
      const rows = await usage.since(A, "2020-01-01");
      expect(Object.fromEntries(rows.map((row) => [row.measure, row.amount]))).toEqual({
        questions: 2,
        inputTokens: 2 ** 33,
      });
    });

    test("a conversation gives its last turns, oldest first", async () => {
      const { conversations } = await open();
      for (const id of ["1", "2", "3"]) {
        later(1000);
        await conversations.addTurn(turn(id));
      }
      expect(await conversations.lastTurns("c", 2)).toMatchObject([turn("2"), turn("3")]);
    });

    test("a person has one vote, and none in another workspace", async () => {
      const { conversations } = await open();
      await conversations.addTurn(turn("1"));
      await conversations.vote(A, "1", "bob", true);
      await conversations.vote(A, "1", "bob", false);
      expect(await conversations.vote(B, "1", "eve", true)).toBe(false);
      expect(await conversations.votesSince(A, 0)).toEqual({ helpful: 0, unhelpful: 1 });
    });

    test("shortfalls are the unsourced and the voted down, and never a direct message", async () => {
      const { conversations } = await open();
      const turns = [
        turn("good"),
        turn("down"),
        turn("bare", { sourced: false }),
        turn("dm", { sourced: false, direct: true }),
      ];
      for (const each of turns) await conversations.addTurn(each);
      await conversations.vote(A, "down", "bob", false);
      const questions = (await conversations.shortfalls(A, 0, 10)).map((each) => each.question);
      expect(questions.sort()).toEqual(["question bare", "question down"]);
    });

    test("subscribing again resumes, and keeps the record", async () => {
      const { subscriptions } = await open();
      const record = { sources: ["library"], seen: ["x"], unread: [] };
      await subscriptions.save(subscription);
      await subscriptions.update(subscription, { record, pausedBy: "channel", pauseReason: "gone" });
      expect(await subscriptions.due(["slack"], 10)).toEqual([]);
      await subscriptions.save({ ...subscription, weekday: 5 });
      expect(await subscriptions.get(subscription)).toMatchObject({ weekday: 5, record, pausedBy: null });
      expect(await subscriptions.due(["discord"], 10)).toEqual([]);
      expect(await subscriptions.due(["slack"], 10)).toHaveLength(1);
    });

    test("erasing a person, or a workspace, leaves everyone else's data", async () => {
      const store = await open();
      const turns = [turn("1"), turn("2", { person: "bob" }), turn("3", { workspace: B })];
      for (const each of turns) await store.conversations.addTurn(each);
      await store.jobs.add(job("j", { person: "ann" }));
      await store.subscriptions.save(subscription);
      await store.workspaces.set(A, { sealedKey: "sealed" });
      const left = async () => (await store.conversations.lastTurns("c", 9)).map((each) => each.id).sort();

      await store.erase.person([A], "ann");
      expect([await left(), (await store.jobs.get("j"))?.forgotten]).toEqual([["2", "3"], true]);
      await store.erase.workspace(A);
      expect(await left()).toEqual(["3"]);
      expect([
        await store.workspaces.get(A),
        await store.jobs.get("j"),
        await store.subscriptions.get(subscription),
      ]).toEqual([undefined, undefined, undefined]);
    });

    test("conversations expire, and an unfinished job never does", async () => {
      const store = await open();
      await store.conversations.addTurn(turn("old"));
      await store.jobs.add(job("j"));
      later(31 * DAY);
      await store.conversations.addTurn(turn("new"));
      await store.erase.expired(30);
      expect(await store.conversations.lastTurns("c", 9)).toMatchObject([{ id: "new" }]);
      expect(await store.jobs.get("j")).toBeDefined();
    });
  });
}
