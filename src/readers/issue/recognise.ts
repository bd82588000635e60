import type { PageText } from "../page.ts";
import { knownCategory } from "./categories.ts";

const FEWEST_KNOWN_SECTIONS = 4;

/**
 * Whether a page is an issue although `--as issue` was not given. Issues are posted to channels, so the rule is strict:
 * the page says so itself, or it has a date and most of Dove Letter's sections. Meeting notes must not count.
 */
export function isPlainlyAnIssue({ fields, body }: PageText, date: string | null): boolean {
  if (fields.kind) return /^(issue|newsletter)$/i.test(fields.kind);
  if ([fields.type, fields.layout].some((value) => value?.toLowerCase() === "newsletter")) return true;
  if (!date) return false;
  const headings = body.match(/(?<=^#{1,3} ).*/gm) ?? [];
  return new Set(headings.flatMap((heading) => knownCategory(heading) ?? [])).size >= FEWEST_KNOWN_SECTIONS;
}
