import type { Page } from "../page.ts";
import { knownCategory } from "./categories.ts";

const FEWEST_KNOWN_SECTIONS = 4;

/**
 * An issue is posted to channels as a digest, so a page counts as one unasked only where it says that it is,
 * or has a date and most of Dove Letter's sections. Meeting notes with a list of links must not.
 */
export function isPlainlyAnIssue({ fields, body }: Page, date: string | null): boolean {
  if (fields.kind) return /^(issue|newsletter)$/i.test(fields.kind);
  if ([fields.type, fields.layout].some((value) => value?.toLowerCase() === "newsletter")) return true;
  if (!date) return false;
  const headings = body.match(/(?<=^#{1,3} ).*/gm) ?? [];
  return new Set(headings.flatMap((heading) => knownCategory(heading) ?? [])).size >= FEWEST_KNOWN_SECTIONS;
}
