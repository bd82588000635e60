import { and, count, desc, eq, max } from "drizzle-orm";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
import type { Tables } from "./schema.ts";

export type SavedAnswer = Tables["savedAnswers"]["$inferSelect"];

export const MOST_SAVED_ANSWERS = 2000;

export class SavedAnswerStore {
  private readonly db: Database["db"];
  private readonly answers: Tables["savedAnswers"];

  constructor(private readonly database: Database) {
    this.db = database.db;
    this.answers = database.tables.savedAnswers;
  }

  /** Saving under the same id replaces the earlier answer. False if the workspace has no room for another. */
  async save(answer: Omit<SavedAnswer, "createdAt">): Promise<boolean> {
    const { db, answers } = this;
    const { count, newest } = await this.totals(answer.workspace);
    // Always later than the last save, so that `version` changes.
    const row = { ...answer, createdAt: Math.max(Date.now(), (newest ?? 0) + 1) };
    const [known] = await db.select({ id: answers.id }).from(answers).where(eq(answers.id, answer.id));
    if (!known && count >= MOST_SAVED_ANSWERS) return false;
    await db.insert(answers).values(row).onConflictDoUpdate({ target: answers.id, set: row });
    return true;
  }

  /** Newest first. */
  async list(workspace: string, { skip = 0, most = 2 * MOST_SAVED_ANSWERS } = {}): Promise<SavedAnswer[]> {
    const { db, answers } = this;
    const all = db.select().from(answers).where(eq(answers.workspace, workspace));
    return all.orderBy(desc(answers.createdAt), answers.id).limit(most).offset(skip);
  }

  async remove(workspace: string, id: string): Promise<boolean> {
    const { db, answers } = this;
    const wanted = and(eq(answers.workspace, workspace), eq(answers.id, id));
    const removed = await db.delete(answers).where(wanted).returning({ id: answers.id });
    if (removed.length) await this.database.scrub();
    return removed.length > 0;
  }

  /** Changes with every save and removal. Undefined if the workspace has no saved answer. */
  async version(workspace: string): Promise<string | undefined> {
    const { count, newest } = await this.totals(workspace);
    return count ? `${count} ${newest}` : undefined;
  }

  private readonly findTotals = prepared(({ workspace }: { workspace: string }) => {
    const { db, answers } = this;
    return db
      .select({ count: count(), newest: max(answers.createdAt) })
      .from(answers)
      .where(eq(answers.workspace, workspace));
  });

  private async totals(workspace: string): Promise<{ count: number; newest: number | null }> {
    const [row] = await this.findTotals({ workspace });
    return row ?? { count: 0, newest: null };
  }
}
