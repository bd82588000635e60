import { setTimeout as sleep } from "node:timers/promises";
import type { Command, CommandOutcome } from "../chat/command.ts";
import type { Inbox } from "../chat/inbox.ts";
import { type Platform, Unreachable } from "../chat/platform.ts";
import type { Posts } from "../chat/posts.ts";
import { ANSWER_WINDOW, type Router } from "../chat/router.ts";
import { PlainError } from "../common/errors.ts";
import { SECOND, within } from "../common/time.ts";
import type { Config } from "../config.ts";
import type { Link } from "../http/pages.ts";
import type { Routes } from "../http/server.ts";
import type { JobQueue } from "../jobs/queue.ts";
import type { Log } from "../log.ts";
import type { Store } from "../store/store.ts";
import type { PlatformName } from "../workspaces/ids.ts";
import type { Roster } from "../workspaces/roster.ts";
import type { Vault } from "../workspaces/vault.ts";

/** What an adapter may use. */
export interface Core {
  config: Config;
  log: Log;
  store: Store;
  roster: Roster;
  inbox: Inbox;
  posts: Posts;
  commands: Command[];
  router: Router;
  vault: Vault;
  queue: JobQueue;
}

/** A chat service, as the running bot sees it. */
export interface Adapter {
  name: PlatformName;
  platform: Platform;
  routes?: Routes;
  /** Stays connected until `stop` is aborted. It rejects, with a `PlainError`, only if trying again can't help. */
  run(stop: AbortSignal): Promise<void>;
  /** The events that it is handling. A command has no job, so a shutdown waits for these too. */
  underWay: UnderWay;
  isReady(): boolean;
  installLink(): Link | undefined;
}

export class UnderWay {
  private readonly work = new Set<Promise<unknown>>();

  add<Result>(work: Promise<Result>): Promise<Result> {
    this.work.add(work);
    return work.finally(() => this.work.delete(work));
  }

  async ended(): Promise<void> {
    await Promise.allSettled(this.work);
  }
}

/** Runs a command, and waits until it has stored its work or ended, or the time to acknowledge it is nearly over. */
export async function runUntilStored(
  run: (onStored: () => void) => Promise<CommandOutcome>,
): Promise<{ outcome: Promise<CommandOutcome> }> {
  let onStored = (): void => {};
  const stored = new Promise<void>((resolve) => {
    onStored = resolve;
  });
  const outcome = run(onStored);
  await within(ANSWER_WINDOW, Promise.race([outcome, stored]));
  return { outcome };
}

/** Retries until it works, Dove stops, or it fails with a `PlainError`. */
export async function persevere(
  what: string,
  attempt: () => Promise<void>,
  stop: AbortSignal,
  log: Log,
): Promise<void> {
  for (let wait = SECOND / 2; !stop.aborted; wait = Math.min(wait * 2, 30 * SECOND)) {
    try {
      return await attempt();
    } catch (err) {
      if (err instanceof PlainError) throw err;
      const retryInMs = Math.max(wait, (err instanceof Unreachable && err.wait) || 0);
      if (!stop.aborted) log.warn({ err, retryInMs }, `${what} failed`);
      await sleep(retryInMs, undefined, { signal: stop }).catch(() => {});
    }
  }
}

export function stopped(stop: AbortSignal): Promise<void> {
  return new Promise((resolve) => (stop.aborted ? resolve() : stop.addEventListener("abort", () => resolve())));
}
