import { hashOf } from "../../common/text.ts";
import { MINUTE, type Repetition, repeat, SECOND } from "../../common/time.ts";
import type { Core } from "../adapter.ts";
import type { Installations } from "./api.ts";
import type { Gap } from "./catch-up.ts";

const MARK = "slack";
const MARK_EVERY = 15 * SECOND;
/** Slack retries an event for about five minutes, so a shorter gap loses nothing. */
const SHORTEST_GAP = 3 * MINUTE;

/**
 * Keeps a record of when Dove last listened to Slack. All processes share it, so a gap in it means that none of them
 * listened: they were stopped or disconnected, or the machine slept. A gap gets a catch-up job for each workspace.
 * The returned function stops this.
 */
export function watchForDowntime(core: Core, installations: Installations, isListening: () => boolean): Repetition {
  const { store, queue, roster, log } = core;
  const check = async () => {
    if (!isListening()) return;
    const [since, until] = [await store.listeners.get(MARK), Date.now()];
    if (since !== undefined && until - since > SHORTEST_GAP) {
      for (const workspace of await installations.all()) {
        if (!roster.serves(workspace)) continue;
        const id = hashOf("catch up", workspace, since);
        const lane = hashOf("catch up", workspace);
        await queue.add<Gap>({
          id,
          kind: "history",
          platform: "slack",
          workspace,
          lane,
          payload: { workspace, since, until },
        });
      }
    }
    await store.listeners.mark([{ id: MARK, heardUntil: until }]);
  };
  return repeat(MARK_EVERY, check, (err) => log.warn({ err }, "the check for missed Slack messages failed"));
}
