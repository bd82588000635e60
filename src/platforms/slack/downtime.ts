import { hashOf } from "../../common/text.ts";
import { MINUTE, type Repetition, repeat, SECOND } from "../../common/time.ts";
import type { Core } from "../adapter.ts";
import type { Installations } from "./api.ts";
import { type Gap, LAST_RETRY } from "./catch-up.ts";

/** When any process last listened. */
const HEARD = "slack";
/** Every event from before this time has arrived, or has a catch-up job. */
const COMPLETE = "slack complete";
const CHECK_EVERY = 15 * SECOND;
/** Slack has not given up on an event that is younger than this. */
const STILL_RETRIED = 3 * MINUTE;

/**
 * Adds a catch-up job for each workspace when Slack may have given up on an event. That happens after one long break,
 * as when Dove was stopped or the machine slept. It also happens after several short ones, since each of Slack's three
 * retries may meet another restart. All processes share the record. The returned function stops this.
 */
export function watchForDowntime(
  { store, queue, roster, log }: Pick<Core, "store" | "queue" | "roster" | "log">,
  installations: Pick<Installations, "all">,
  isListening: () => boolean,
): Repetition {
  const catchUp = async (since: number, until: number) => {
    for (const workspace of await installations.all()) {
      if (!roster.serves(workspace)) continue;
      const [id, lane] = [hashOf("catch up", workspace, since), hashOf("catch up", workspace)];
      const payload: Gap = { workspace, since, until };
      await queue.add({ id, kind: "history", platform: "slack", workspace, lane, payload });
    }
  };

  let listeningSince: number | undefined;
  let checkedAt = 0;
  const check = async () => {
    if (!isListening()) {
      listeningSince = undefined;
      return;
    }
    const now = Date.now();
    const hasSlept = now - checkedAt > 2 * CHECK_EVERY;
    if (hasSlept || listeningSince === undefined) listeningSince = now;
    checkedAt = now;
    const heard = (await store.listeners.get(HEARD)) ?? now;
    const complete = (await store.listeners.get(COMPLETE)) ?? heard;

    const mayHaveMissed = listeningSince - complete > STILL_RETRIED;
    if (mayHaveMissed) await catchUp(heard, now);
    const awaitsRetries = !mayHaveMissed && complete < listeningSince && now - listeningSince < LAST_RETRY;
    await store.listeners.mark([
      { id: HEARD, heardUntil: now },
      { id: COMPLETE, heardUntil: awaitsRetries ? complete : now },
    ]);
  };
  return repeat(CHECK_EVERY, check, (err) => log.warn({ err }, "the check for missed Slack messages failed"));
}
