import type { Config } from "../config.ts";
import type { Log } from "../log.ts";
import { ChannelStore } from "./channels.ts";
import { ConversationStore } from "./conversations.ts";
import type { Database } from "./database.ts";
import { Erasure } from "./erasure.ts";
import { JobStore } from "./jobs.ts";
import { ListenerStore } from "./listeners.ts";
import { OpeningStore } from "./openings.ts";
import type { Postgres } from "./postgres.ts";
import { SavedAnswerStore } from "./saved-answers.ts";
import { SubscriptionStore } from "./subscriptions.ts";
import { UsageStore } from "./usage.ts";
import { WorkerStore } from "./workers.ts";
import { WorkspaceStore } from "./workspaces.ts";

export interface Store {
  jobs: JobStore;
  workers: WorkerStore;
  listeners: ListenerStore;
  workspaces: WorkspaceStore;
  channels: ChannelStore;
  savedAnswers: SavedAnswerStore;
  openings: OpeningStore;
  conversations: ConversationStore;
  subscriptions: SubscriptionStore;
  usage: UsageStore;
  erase: Erasure;
  /** Set on PostgreSQL, where the job engine shares these connections. */
  pool?: Postgres["pool"];
  close(): Promise<void>;
}

export function storeOn(database: Database | Postgres): Store {
  return {
    jobs: new JobStore(database),
    workers: new WorkerStore(database),
    listeners: new ListenerStore(database),
    workspaces: new WorkspaceStore(database),
    channels: new ChannelStore(database),
    savedAnswers: new SavedAnswerStore(database),
    openings: new OpeningStore(database),
    conversations: new ConversationStore(database),
    subscriptions: new SubscriptionStore(database),
    usage: new UsageStore(database),
    erase: new Erasure(database),
    pool: "pool" in database ? database.pool : undefined,
    close: database.close,
  };
}

export async function openStore(config: Config, log: Log): Promise<Store> {
  if (config.DATABASE_URL) return storeOn(await (await import("./postgres.ts")).openPostgres(config.DATABASE_URL, log));
  return storeOn((await import("./sqlite.ts")).openSqlite(config.DOVE_DATA_DIR));
}
