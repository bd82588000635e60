import { and, eq, gt, gte, lt, lte, or, sql } from "drizzle-orm";
import { dayOf } from "../common/time.ts";
import type { Database } from "./database.ts";
import type { Tables } from "./schema.ts";

export type Measure = "questions" | "searches" | "digests" | "inputTokens" | "outputTokens";

export interface Allowance {
  workspace: string;
  name: string;
  limit: number;
  /** When a period that begins now would end. */
  resetsAt: number;
  /** When it was asked for, if that was not now. */
  at?: number;
}

export class UsageStore {
  private readonly db: Database["db"];
  private readonly allowances: Tables["allowances"];
  private readonly usage: Tables["usage"];

  constructor({ db, tables }: Database) {
    this.db = db;
    this.allowances = tables.allowances;
    this.usage = tables.usage;
  }

  /** Takes one from an allowance, if any is left. It is one statement, so it holds across processes. */
  async take({ workspace, name, limit, resetsAt, at = Date.now() }: Allowance): Promise<boolean> {
    if (limit < 1) return false;
    const { allowances } = this;
    const over = lte(allowances.resetsAt, at);
    const taken = await this.db
      .insert(allowances)
      .values({ workspace, name, used: 1, resetsAt })
      .onConflictDoUpdate({
        target: [allowances.workspace, allowances.name],
        set: {
          used: sql`case when ${over} then 1 else ${allowances.used} + 1 end`,
          resetsAt: sql`case when ${over} then ${resetsAt} else ${allowances.resetsAt} end`,
        },
        setWhere: or(over, lt(allowances.used, limit)),
      })
      .returning({ used: allowances.used });
    return taken.length > 0;
  }

  async giveBack(workspace: string, name: string): Promise<void> {
    const { allowances } = this;
    await this.db
      .update(allowances)
      .set({ used: sql`${allowances.used} - 1` })
      .where(and(eq(allowances.workspace, workspace), eq(allowances.name, name), gt(allowances.used, 0)));
  }

  async used(workspace: string, name: string): Promise<number> {
    const { allowances } = this;
    const current = and(
      eq(allowances.workspace, workspace),
      eq(allowances.name, name),
      gt(allowances.resetsAt, Date.now()),
    );
    const [row] = await this.db.select().from(allowances).where(current);
    return row?.used ?? 0;
  }

  async count(workspace: string, amounts: Partial<Record<Measure, number>>): Promise<void> {
    const { usage } = this;
    const day = dayOf();
    await this.db
      .insert(usage)
      .values(Object.entries(amounts).map(([measure, amount]) => ({ workspace, day, measure, amount })))
      .onConflictDoUpdate({
        target: [usage.workspace, usage.day, usage.measure],
        set: { amount: sql`${usage.amount} + excluded.amount` },
      });
  }

  async since(workspace: string, day: string): Promise<{ day: string; measure: string; amount: number }[]> {
    return this.db
      .select()
      .from(this.usage)
      .where(and(eq(this.usage.workspace, workspace), gte(this.usage.day, day)));
  }
}
