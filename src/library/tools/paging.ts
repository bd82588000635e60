import { z } from "zod";
import { PlainError } from "../../common/errors.ts";
import type { Range } from "../catalog.ts";

export interface Paging {
  limit: number;
  cursor?: string;
}

export interface ListPage<Row> {
  items: Row[];
  nextCursor?: string;
}

export const cursorInput: z.ZodOptional<z.ZodString> = z
  .string()
  .optional()
  .describe("The nextCursor of the last result, to get the next page");

export function pagingInput(
  usual: number,
  most: number,
): { limit: z.ZodDefault<z.ZodNumber>; cursor: typeof cursorInput } {
  return {
    limit: z.number().int().min(1).max(most).default(usual).describe("The most results in one page"),
    cursor: cursorInput,
  };
}

export function offsetOf(cursor: string | undefined): number {
  if (!cursor) return 0;
  if (/^\d{1,9}$/.test(cursor)) return Number(cursor);
  throw new PlainError("That cursor is not one of this server's. Pass a result's nextCursor, or leave it out.");
}

/** One row more than a page is asked for, to learn whether another page follows. */
export function readPage<Row>({ limit, cursor }: Paging, read: (range: Range) => Row[]): ListPage<Row> {
  const offset = offsetOf(cursor);
  const rows = read({ offset, limit: limit + 1 });
  return { items: rows.slice(0, limit), ...(rows.length > limit && { nextCursor: String(offset + limit) }) };
}

export function pageOf<Row>(paging: Paging, all: Row[]): ListPage<Row> {
  return readPage(paging, ({ offset, limit }) => all.slice(offset, offset + limit));
}

export function mapPage<From, To>(page: ListPage<From>, change: (row: From) => To): ListPage<To> {
  return { ...page, items: page.items.map(change) };
}
