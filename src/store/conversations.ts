import { and, desc, eq, gte, inArray, or } from "drizzle-orm";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
import type { Tables } from "./schema.ts";

export type Thread = Tables["threads"]["$inferSelect"];
export type Turn = Tables["turns"]["$inferSelect"];
export type Lookup = Tables["lookups"]["$inferSelect"];
type NewThread = Omit<Tables["threads"]["$inferInsert"], "createdAt">;
type NewTurn = Omit<Tables["turns"]["$inferInsert"], "createdAt">;

export class ConversationStore {
  private readonly db: Database["db"];
  private readonly tables: Tables;

  constructor({ db, tables }: Database) {
    this.db = db;
    this.tables = tables;
  }

  private readonly insertThread = prepared((thread: NewThread & { createdAt: number }) =>
    this.db.insert(this.tables.threads).values(thread).onConflictDoNothing(),
  );

  async addThread(thread: NewThread): Promise<void> {
    await this.insertThread({ ...thread, createdAt: Date.now() });
  }

  private readonly findThread = prepared(({ id }: { id: string }) =>
    this.db.select().from(this.tables.threads).where(eq(this.tables.threads.id, id)),
  );

  async thread(id: string): Promise<Thread | undefined> {
    const [thread] = await this.findThread({ id });
    return thread;
  }

  async updateThread(id: string, changes: Partial<Pick<Thread, "asideAt" | "hasOthers">>): Promise<void> {
    await this.db.update(this.tables.threads).set(changes).where(eq(this.tables.threads.id, id));
  }

  async turn(id: string): Promise<Turn | undefined> {
    const [turn] = await this.db.select().from(this.tables.turns).where(eq(this.tables.turns.id, id));
    return turn;
  }

  private readonly insertTurn = prepared((turn: NewTurn & { createdAt: number }) =>
    this.db.insert(this.tables.turns).values(turn).onConflictDoNothing(),
  );

  async addTurn(turn: NewTurn): Promise<void> {
    await this.insertTurn({ ...turn, createdAt: Date.now() });
  }

  private readonly newestTurns = prepared(({ conversation, most }: { conversation: string; most: number }) => {
    const { turns } = this.tables;
    return this.db
      .select()
      .from(turns)
      .where(eq(turns.conversation, conversation))
      .orderBy(desc(turns.createdAt))
      .limit(most);
  });

  /** Oldest first. */
  async lastTurns(conversation: string, most: number): Promise<Turn[]> {
    return (await this.newestTurns({ conversation, most })).reverse();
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
