import { and, eq, getTableColumns, inArray, isNull, lte, or, type SQL } from "drizzle-orm";
import type { ChannelChoices, ChannelId } from "./channels.ts";
import type { Database } from "./database.ts";
import { prepared } from "./prepared.ts";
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

  private readonly findSubscriber = prepared((channel: ChannelId) => {
    const { subscriptions, channels } = this;
    const same = and(eq(channels.workspace, subscriptions.workspace), eq(channels.channel, subscriptions.channel));
    return this.db
      .select({ ...getTableColumns(subscriptions), stack: channels.stack })
      .from(subscriptions)
      .leftJoin(channels, same)
      .where(this.of(channel));
  });

  async subscriber({ workspace, channel }: ChannelId): Promise<Subscriber | undefined> {
    const [row] = await this.findSubscriber({ workspace, channel });
    return row;
  }

  async summary(channel: ChannelId): Promise<SubscriptionSummary | undefined> {
    const [row] = await this.summaries().where(this.of(channel));
    return row;
  }

  /** The row's key is passed as `ofWorkspace` and `ofChannel`, because the changes may include a new `channel`. */
  private readonly change = prepared(
    ({ ofWorkspace, ofChannel, ...changes }: Partial<Subscription> & { ofWorkspace: string; ofChannel: string }) =>
      this.db
        .update(this.subscriptions)
        .set(changes)
        .where(this.of({ workspace: ofWorkspace, channel: ofChannel })),
  );

  async update({ workspace, channel }: ChannelId, changes: Partial<Subscription>): Promise<void> {
    await this.change({ ...changes, ofWorkspace: workspace, ofChannel: channel });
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

  /**
   * A subscription that is paused for a rejected key still counts as due: the operator can renew a
   * key with no command in chat.
   */
  async due(platforms: string[], most: number): Promise<SubscriptionSummary[]> {
    const { platform, nextAt, pausedBy } = this.subscriptions;
    const deliverable = or(isNull(pausedBy), eq(pausedBy, "key"));
    return this.summaries()
      .where(and(inArray(platform, platforms), lte(nextAt, Date.now()), deliverable))
      .limit(most);
  }

  private readonly move = prepared(({ from, to, ...channel }: ChannelId & { from: number; to: number }) =>
    this.db
      .update(this.subscriptions)
      .set({ nextAt: to })
      .where(and(this.of(channel), eq(this.subscriptions.nextAt, from))),
  );

  /** Does nothing if an admin changed the schedule meanwhile. */
  async advance({ workspace, channel, nextAt: from }: SubscriptionSummary, to: number): Promise<void> {
    await this.move({ workspace, channel, from, to });
  }

  private summaries() {
    const { record: _, ...columns } = getTableColumns(this.subscriptions);
    return this.db.select(columns).from(this.subscriptions);
  }

  private of({ workspace, channel }: ChannelId): SQL | undefined {
    return and(eq(this.subscriptions.workspace, workspace), eq(this.subscriptions.channel, channel));
  }
}
