import { DAY, HOUR } from "../../common/time.ts";
import type { ListenerMark, ListenerStore } from "../../store/listeners.ts";
import { workspaceId } from "../../workspaces/ids.ts";

const SHARDS = "discord:";
const CHANNELS = "discord channel:";

/** The marks as they were stored when a session began. A mark is the time up to which messages have been read. */
export interface StoredMarks {
  /** Unset on the very first start. */
  shard?: number;
  channel(id: string): number | undefined;
}

/**
 * Records how far Dove has read, as a time (a mark) for each shard and for single channels. A channel's mark lets an
 * interrupted catch-up resume. It also shows that a thread ends with Dove's own answer, and need not be read.
 */
export class Marks {
  private readonly shards = new Map<number, number>();
  /** What has changed since the last save. */
  private readonly unsaved = new Map<string, ListenerMark>();

  constructor(private readonly store: ListenerStore) {}

  async load(shard: number): Promise<StoredMarks> {
    const [shards, channels] = await Promise.all([this.store.startingWith(SHARDS), this.store.startingWith(CHANNELS)]);
    // A new shard has no mark yet. Its servers belonged to other shards, so it takes the oldest of their marks.
    const inherited = shards.size ? Math.min(...shards.values()) : undefined;
    return {
      shard: this.shards.get(shard) ?? shards.get(SHARDS + shard) ?? inherited,
      channel: (id) => this.unsaved.get(CHANNELS + id)?.heardUntil ?? channels.get(CHANNELS + id),
    };
  }

  setShard(shard: number, heardUntil: number): void {
    if (heardUntil <= (this.shards.get(shard) ?? 0)) return;
    this.shards.set(shard, heardUntil);
    this.unsaved.set(SHARDS + shard, { id: SHARDS + shard, heardUntil });
  }

  setChannel({ id, guildId }: { id: string; guildId: string }, heardUntil: number): void {
    if (heardUntil <= (this.unsaved.get(CHANNELS + id)?.heardUntil ?? 0)) return;
    this.unsaved.set(CHANNELS + id, { id: CHANNELS + id, workspace: workspaceId("discord", guildId), heardUntil });
  }

  /** Keeps the next save from writing rows of a server that has just been erased. */
  dropServer(workspace: string): void {
    for (const [id, mark] of this.unsaved) if (mark.workspace === workspace) this.unsaved.delete(id);
  }

  /** `stored` resolves once the messages received so far are in the store. A mark must not be saved before them. */
  async save(stored: () => Promise<void>): Promise<void> {
    const marks = [...this.unsaved.values()];
    if (!marks.length) return;
    await stored();
    await this.store.mark(marks.filter(({ id }) => this.unsaved.has(id)));
    for (const mark of marks) if (this.unsaved.get(mark.id) === mark) this.unsaved.delete(mark.id);
  }

  /**
   * A channel's mark is of no use once every shard has read well past it, or it is older than a catch-up looks back.
   */
  async dropOld(): Promise<void> {
    const oldestShard = Math.min(Date.now(), ...(await this.store.startingWith(SHARDS)).values());
    await this.store.dropChannels(CHANNELS, Math.max(oldestShard - HOUR, Date.now() - DAY));
  }
}
