import { bigint, boolean, customType, index, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { type Builders, defineTables, type Tables } from "./schema.ts";

// jsonb refuses some strings that JSON allows, and no query looks inside these values.
const json = customType<{ data: unknown; driverData: string }>({
  dataType: () => "text",
  toDriver: (value) => JSON.stringify(value),
  fromDriver: (stored) => JSON.parse(stored),
});

const builders: Record<keyof Builders, unknown> = {
  table: pgTable,
  index,
  primaryKey,
  text,
  integer: (name: string) => bigint(name, { mode: "number" }),
  boolean,
  json,
};

export const tables: Tables = defineTables(builders as Builders);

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
