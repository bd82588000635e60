import { and, eq } from "drizzle-orm";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
import type { Tables } from "./schema.ts";

export type ChannelRow = Tables["channels"]["$inferSelect"];
export type ChannelId = Pick<ChannelRow, "workspace" | "channel">;
export type ChannelChoices = Omit<ChannelRow, keyof ChannelId>;

const NO_CHOICES: ChannelChoices = { sources: null, instructions: null, stack: null };

/** What admins chose for each channel. A thread has its channel's choices. */
export class ChannelStore {
  private readonly db: Database["db"];
  private readonly channels: Tables["channels"];
  /** The table of autoanswer channels is named `helpChannels`. Stored names never change. */
  private readonly autoanswer: Tables["helpChannels"];

  constructor({ db, tables }: Database) {
    this.db = db;
    this.channels = tables.channels;
    this.autoanswer = tables.helpChannels;
  }

  private readonly find = prepared(({ workspace, channel }: ChannelId) => {
    const { channels } = this;
    return this.db
      .select()
      .from(channels)
      .where(and(eq(channels.workspace, workspace), eq(channels.channel, channel)));
  });

  async get({ workspace, channel }: ChannelId): Promise<ChannelChoices> {
    const [row] = await this.find({ workspace, channel });
    return row ?? NO_CHOICES;
  }

  async set({ workspace, channel }: ChannelId, changes: Partial<ChannelChoices>): Promise<void> {
    const { channels } = this;
    await this.db
      .insert(channels)
      .values({ workspace, channel, ...changes })
      .onConflictDoUpdate({ target: [channels.workspace, channels.channel], set: changes });
  }

  async inWorkspace(workspace: string): Promise<ChannelRow[]> {
    const { channels } = this;
    return this.db.select().from(channels).where(eq(channels.workspace, workspace)).orderBy(channels.channel);
  }

  async setAutoanswer({ workspace, channel }: ChannelId, on: boolean): Promise<void> {
    const { db, autoanswer } = this;
    if (on) await db.insert(autoanswer).values({ workspace, channel }).onConflictDoNothing();
    else await db.delete(autoanswer).where(and(eq(autoanswer.workspace, workspace), eq(autoanswer.channel, channel)));
  }

  async withAutoanswer(workspace: string): Promise<string[]> {
    const rows = await this.db.select().from(this.autoanswer).where(eq(this.autoanswer.workspace, workspace));
    return rows.map((row) => row.channel);
  }
}
