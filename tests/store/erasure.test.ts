import { getTableColumns } from "drizzle-orm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DAY, MINUTE } from "../../src/common/time.ts";
import { openPostgres } from "../../src/store/postgres.ts";
import { openSqlite } from "../../src/store/sqlite.ts";
import { storeOn } from "../../src/store/store.ts";
import { Vacuum } from "../../src/store/vacuum.ts";
import { scratchDatabase } from "../e2e/postgres.ts";
import { DATABASES, silentLog, temporaryFolder } from "../temporary.ts";

const [GONE, KEPT] = ["slack:TGONE", "slack:TKEPT"];
/** Tables that hold nothing of any workspace. Any other new table must be erased with its workspace. */
const OF_NO_WORKSPACE = ["workers"];

async function open(name) {
  const scratch = name === "PostgreSQL" ? await scratchDatabase() : undefined;
  const database = scratch ? await openPostgres(scratch.env.DATABASE_URL, silentLog) : openSqlite(temporaryFolder());
  onTestFinished(async () => {
    await database.close();
    await scratch?.drop();
  });
  return { ...database, store: storeOn(database) };
}

/** A row for any table, with `text` in every column that can hold it. */
function rowOf(table, text, more = {}) {
  const values = { string: text, json: [text], custom: [text], number: Date.now(), boolean: true };
  const columns = Object.entries(getTableColumns(table));
  return { ...Object.fromEntries(columns.map(([name, { dataType }]) => [name, values[dataType]])), ...more };
}

for (const { name, isMissing } of DATABASES) {
  describe.skipIf(isMissing)(`erasure on ${name}`, () => {
    test("an uninstall leaves nothing in any table, but for the day's count", async () => {
      const { db, tables, store } = await open(name);
      const filled = Object.entries(tables).filter(([table]) => !OF_NO_WORKSPACE.includes(table));
      for (const [, table] of filled) await db.insert(table).values([rowOf(table, GONE), rowOf(table, KEPT)]);
      await db.insert(tables.openings).values(rowOf(tables.openings, `of 0.1.0, ${GONE}`, { workspace: null }));
      await store.usage.take({ workspace: GONE, name: "answers", limit: 5, resetsAt: Date.now() + DAY });

      await store.erase.workspace(GONE);

      const left = [];
      for (const [tableName, table] of filled) {
        const rows = await db.select().from(table);
        expect(JSON.stringify(rows), tableName).toContain(KEPT);
        left.push(...rows.filter((row) => JSON.stringify(row).includes(GONE)));
      }
      expect(left).toEqual([{ workspace: GONE, name: "answers", used: 1, resetsAt: expect.any(Number) }]);
    });

    test("retention deletes in bounded batches, even rows of one moment, and stops when asked", async () => {
      const { store: _, ...database } = await open(name);
      const { db, tables } = database;
      const batches = [];
      const atomically = async (build) => {
        batches.push(await database.atomically(build));
        return batches.at(-1);
      };
      const old = Array.from({ length: 700 }, (_, index) => rowOf(tables.turns, `old ${index}`, { createdAt: 1 }));
      await db.insert(tables.turns).values([...old, rowOf(tables.turns, "new")]);

      const { erase } = storeOn({ ...database, atomically });
      const stopped = erase.expired(30);
      erase.stopExpiring();
      await stopped;
      expect(batches).toEqual([250]);

      await storeOn({ ...database, atomically }).erase.expired(30);
      expect(batches.filter(Boolean)).toEqual([250, 250, 200]);
      expect(await db.select().from(tables.turns)).toMatchObject([{ id: "new" }]);
    });

    test.runIf(name === "PostgreSQL")("forgetting someone of whom nothing is stored starts no vacuum", async () => {
      const { db, tables, store } = await open(name);
      const request = vi.spyOn(Vacuum.prototype, "request");
      onTestFinished(() => request.mockRestore());
      await db.insert(tables.turns).values(rowOf(tables.turns, GONE));
      for (const _ of [1, 2, 3]) await store.erase.person([GONE], GONE);
      expect(request).toHaveBeenCalledOnce();
    });
  });
}

test("many deletions share one vacuum a minute, and closing runs the one that is due", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const run = vi.fn(async () => {});
  const vacuum = new Vacuum(run, silentLog);
  for (let second = 0; second < 90; second++) {
    vacuum.request();
    await vi.advanceTimersByTimeAsync(MINUTE / 60);
  }
  expect(run).toHaveBeenCalledTimes(2);
  await vacuum.flush();
  await vacuum.flush();
  expect(run).toHaveBeenCalledTimes(3);
});
