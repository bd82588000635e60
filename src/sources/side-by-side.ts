import { SECOND, within } from "../common/time.ts";
import { KnowledgeError } from "../knowledge/errors.ts";
import type { Log } from "../log.ts";
import type { Source } from "./source.ts";
import { faultOf, type Health, SourcesFailed, type Trouble } from "./troubles.ts";

/** How long, in all, one answer or command waits for a slow source while another already has results. */
const PATIENCE = 1.9 * SECOND;

export interface Errand<Result> {
  /** Returns undefined if the source has no tool for this. */
  run(source: Source): Promise<Result | undefined>;
  hasResults(result: Result): boolean;
}

/** Asks several sources at once, for one answer or command. A slow or failing source does not hold up the others. */
export class SideBySide {
  private readonly inTrouble = new Map<Source, Trouble["cause"]>();
  private readonly answered = new Set<Source>();
  private readonly withResults = new Set<Source>();
  private readonly waited = new Map<Source, { total: number; until: number }>();

  constructor(
    private readonly sources: Source[],
    private readonly health: Health,
    private readonly log: Log,
  ) {
    const skipped = sources.filter((source) => health.isSkipped(source));
    if (skipped.length < sources.length) for (const source of skipped) this.inTrouble.set(source, "skipped");
  }

  /** The sources that failed, and gave no results before that. */
  get troubles(): Trouble[] {
    return this.sources.flatMap((source) => {
      const cause = this.inTrouble.get(source);
      return cause ? [{ source, cause }] : [];
    });
  }

  /** The sources that are still worth asking. One that declined a request may accept the next. */
  get usable(): Source[] {
    const failed = this.troubles.filter((trouble) => faultOf(trouble) !== "declined");
    return this.sources.filter((source) => failed.every((trouble) => trouble.source !== source));
  }

  /** The results, in the order of the sources. Throws `SourcesFailed` if there are none, and a source failed. */
  async ask<Result>({ run, hasResults }: Errand<Result>): Promise<Result[]> {
    const { usable } = this;
    const [results, failures] = [new Map<Source, Result>(), new Map<Source, unknown>()];
    const late = await this.waitFor(usable, (source) =>
      run(source).then(
        (result) => {
          if (result === undefined) return;
          results.set(source, result);
          if (hasResults(result)) this.withResults.add(source);
        },
        (error) => void failures.set(source, error),
      ),
    );
    const troubles = this.troubles.filter(({ source }) => !usable.includes(source));
    for (const source of usable) {
      const failure = failures.get(source);
      if (failure && !(failure instanceof KnowledgeError)) throw failure;
      const cause = late.has(source) ? "slow" : (failure as KnowledgeError | undefined);
      if (cause) troubles.push(this.noted({ source, cause }));
      else if (results.has(source)) this.noteAnswer(source);
    }
    if (!results.size && troubles.length) throw new SourcesFailed(troubles);
    return usable.flatMap((source) =>
      results.has(source) && !late.has(source) ? [results.get(source) as Result] : [],
    );
  }

  private noteAnswer(source: Source): void {
    this.answered.add(source);
    this.inTrouble.delete(source);
    this.health.answered(source);
  }

  private noted(trouble: Trouble): Trouble {
    const { source, cause } = trouble;
    const [fault, detail] = [faultOf(trouble), typeof cause === "string" ? undefined : cause.detail];
    this.log[fault === "declined" ? "debug" : "warn"](
      { source: source.name, fault, detail },
      "a source gave no answer",
    );
    const hasAnswered = this.answered.has(source);
    if (hasAnswered && (this.withResults.has(source) || fault === "declined")) return trouble;
    this.inTrouble.set(source, cause);
    if (!hasAnswered && (fault === "slow" || fault === "unavailable")) this.health.failed(source);
    return trouble;
  }

  /** Runs `work` on each source, and resolves with the sources that were too slow to wait for. */
  private async waitFor(sources: Source[], work: (source: Source) => Promise<void>): Promise<Set<Source>> {
    const [pending, late] = [new Set(sources), new Set<Source>()];
    let startCountdown = () => {};
    const anotherHasResults = new Promise<void>((resolve) => {
      startCountdown = resolve;
    });
    const check = () => [...this.withResults].some((source) => !pending.has(source)) && startCountdown();
    check();
    const waits = sources.map(async (source) => {
      const answered = work(source).then(() => {
        pending.delete(source);
        check();
        return true;
      });
      await Promise.race([answered, anotherHasResults]);
      if (pending.has(source) && !(await this.patiently(source, answered))) late.add(source);
    });
    await Promise.all(waits);
    return late;
  }

  /** Each source has its own time limit, so that a slow one does not use up the time of a healthy one. */
  private async patiently(source: Source, answered: Promise<boolean>): Promise<boolean | undefined> {
    const waited = this.waited.get(source) ?? { total: 0, until: 0 };
    this.waited.set(source, waited);
    const since = performance.now();
    const isInTime = await within(Math.max(PATIENCE - waited.total, 0), answered);
    // Two rounds that wait at the same time delay the answer only once.
    waited.total += performance.now() - Math.max(since, waited.until);
    waited.until = performance.now();
    return isInTime;
  }
}
