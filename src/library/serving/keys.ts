// A key is 192 random bits and can't be guessed, so one fast hash is enough.
import { createHash, randomBytes } from "node:crypto";
import { eq } from "drizzle-orm";
import { type BetterSQLite3Database, drizzle } from "drizzle-orm/better-sqlite3";
import { PlainError } from "../../common/errors.ts";
import type { LibraryDb } from "../database.ts";
import { keys } from "../schema.ts";

export type Key = typeof keys.$inferSelect;

const NAME = /^[\p{L}\p{N}][\p{L}\p{N}\p{M} ._@'-]{0,63}$/u;

export class Keys {
  readonly #orm: BetterSQLite3Database;

  constructor(db: LibraryDb) {
    this.#orm = drizzle(db);
  }

  /** Returns the key. Only its hash is stored, so it can't be shown again. */
  create(name: string, perMinute: number): string {
    if (!NAME.test(name)) {
      throw new PlainError("A key's name is up to 64 letters, digits, spaces, dots and dashes, such as `laptop`.");
    }
    const key = `dove_${randomBytes(24).toString("hex")}`;
    const row = { name, hash: digestOf(key), perMinute, createdAt: Date.now() };
    if (this.#orm.insert(keys).values(row).onConflictDoNothing().run().changes) return key;
    throw new PlainError(`A key named "${name}" exists already. Choose another name, or revoke that key first.`);
  }

  list(): Key[] {
    return this.#orm.select().from(keys).orderBy(keys.name).all();
  }

  revoke(name: string): void {
    if (this.#orm.delete(keys).where(eq(keys.name, name)).run().changes) return;
    // The name is not repeated: it may be the key itself, pasted by mistake.
    throw new PlainError("No key has that name. `dove library key list` shows the names.");
  }

  /** Never cached, so that a key stops working as soon as another process revokes it. */
  find(key: string): Key | undefined {
    return this.#orm
      .select()
      .from(keys)
      .where(eq(keys.hash, digestOf(key)))
      .get();
  }
}

function digestOf(key: string): string {
  return createHash("sha256").update(key).digest("hex");
}
