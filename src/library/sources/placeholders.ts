import { type Placeholder, sql } from "drizzle-orm";

/** The values of a prepared insert: each column is filled by the parameter of the same name. */
export function placeholders<Name extends string>(...names: Name[]): Record<Name, Placeholder> {
  return Object.fromEntries(names.map((name) => [name, sql.placeholder(name)])) as Record<Name, Placeholder<Name>>;
}
