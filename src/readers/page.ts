// What the reader of every document format returns, and how that becomes an entry.
import { dateLine, dateWithin, type FoundDate, hasDateLabel, readDate } from "./dates.ts";
import type { Entry, ReadOptions } from "./entry.ts";
import { DATE_FIELDS, type Fields, SUMMARY_FIELDS, URL_FIELDS } from "./front-matter.ts";
import { categoryOf, knownCategory } from "./issue/categories.ts";
import { isFurniture } from "./issue/furniture.ts";
import { resolveUrl, trimLines, withAbsoluteLinks } from "./markup.ts";
import { pathOf, titleFromPath, withoutExportId } from "./paths.ts";
import { asSummary, asTitle, stripMarkup, summaryOf } from "./summary.ts";

export interface PageText {
  /** Plain text; empty where the page has none. */
  title: string;
  body: string;
  fields: Fields;
  /** Used if the page states no date. For an e-mail, it is the day when it was sent. */
  fallbackDate?: string;
  /** What the reader left out or had to guess. */
  warnings?: string[];
}

/** As in "Issue 41 · 8 March 2026" or "#41, March 8, 2026". */
const ISSUE_NUMBER = /(?:\b(?:issue|edition|no\.) ?#?|#)\d|\b(?:published|sent)\b/i;
const OPENING_LINES = 6;
/** Exports list a page's properties at its top, and a newsletter's date may be under a row of links. */
const HEADER_LINES = 30;

export function entryOf(page: PageText, options: ReadOptions): { entry: Entry; warnings: string[] } {
  const { location, url: published } = options;
  const { fields } = page;
  const url = resolveUrl(published) ?? URL_FIELDS.map((name) => resolveUrl(fields[name])).find(Boolean) ?? null;
  const body = trimLines(url ? withAbsoluteLinks(page.body, url) : page.body);
  const summary = SUMMARY_FIELDS.map((name) => fields[name]).find(Boolean);
  const category = fields.category ?? fields.categories;
  const { date, warning } = dateOf(page, options);
  const entry: Entry = {
    kind: "article",
    title: asTitle(page.title) || asTitle(titleFromPath(location)) || "Untitled",
    body,
    summary: summary ? asSummary(stripMarkup(summary)) : summaryOf(body),
    url,
    date,
    category: category ? categoryOf([category]) : null,
    section: null,
    key: "",
  };
  return { entry, warnings: [...(page.warnings ?? []), ...(warning ? [warning] : [])] };
}

/** The first certain date. An ambiguous one before it is still reported, because it may be the right one. */
function dateOf(page: PageText, options: ReadOptions): FoundDate {
  let warning: string | undefined;
  for (const found of datesIn(page, options)) {
    if (found?.date) return { date: found.date, warning };
    warning ??= found?.warning;
  }
  return { date: page.fallbackDate ?? null, warning };
}

function* datesIn({ title, body, fields }: PageText, { location, as }: ReadOptions): Generator<FoundDate | undefined> {
  const [first, ...others] = DATE_FIELDS.map((name) => fields[name]);
  // In Jekyll, `published` is true or false.
  for (const value of [first, fields.published?.match(/.*\d.*/)?.[0], ...others]) if (value) yield readDate(value);
  const path = pathOf(location);
  yield dateWithin(withoutExportId(path.at(-1) ?? ""));
  yield* datesAtTop(body, as === "issue");
  yield dateWithin(title);
  yield dateWithin(/\/(\d{4}\/\d\d\/\d\d|\d{4}-\d\d-\d\d[^/]*)\/[^/]*$/.exec(`/${path.join("/")}`)?.[1] ?? "");
}

function* datesAtTop(body: string, isIssue: boolean): Generator<FoundDate | undefined> {
  const lines = body.slice(0, isIssue ? 20_000 : 2000).match(/\S.*/g) ?? [];
  let inHeader = true;
  for (const [index, line] of lines.slice(0, HEADER_LINES).entries()) {
    if (line.startsWith("```")) return;
    // Below this, a date belongs to a section or to an item.
    inHeader &&= !(isIssue ? knownCategory(line.replace(/[#*]/g, "")) || isItemLine(line) : line.startsWith("#"));
    const isLookedAt = index < OPENING_LINES || (inHeader && (isIssue || hasDateLabel(line.replace(/^\W+/, ""))));
    if (!isLookedAt || !/\p{Nd}{2}/u.test(line)) continue;
    const text = stripMarkup(line.replace(/^[-*#>]+ /, "").replace(/^\| (.+?) \| (.+) \|$/, "$1: $2"));
    yield dateLine(text);
    if (isIssue && inHeader && text.length < 80 && ISSUE_NUMBER.test(text)) yield dateWithin(text);
  }
}

/** A link with a title of some length, unlike "View in browser". */
function isItemLine(line: string): boolean {
  const words = /\[([^[\]]+)\]\(http/.exec(line)?.[1];
  return (
    words !== undefined &&
    /\p{L}{3}/u.test(words) &&
    !isFurniture(words) &&
    !ISSUE_NUMBER.test(words) &&
    words.length > 24
  );
}
