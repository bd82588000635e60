import { MINUTE } from "../common/time.ts";
import type { Log } from "../log.ts";
import type { Store } from "../store/store.ts";
import type { Place } from "./platform.ts";
import type { Platforms } from "./platforms.ts";
import type { Reply } from "./reply.ts";

/** Tells a person why their message gets no answer. On Discord that is public, so it is sent once a minute at most. */
export async function refuse(
  { place, person, message }: { place: Place; person: string; message?: string },
  reason: Reply,
  { store, platforms, log }: { store: Store; platforms: Platforms; log: Log },
): Promise<void> {
  const { workspace } = place;
  try {
    const isDue = await store.usage.take({
      workspace,
      name: `told:${person}`,
      limit: 1,
      resetsAt: Date.now() + MINUTE,
    });
    if (isDue) await platforms.of(workspace).whisper(place, person, reason, message);
  } catch (err) {
    log.warn({ err }, "a refusal could not be shown");
  }
}
