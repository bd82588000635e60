import { DAY, MINUTE } from "../common/time.ts";
import type { Config } from "../config.ts";
import type { Store } from "../store/store.ts";
import { isPersonal, TERMINAL_WORKSPACE } from "./ids.ts";

const DEFAULT_ANSWERS_A_DAY = 200;
const ANSWERS = "answers";

/** How much a workspace, and a person in it, may ask. */
export class Budgets {
  constructor(
    private readonly config: Config,
    private readonly store: Store,
  ) {}

  get ceiling(): number {
    return this.config.DOVE_MAX_ANSWERS_PER_DAY;
  }

  async today(workspace: string): Promise<{ limit: number; used: number }> {
    return { limit: await this.limitOf(workspace), used: await this.store.usage.used(workspace, ANSWERS) };
  }

  async setLimit(workspace: string, answersADay: number): Promise<void> {
    await this.store.workspaces.set(workspace, { budget: answersADay });
  }

  /** False once the day's model answers are used up. The day ends at midnight UTC. */
  async takeAnswer(workspace: string): Promise<boolean> {
    const resetsAt = (Math.floor(Date.now() / DAY) + 1) * DAY;
    return this.store.usage.take({ workspace, name: ANSWERS, limit: await this.limitOf(workspace), resetsAt });
  }

  returnAnswer(workspace: string): Promise<void> {
    return this.store.usage.giveBack(workspace, ANSWERS);
  }

  /** Returns what to tell a person who is asking too fast. */
  async throttle(workspace: string, person: string, at: number = Date.now()): Promise<string | undefined> {
    // Whoever is at the terminal is the operator, perhaps piping in a file of questions.
    if (workspace === TERMINAL_WORKSPACE) return undefined;
    const limit = this.config.DOVE_USER_QUESTIONS_PER_MINUTE;
    const allowed = await this.store.usage.take({
      workspace,
      name: `person:${person}`,
      limit,
      at,
      resetsAt: at + MINUTE,
    });
    return allowed
      ? undefined
      : `That's too many questions at once: the limit is ${limit} a minute. Wait a minute, then try again.`;
  }

  private async limitOf(workspace: string): Promise<number> {
    if (isPersonal(workspace)) return this.config.DOVE_DM_ANSWERS_PER_DAY;
    return Math.min((await this.store.workspaces.get(workspace))?.budget ?? DEFAULT_ANSWERS_A_DAY, this.ceiling);
  }
}
