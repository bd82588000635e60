import { eq, isNotNull, like, or } from "drizzle-orm";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
import type { Tables } from "./schema.ts";

export type WorkspaceRow = Tables["workspaces"]["$inferSelect"];

export class WorkspaceStore {
  private readonly db: Database["db"];
  private readonly workspaces: Tables["workspaces"];

  constructor({ db, tables }: Database) {
    this.db = db;
    this.workspaces = tables.workspaces;
  }

  private readonly find = prepared(({ id }: { id: string }) =>
    this.db.select().from(this.workspaces).where(eq(this.workspaces.id, id)),
  );

  async get(id: string): Promise<WorkspaceRow | undefined> {
    const [row] = await this.find({ id });
    return row;
  }

  async set(id: string, changes: Partial<Omit<WorkspaceRow, "id">>): Promise<void> {
    await this.db
      .insert(this.workspaces)
      .values({ id, ...changes })
      .onConflictDoUpdate({ target: this.workspaces.id, set: changes });
  }

  async onPlatform(platform: string): Promise<Pick<WorkspaceRow, "id" | "absentSince">[]> {
    const { id, absentSince } = this.workspaces;
    return this.db
      .select({ id, absentSince })
      .from(this.workspaces)
      .where(like(id, `${platform}:%`));
  }

  async anyWithSecret(): Promise<WorkspaceRow | undefined> {
    const { sealedKey, sealedInstallation } = this.workspaces;
    const hasSecret = or(isNotNull(sealedKey), isNotNull(sealedInstallation));
    const [row] = await this.db.select().from(this.workspaces).where(hasSecret).limit(1);
    return row;
  }
}
