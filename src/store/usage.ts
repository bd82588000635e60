import { and, eq, gt, gte, lt, lte, or, sql } from "drizzle-orm";
import { dayOf } from "../common/time.ts";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
import type { Tables } from "./schema.ts";

export type Measure = "questions" | "searches" | "digests" | "inputTokens" | "outputTokens";
type Amounts = Partial<Record<Measure, number>>;

export interface Allowance {
  workspace: string;
  name: string;
  limit: number;
  /** When a period that begins now would end. */
  resetsAt: number;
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

  private readonly takeOne = prepared(({ workspace, name, limit, resetsAt, now }: Allowance & { now: number }) => {
    const { allowances } = this;
    const over = lte(allowances.resetsAt, now);
    return this.db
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
  });

  /** Takes one from an allowance, if any is left. It is one statement, so it is atomic across processes. */
  async take(allowance: Allowance): Promise<boolean> {
    return allowance.limit >= 1 && (await this.takeOne({ ...allowance, now: Date.now() })).length > 0;
  }

  async giveBack(workspace: string, name: string): Promise<void> {
    const { allowances } = this;
    await this.db
      .update(allowances)
      .set({ used: sql`${allowances.used} - 1` })
      .where(and(eq(allowances.workspace, workspace), eq(allowances.name, name), gt(allowances.used, 0)));
  }

  private readonly findCurrent = prepared(
    ({ workspace, name, now }: { workspace: string; name: string; now: number }) => {
      const { allowances } = this;
      const current = and(eq(allowances.workspace, workspace), eq(allowances.name, name), gt(allowances.resetsAt, now));
      return this.db.select().from(allowances).where(current);
    },
  );

  async used(workspace: string, name: string): Promise<number> {
    const [row] = await this.findCurrent({ workspace, name, now: Date.now() });
    return row?.used ?? 0;
  }

  private readonly add = prepared(({ workspace, day, ...amounts }: Amounts & { workspace: string; day: string }) => {
    const { usage } = this;
    return this.db
      .insert(usage)
      .values(Object.entries(amounts).map(([measure, amount]) => ({ workspace, day, measure, amount })))
      .onConflictDoUpdate({
        target: [usage.workspace, usage.day, usage.measure],
        set: { amount: sql`${usage.amount} + excluded.amount` },
      });
  });

  async count(workspace: string, amounts: Amounts): Promise<void> {
    await this.add({ workspace, day: dayOf(), ...amounts });
  }

  async since(workspace: string, day: string): Promise<{ day: string; measure: string; amount: number }[]> {
    return this.db
      .select()
      .from(this.usage)
      .where(and(eq(this.usage.workspace, workspace), gte(this.usage.day, day)));
  }
}
