import { and, desc, eq, gte, inArray, or } from "drizzle-orm";
import type { Database } from "./database.ts";
import type { Tables } from "./schema.ts";

export type Thread = Tables["threads"]["$inferSelect"];
export type Turn = Tables["turns"]["$inferSelect"];
export type Lookup = Tables["lookups"]["$inferSelect"];

export class ConversationStore {
  private readonly db: Database["db"];
  private readonly tables: Tables;

  constructor({ db, tables }: Database) {
    this.db = db;
    this.tables = tables;
  }

  async addThread(thread: Omit<Tables["threads"]["$inferInsert"], "createdAt">): Promise<void> {
    await this.db
      .insert(this.tables.threads)
      .values({ ...thread, createdAt: Date.now() })
      .onConflictDoNothing();
  }

  async thread(id: string): Promise<Thread | undefined> {
    const { threads } = this.tables;
    const [thread] = await this.db.select().from(threads).where(eq(threads.id, id));
    return thread;
  }

  async addTurn(turn: Omit<Tables["turns"]["$inferInsert"], "createdAt">): Promise<void> {
    await this.db
      .insert(this.tables.turns)
      .values({ ...turn, createdAt: Date.now() })
      .onConflictDoNothing();
  }

  /** Oldest first. */
  async lastTurns(conversation: string, most: number): Promise<Turn[]> {
    const { turns } = this.tables;
    const newest = this.db
      .select()
      .from(turns)
      .where(eq(turns.conversation, conversation))
      .orderBy(desc(turns.createdAt));
    return (await newest.limit(most)).reverse();
  }

  /** A person's later vote replaces their earlier one. False if this workspace has no such answer. */
  async vote(workspace: string, turn: string, person: string, helpful: boolean): Promise<boolean> {
    const { turns, votes } = this.tables;
    const [found] = await this.db
      .select({ id: turns.id })
      .from(turns)
      .where(and(eq(turns.id, turn), eq(turns.workspace, workspace)));
    if (!found) return false;
    await this.db
      .insert(votes)
      .values({ workspace, turn, person, helpful, createdAt: Date.now() })
      .onConflictDoUpdate({ target: [votes.workspace, votes.turn, votes.person], set: { helpful } });
    return true;
  }

  async votesSince(workspace: string, time: number): Promise<{ helpful: number; unhelpful: number }> {
    const { votes } = this.tables;
    const rows = await this.db
      .select({ helpful: votes.helpful })
      .from(votes)
      .where(and(eq(votes.workspace, workspace), gte(votes.createdAt, time)));
    const helpful = rows.filter((row) => row.helpful).length;
    return { helpful, unhelpful: rows.length - helpful };
  }

  /** The newest questions that found no source or were voted unhelpful. Direct messages are never among them. */
  async shortfalls(workspace: string, since: number, most: number): Promise<Pick<Turn, "question" | "sourced">[]> {
    const { turns, votes } = this.tables;
    const votedDown = this.db
      .select({ turn: votes.turn })
      .from(votes)
      .where(and(eq(votes.workspace, workspace), eq(votes.helpful, false)));
    const fellShort = or(eq(turns.sourced, false), inArray(turns.id, votedDown));
    return this.db
      .select({ question: turns.question, sourced: turns.sourced })
      .from(turns)
      .where(and(eq(turns.workspace, workspace), gte(turns.createdAt, since), eq(turns.direct, false), fellShort))
      .orderBy(desc(turns.createdAt))
      .limit(most);
  }

  async addLookup(lookup: Omit<Lookup, "createdAt">): Promise<void> {
    await this.db
      .insert(this.tables.lookups)
      .values({ ...lookup, createdAt: Date.now() })
      .onConflictDoNothing();
  }

  /** A lookup is found only by the person who made it, in the workspace where they made it. */
  async lookup(id: string, workspace: string, person: string): Promise<Lookup | undefined> {
    const { lookups } = this.tables;
    const theirs = and(eq(lookups.id, id), eq(lookups.workspace, workspace), eq(lookups.person, person));
    const [lookup] = await this.db.select().from(lookups).where(theirs);
    return lookup;
  }
}
