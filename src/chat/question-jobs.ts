// What can be learned of a question from its stored job, which any process may be running.
import { setTimeout as sleep } from "node:timers/promises";
import { hashOf } from "../common/text.ts";
import type { Store } from "../store/store.ts";
import { type Asked, questionId } from "./incoming.ts";
import type { Place } from "./platform.ts";
import type { StageProgress } from "./stage.ts";

const MOST_ATTEMPTS = 5;

/**
 * A new job id for asking about a message again, or undefined if the message was answered or still waits. `mayRepeat`
 * says whether an earlier job's outcome allows that. Two people who ask at once get the same id, so only one job runs.
 */
export async function unusedJobId(
  { jobs, conversations }: Store,
  { place, id: message }: { place: Place; id: string },
  mayRepeat: (outcome: string | null) => boolean,
): Promise<string | undefined> {
  const first = questionId(place, message);
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const id = attempt ? hashOf(first, attempt) : first;
    if (await conversations.turn(id)) return undefined;
    const job = await jobs.get(id);
    if (!job) return id;
    if (!job.finishedAt || !mayRepeat(job.outcome)) return undefined;
  }
  return undefined;
}

/** Cancels a question's job, unless it has begun to post. A running job stops at its next save, before any post. */
export async function withdraw(
  { jobs }: Store,
  id: string,
  outcome: "deleted" | "silent",
  onlyIf: (asked: Asked) => boolean = () => true,
): Promise<void> {
  const job = await jobs.get(id);
  if (!job || job.finishedAt || !onlyIf(job.payload as Asked)) return;
  const { outbox = {} } = (job.progress ?? {}) as Partial<StageProgress>;
  if (!Object.keys(outbox).length) await jobs.finish(job, outcome);
}

/** A finished job keeps only its outcome, so the outcome of `/dove ask` also holds the thread's id. */
export const outcomeWith = (outcome: string, { thread = "" }: Partial<Place> = {}): string =>
  `${outcome} ${thread}`.trim();

/** The id of the thread that a `/dove ask` job opens, if that happens within `ms`. */
export async function openedThread({ jobs }: Store, id: string, ms: number): Promise<string | undefined> {
  for (const end = Date.now() + ms; Date.now() < end; await sleep(100)) {
    const job = await jobs.get(id);
    if (job?.finishedAt) return job.outcome?.split(" ")[1];
    const { place } = (job?.progress ?? {}) as Partial<StageProgress>;
    if (place) return place.thread;
  }
  return undefined;
}
