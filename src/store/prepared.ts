import { sql } from "drizzle-orm";

interface Preparable<Rows> extends PromiseLike<Rows> {
  prepare(): { execute(values: Record<string, unknown>): unknown };
}

/**
 * A prepared query: it is built once, because building costs several times more than running. `build` gets placeholders
 * instead of values, so it must only pass them on. It can still see which values are null or missing.
 */
export function prepared<Values extends object, Rows>(
  build: (values: Values) => Preparable<Rows>,
): (values: Values) => Promise<Rows> {
  const statements = new Map<string, ReturnType<Preparable<Rows>["prepare"]>>();
  return async (values) => {
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    const shape = given.map(([name, value]) => (value === null ? `!${name}` : name)).join();
    let statement = statements.get(shape);
    if (!statement) {
      const placeholders = given.map(([name, value]) => [name, value === null ? null : sql.placeholder(name)]);
      statement = build(Object.fromEntries(placeholders)).prepare();
      statements.set(shape, statement);
    }
    return statement.execute(values as Record<string, unknown>) as Promise<Rows>;
  };
}
