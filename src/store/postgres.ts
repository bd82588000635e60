import { getTableName, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { migrate } from "drizzle-orm/node-postgres/migrator";
import pg from "pg";
import { messageOf, PlainError } from "../common/errors.ts";
import type { Log } from "../log.ts";
import { packagePath } from "../package.ts";
import { type Database, type Queries, refuseNewer } from "./database.ts";
import { tables } from "./postgres-tables.ts";
import { Vacuum } from "./vacuum.ts";

const migrationsFolder = packagePath("migrations/postgres");

/** "dove" in ASCII. Any number works, as long as every process uses the same one. */
const MIGRATION_LOCK = 0x646f7665;

export interface Postgres extends Database {
  pool: pg.Pool;
}

export async function openPostgres(url: string, log: Log): Promise<Postgres> {
  const pool = new pg.Pool({
    connectionString: url,
    max: 16,
    connectionTimeoutMillis: 5000,
    query_timeout: 30_000,
    keepAlive: true,
  });
  // Without listeners, a connection that the server drops would end the process.
  pool.on("error", (err) => log.warn({ err }, "a PostgreSQL connection was lost"));
  pool.on("connect", (client) => client.on("error", () => {}));
  try {
    await migrateAlone(url);
  } catch (error) {
    await pool.end();
    if (error instanceof PlainError) throw error;
    const cause = error instanceof AggregateError ? error.errors[0] : ((error as Error).cause ?? error);
    throw new PlainError(
      `DATABASE_URL can't be used (${messageOf(cause)}). Check the address, and that PostgreSQL runs.`,
    );
  }
  const db = drizzle(pool);
  const names = Object.values(tables).map((table) => `"${getTableName(table)}"`);
  const vacuum = new Vacuum(() => pool.query(`vacuum (skip_locked) ${names.join(", ")}`), log);
  return {
    db: db as unknown as Queries,
    tables,
    pool,
    atomically: (build) =>
      db.transaction(async (transaction) => {
        let changed = 0;
        for (const statement of build(transaction as unknown as Queries)) {
          changed += ((await statement) as pg.QueryResult).rowCount ?? 0;
        }
        return changed;
      }),
    rowsFound: (from) => sql`ctid = any(array(select ctid from ${from}))`,
    async scrub(deletedRows) {
      if (deletedRows !== 0) vacuum.request();
    },
    async close() {
      await vacuum.flush();
      await pool.end();
    },
  };
}

/** On a connection with no query timeout, because building an index on a large table can take minutes. */
async function migrateAlone(url: string): Promise<void> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 5000, keepAlive: true });
  await client.on("error", () => {}).connect();
  try {
    await client.query("select pg_advisory_lock($1)", [MIGRATION_LOCK]);
    const { rows } = await client.query("select to_regclass('drizzle.__drizzle_migrations') as found");
    if (rows[0].found) {
      const applied = await client.query("select max(created_at) as last from drizzle.__drizzle_migrations");
      refuseNewer("The database at DATABASE_URL", Number(applied.rows[0].last), migrationsFolder);
    }
    await migrate(drizzle(client), { migrationsFolder });
  } finally {
    // Closing the connection releases the lock.
    await client.end();
  }
}
