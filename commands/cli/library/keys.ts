import { dayOf } from "../../../src/common/time.ts";
import { Keys } from "../../../src/library/serving/keys.ts";
import { withDatabase } from "./open.ts";

export async function create(name: string, { perMinute }: { perMinute: number }): Promise<void> {
  console.log(await withDatabase((db) => new Keys(db).create(name, perMinute)));
  console.error("Copy this key now. Only its hash is stored, so it can't be shown again.");
}

export async function list(): Promise<void> {
  const keys = await withDatabase((db) => new Keys(db).list());
  if (!keys.length) console.error("There are no keys. Make one with `dove library key create NAME`.");
  const width = Math.max(...keys.map(({ name }) => name.length));
  for (const { name, createdAt, perMinute } of keys) {
    console.log(`${name.padEnd(width)}  created ${dayOf(createdAt)}  ${perMinute} requests a minute`);
  }
}

export async function revoke(name: string): Promise<void> {
  await withDatabase((db) => new Keys(db).revoke(name));
  console.log(`The key "${name}" no longer works.`);
}
