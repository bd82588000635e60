import { eq } from "drizzle-orm";
import type { Database } from "./database.ts";

/** The sentences that the model wrote for a digest, kept so that they are paid for once. */
export class OpeningStore {
  constructor(private readonly database: Database) {}

  async get(id: string): Promise<string | undefined> {
    const { db, tables } = this.database;
    const [row] = await db.select().from(tables.openings).where(eq(tables.openings.id, id));
    return row?.text;
  }

  async save(id: string, workspace: string, text: string): Promise<void> {
    const { db, tables } = this.database;
    await db.insert(tables.openings).values({ id, workspace, text, createdAt: Date.now() }).onConflictDoNothing();
  }
}
