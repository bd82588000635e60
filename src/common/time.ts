export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** `YYYY-MM-DD` in UTC. */
export function dayOf(time: number = Date.now()): string {
  return new Date(time).toISOString().slice(0, 10);
}

/** The work's result, or undefined after `ms`. The work is not cancelled. */
export async function within<Result>(ms: number, work: Promise<Result>): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    const timeUp = new Promise<undefined>((resolve) => {
      timer = setTimeout(resolve, ms, undefined);
    });
    return await Promise.race([work, timeUp]);
  } finally {
    clearTimeout(timer);
  }
}

export interface Repetition {
  /** Stops the repetition, and waits for the current run. */
  (): Promise<void>;
  /** Runs the work now. If it is already running, waits for that run. */
  runNow(): Promise<void>;
}

/** Runs `work` now and then every `ms`, never two at once. */
export function repeat(ms: number, work: () => Promise<void>, onError: (error: unknown) => void): Repetition {
  let running: Promise<void> | undefined;
  const runNow = () => {
    running ??= work()
      .catch(onError)
      .finally(() => {
        running = undefined;
      });
    return running;
  };
  const timer = setInterval(runNow, ms).unref();
  void runNow();
  const stop = async () => {
    clearInterval(timer);
    await running;
  };
  return Object.assign(stop, { runNow });
}
