import { loadConfig } from "../../../src/config.ts";
import { explainedDatabaseError, type LibraryDb, openDatabase } from "../../../src/library/database.ts";

/** Opens the library's database in `DOVE_DATA_DIR`, runs `work`, and closes the database. */
export async function withDatabase<Result>(work: (db: LibraryDb) => Result | Promise<Result>): Promise<Result> {
  const db = openDatabase(loadConfig().DOVE_DATA_DIR);
  try {
    return await work(db);
  } catch (error) {
    throw explainedDatabaseError(error, db.name);
  } finally {
    db.close();
  }
}
