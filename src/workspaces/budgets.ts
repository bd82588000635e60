import { DAY, MINUTE } from "../common/time.ts";
import type { Config } from "../config.ts";
import type { Store } from "../store/store.ts";
import { isPersonal, TERMINAL_WORKSPACE } from "./ids.ts";

const DEFAULT_ANSWERS_A_DAY = 200;
const ANSWERS = "answers";
/** The count over all workspaces is stored under this id, which no workspace has. */
const EVERYONE = "*";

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

  get hasModel(): boolean {
    return Boolean(this.config.ANTHROPIC_API_KEY);
  }

  /** Whether the operator's cap over all workspaces has been reached today. */
  async isTotalSpent(): Promise<boolean> {
    const cap = this.config.DOVE_TOTAL_ANSWERS_PER_DAY;
    return cap !== undefined && (await this.store.usage.used(EVERYONE, ANSWERS)) >= cap;
  }

  /**
   * False once the workspace's answers for the day, or those of all workspaces, are used up.
   * The day ends at midnight UTC.
   */
  async takeAnswer(workspace: string): Promise<boolean> {
    const { usage } = this.store;
    const today = { name: ANSWERS, resetsAt: (Math.floor(Date.now() / DAY) + 1) * DAY };
    if (!(await usage.take({ ...today, workspace, limit: await this.limitOf(workspace) }))) return false;
    const cap = this.config.DOVE_TOTAL_ANSWERS_PER_DAY;
    if (cap === undefined || (await usage.take({ ...today, workspace: EVERYONE, limit: cap }))) return true;
    await usage.giveBack(workspace, ANSWERS);
    return false;
  }

  async returnAnswer(workspace: string): Promise<void> {
    await this.store.usage.giveBack(workspace, ANSWERS);
    if (this.config.DOVE_TOTAL_ANSWERS_PER_DAY !== undefined) await this.store.usage.giveBack(EVERYONE, ANSWERS);
  }

  /**
   * Returns the message for a person who is over the rate limit.
   * Questions share one limit, and each `command` has its own.
   */
  async throttle(workspace: string, person: string, command?: string): Promise<string | undefined> {
    // Whoever is at the terminal is the operator, perhaps piping in a file of questions.
    if (workspace === TERMINAL_WORKSPACE) return undefined;
    const limit = this.config.DOVE_USER_QUESTIONS_PER_MINUTE;
    const name = `${command ?? "person"}:${person}`;
    if (await this.store.usage.take({ workspace, name, limit, resetsAt: Date.now() + MINUTE })) return undefined;
    const what = command ? "requests" : "questions";
    return `That's too many ${what} at once: the limit is ${limit} a minute. Wait a minute, then try again.`;
  }

  private async limitOf(workspace: string): Promise<number> {
    if (isPersonal(workspace)) return this.config.DOVE_DM_ANSWERS_PER_DAY;
    return Math.min((await this.store.workspaces.get(workspace))?.budget ?? DEFAULT_ANSWERS_A_DAY, this.ceiling);
  }
}
