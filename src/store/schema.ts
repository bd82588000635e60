import { sql } from "drizzle-orm";
import type * as sqlite from "drizzle-orm/sqlite-core";

/**
 * What a database must offer to hold the schema. drizzle's builders have the same methods in both
 * dialects, so the schema and every query are written once, against SQLite's types.
 */
export interface Builders {
  table: typeof sqlite.sqliteTable;
  index: typeof sqlite.index;
  primaryKey: typeof sqlite.primaryKey;
  text(name: string): ReturnType<typeof sqlite.text<string, string, [string, ...string[]], undefined, "text">>;
  /** Wide enough for milliseconds since 1970, which is how every time is stored. */
  integer(name: string): sqlite.SQLiteIntegerBuilderInitial<string>;
  boolean(name: string): sqlite.SQLiteBooleanBuilderInitial<string>;
  json(name: string): sqlite.SQLiteTextJsonBuilderInitial<string>;
}

export type Tables = ReturnType<typeof defineTables>;

// The return type is left to inference: drizzle derives every row type from it.
export function defineTables({ table, index, primaryKey, text, integer, boolean, json }: Builders) {
  const id = () => text("id").primaryKey();
  const workspace = () => text("workspace").notNull();
  const createdAt = () => integer("created_at").notNull();
  return {
    workspaces: table("workspaces", {
      id: id(),
      sealedKey: text("sealed_key"),
      linkedAt: integer("linked_at"),
      sealedInstallation: text("sealed_installation"),
      budget: integer("budget"),
      absentSince: integer("absent_since"),
    }),

    helpChannels: table("help_channels", { workspace: workspace(), channel: text("channel").notNull() }, (row) => [
      primaryKey({ columns: [row.workspace, row.channel] }),
    ]),

    /** What admins chose for a channel. Null means that they chose nothing. */
    channels: table(
      "channels",
      {
        workspace: workspace(),
        channel: text("channel").notNull(),
        sources: json("sources").$type<string[]>(),
        instructions: text("instructions"),
        stack: json("stack").$type<{ name: string; version?: string }[]>(),
      },
      (row) => [primaryKey({ columns: [row.workspace, row.channel] })],
    ),

    savedAnswers: table(
      "saved_answers",
      {
        id: id(),
        workspace: workspace(),
        question: text("question").notNull(),
        answer: text("answer").notNull(),
        url: text("url"),
        createdAt: createdAt(),
      },
      (row) => [index("saved_answers_workspace").on(row.workspace, row.createdAt)],
    ),

    jobs: table(
      "jobs",
      {
        id: id(),
        kind: text("kind").notNull(),
        platform: text("platform").notNull(),
        workspace: workspace(),
        person: text("person"),
        lane: text("lane").notNull(),
        position: integer("position").notNull(),
        payload: json("payload"),
        progress: json("progress"),
        runs: integer("runs").notNull().default(0),
        failures: integer("failures").notNull().default(0),
        /** How often the process ended while the job ran. A run under way is counted too. */
        crashes: integer("crashes").notNull().default(0),
        forgotten: boolean("forgotten").notNull().default(false),
        outcome: text("outcome"),
        createdAt: createdAt(),
        runAt: integer("run_at").notNull(),
        finishedAt: integer("finished_at"),
      },
      (row) => [
        index("jobs_waiting").on(row.kind, row.workspace).where(sql`finished_at is null`),
        index("jobs_lanes").on(row.lane, row.position).where(sql`finished_at is null`),
        index("jobs_finished").on(row.finishedAt).where(sql`finished_at is not null`),
      ],
    ),

    threads: table(
      "threads",
      {
        id: id(),
        workspace: workspace(),
        conversation: text("conversation").notNull(),
        asker: text("asker"),
        context: text("context"),
        /** When someone last wrote here, other than to Dove. Only if this is set does Dove need to read the thread. */
        asideAt: integer("aside_at"),
        /** Someone other than the asker has written here. */
        hasOthers: boolean("has_others"),
        createdAt: createdAt(),
      },
      (row) => [index("threads_workspace").on(row.workspace), index("threads_age").on(row.createdAt)],
    ),

    turns: table(
      "turns",
      {
        id: id(),
        workspace: workspace(),
        conversation: text("conversation").notNull(),
        person: text("person").notNull(),
        question: text("question").notNull(),
        answer: text("answer").notNull(),
        links: json("links").$type<string[]>().notNull(),
        /** The sources that the answer cited, in the order of their numbers. */
        citations: json("citations").$type<{ title: string; url?: string; slug?: string }[]>(),
        /** Where the question's files can be fetched again. Never their content. */
        files: json("files").$type<{ id: string; name: string; size?: number; url?: string; message?: string }[]>(),
        byModel: boolean("by_model"),
        sourced: boolean("sourced").notNull(),
        direct: boolean("direct").notNull(),
        createdAt: createdAt(),
      },
      (row) => [
        index("turns_conversation").on(row.conversation, row.createdAt),
        index("turns_workspace").on(row.workspace, row.createdAt),
        index("turns_age").on(row.createdAt),
      ],
    ),

    votes: table(
      "votes",
      {
        workspace: workspace(),
        turn: text("turn").notNull(),
        person: text("person").notNull(),
        helpful: boolean("helpful").notNull(),
        createdAt: createdAt(),
      },
      (row) => [primaryKey({ columns: [row.workspace, row.turn, row.person] }), index("votes_age").on(row.createdAt)],
    ),

    lookups: table(
      "lookups",
      {
        id: id(),
        workspace: workspace(),
        person: text("person").notNull(),
        command: text("command").notNull(),
        values: json("option_values").$type<Record<string, string>>().notNull(),
        createdAt: createdAt(),
      },
      (row) => [index("lookups_age").on(row.createdAt)],
    ),

    allowances: table(
      "allowances",
      {
        workspace: workspace(),
        name: text("name").notNull(),
        used: integer("used").notNull(),
        resetsAt: integer("resets_at").notNull(),
      },
      (row) => [primaryKey({ columns: [row.workspace, row.name] })],
    ),

    usage: table(
      "usage",
      {
        workspace: workspace(),
        day: text("day").notNull(),
        measure: text("measure").notNull(),
        amount: integer("amount").notNull(),
      },
      (row) => [primaryKey({ columns: [row.workspace, row.day, row.measure] })],
    ),

    subscriptions: table(
      "subscriptions",
      {
        workspace: workspace(),
        channel: text("channel").notNull(),
        platform: text("platform").notNull(),
        admin: text("admin").notNull(),
        weekday: integer("weekday").notNull(),
        time: text("time").notNull(),
        zone: text("zone").notNull(),
        topics: json("topics").$type<string[]>().notNull(),
        nextAt: integer("next_at").notNull(),
        pausedBy: text("paused_by").$type<"channel" | "key">(),
        pauseReason: text("pause_reason"),
        gapAt: integer("gap_at"),
        record: json("record").$type<{ sources: string[]; seen: string[]; unread: string[] }>(),
      },
      (row) => [
        primaryKey({ columns: [row.workspace, row.channel] }),
        index("subscriptions_due").on(row.platform, row.nextAt),
      ],
    ),

    openings: table(
      "openings",
      // `workspace` is the one that paid for it. Rows from version 0.1.0 have none.
      { id: id(), workspace: text("workspace"), text: text("text").notNull(), createdAt: createdAt() },
      (row) => [index("openings_age").on(row.createdAt)],
    ),

    workers: table("workers", { id: id(), seenAt: integer("seen_at").notNull() }),

    listeners: table("listeners", {
      id: id(),
      workspace: text("workspace"),
      heardUntil: integer("heard_until").notNull(),
    }),
  };
}
