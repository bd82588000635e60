import { and, eq, getTableColumns, inArray, isNull, lte, or, type SQL } from "drizzle-orm";
import type { ChannelChoices, ChannelId } from "./channels.ts";
import type { Database } from "./database.ts";
import type { Tables } from "./schema.ts";

export type Subscription = Tables["subscriptions"]["$inferSelect"];
export type SubscriptionSummary = Omit<Subscription, "record">;
/** A subscription with its channel's stack: all that decides what the channel is sent. */
export type Subscriber = Subscription & Pick<ChannelChoices, "stack">;

export class SubscriptionStore {
  private readonly db: Database["db"];
  private readonly subscriptions: Tables["subscriptions"];
  private readonly channels: Tables["channels"];

  constructor({ db, tables }: Database) {
    this.db = db;
    this.subscriptions = tables.subscriptions;
    this.channels = tables.channels;
  }

  /** An existing subscription is resumed, and keeps its record of what the channel has had. */
  async save(subscription: Omit<SubscriptionSummary, "pausedBy" | "pauseReason" | "gapAt">): Promise<void> {
    const { subscriptions } = this;
    await this.db
      .insert(subscriptions)
      .values(subscription)
      .onConflictDoUpdate({
        target: [subscriptions.workspace, subscriptions.channel],
        set: { ...subscription, pausedBy: null, pauseReason: null },
      });
  }

  async get(channel: ChannelId): Promise<Subscription | undefined> {
    const [row] = await this.db.select().from(this.subscriptions).where(this.of(channel));
    return row;
  }

  async subscriber(channel: ChannelId): Promise<Subscriber | undefined> {
    const { subscriptions, channels } = this;
    const [row] = await this.db
      .select({ ...getTableColumns(subscriptions), stack: channels.stack })
      .from(subscriptions)
      .leftJoin(
        channels,
        and(eq(channels.workspace, subscriptions.workspace), eq(channels.channel, subscriptions.channel)),
      )
      .where(this.of(channel));
    return row;
  }

  async summary(channel: ChannelId): Promise<SubscriptionSummary | undefined> {
    const [row] = await this.summaries().where(this.of(channel));
    return row;
  }

  async update(channel: ChannelId, changes: Partial<Subscription>): Promise<void> {
    await this.db.update(this.subscriptions).set(changes).where(this.of(channel));
  }

  async remove(channel: ChannelId): Promise<boolean> {
    const removed = await this.db
      .delete(this.subscriptions)
      .where(this.of(channel))
      .returning({ channel: this.subscriptions.channel });
    return removed.length > 0;
  }

  async inWorkspace(workspace: string): Promise<SubscriptionSummary[]> {
    return this.summaries().where(eq(this.subscriptions.workspace, workspace)).orderBy(this.subscriptions.channel);
  }

  /** One paused by its key stays due, since the operator can renew a key without any command in chat. */
  async due(platforms: string[], most: number): Promise<SubscriptionSummary[]> {
    const { platform, nextAt, pausedBy } = this.subscriptions;
    const deliverable = or(isNull(pausedBy), eq(pausedBy, "key"));
    return this.summaries()
      .where(and(inArray(platform, platforms), lte(nextAt, Date.now()), deliverable))
      .limit(most);
  }

  /** Does nothing if an admin changed the schedule meanwhile. */
  async advance(due: SubscriptionSummary, nextAt: number): Promise<void> {
    const { subscriptions } = this;
    await this.db
      .update(subscriptions)
      .set({ nextAt })
      .where(and(this.of(due), eq(subscriptions.nextAt, due.nextAt)));
  }

  private summaries() {
    const { record: _, ...columns } = getTableColumns(this.subscriptions);
    return this.db.select(columns).from(this.subscriptions);
  }

  private of({ workspace, channel }: ChannelId): SQL | undefined {
    return and(eq(this.subscriptions.workspace, workspace), eq(this.subscriptions.channel, channel));
  }
}
