import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { defineTables, type Tables } from "./schema.ts";

export const tables: Tables = defineTables({
  table: sqliteTable,
  index,
  primaryKey,
  text: (name) => text(name),
  integer: (name) => integer(name),
  boolean: (name) => integer(name, { mode: "boolean" }),
  json: (name) => text(name, { mode: "json" }),
});

// drizzle-kit only finds tables that are exported one by one.
export const {
  workspaces,
  helpChannels,
  channels,
  savedAnswers,
  jobs,
  threads,
  turns,
  votes,
  lookups,
  allowances,
  usage,
  subscriptions,
  openings,
  workers,
  listeners,
} = tables;
