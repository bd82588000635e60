import { expect, test } from "vitest";
import { Inbox } from "../../src/chat/inbox.ts";
import { QUEUE_FULL } from "../../src/chat/wording.ts";
import { LocalEngine } from "../../src/jobs/local-engine.ts";
import { JobQueue } from "../../src/jobs/queue.ts";
import { silentLog, temporaryStore } from "../temporary.ts";

test("10,000 questions may wait, 500 for each workspace, and a workspace with none still gets a place", async () => {
  const { store } = await temporaryStore("SQLite");
  // The queue is never started, so every question stays in it.
  const queue = new JobQueue(store, new LocalEngine(), silentLog);
  const inbox = new Inbox({ store, queue, log: silentLog });
  let count = 0;
  const ask = (team) => {
    const place = { workspace: `slack:T${team}`, channel: "C1" };
    return inbox.ask({ id: `${++count}`, place, setting: "channel", person: "U1", name: "Ana" }, "What is Room?");
  };
  const fill = async (team, questions) => {
    for (let asked = 0; asked < questions; asked++) expect(await ask(team)).toBeUndefined();
  };

  await fill(0, 500);
  expect(await ask(0)).toBe(QUEUE_FULL);

  for (let team = 1; team <= 25; team++) await fill(team, 380);
  expect(await store.jobs.waiting("question")).toBe(10_000);
  expect(await ask(25)).toBe(QUEUE_FULL);

  expect(await ask("new")).toBeUndefined();
  expect(await ask("new")).toBe(QUEUE_FULL);
  expect(await store.jobs.waiting("question")).toBe(10_001);
});
