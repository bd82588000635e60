// What the readers of Markdown, text and HTML have in common, and how that becomes an entry.

import { dateLine, dateWithin, type FoundDate, readDate } from "./dates.ts";
import type { Entry, ReadOptions } from "./entry.ts";
import { DATE_FIELDS, type Fields, SUMMARY_FIELDS, URL_FIELDS } from "./front-matter.ts";
import { categoryOf } from "./issue/categories.ts";
import { resolveUrl, trimLines, withAbsoluteLinks } from "./markup.ts";
import { pathOf, titleFromPath } from "./paths.ts";
import { asSummary, asTitle, plainText, summaryOf } from "./summary.ts";

export interface Page {
  /** Plain text; empty where the page has none. */
  title: string;
  body: string;
  fields: Fields;
}

const OPENING_LINES = 6;

export function entryOf(page: Page, { location, url: published }: ReadOptions): { entry: Entry; warnings: string[] } {
  const { fields } = page;
  const url = resolveUrl(published) ?? URL_FIELDS.map((name) => resolveUrl(fields[name])).find(Boolean) ?? null;
  const body = trimLines(url ? withAbsoluteLinks(page.body, url) : page.body);
  const summary = SUMMARY_FIELDS.map((name) => fields[name]).find(Boolean);
  const category = fields.category ?? fields.categories;
  const { date, warning } = dateOf(page, location);
  const entry: Entry = {
    kind: "article",
    title: asTitle(page.title) || asTitle(titleFromPath(location)) || "Untitled",
    body,
    summary: summary ? asSummary(plainText(summary)) : summaryOf(body),
    url,
    date,
    category: category ? categoryOf([category]) : null,
    section: null,
    key: "",
  };
  return { entry, warnings: warning ? [warning] : [] };
}

/** The first sure date. A doubtful one before it is still reported, since it may be the true one. */
function dateOf(page: Page, location: string): FoundDate {
  let warning: string | undefined;
  for (const found of datesIn(page, location)) {
    if (found?.date) return { date: found.date, warning };
    warning ??= found?.warning;
  }
  return { date: null, warning };
}

function* datesIn({ title, body, fields }: Page, location: string): Generator<FoundDate | undefined> {
  const [first, ...others] = DATE_FIELDS.map((name) => fields[name]);
  // In Jekyll, `published` is true or false.
  for (const value of [first, fields.published?.match(/.*\d.*/)?.[0], ...others]) if (value) yield readDate(value);
  const path = pathOf(location);
  yield dateWithin(path.at(-1) ?? "");
  const lines = body.slice(0, 2000).match(/\S.*/g) ?? [];
  for (const line of lines.slice(0, OPENING_LINES)) {
    if (line.startsWith("```")) break;
    if (/\p{Nd}/u.test(line)) yield dateLine(plainText(line.replace(/^[-*#>]+ /, "")));
  }
  yield dateWithin(title);
  yield dateWithin(/\/(\d{4}\/\d\d\/\d\d|\d{4}-\d\d-\d\d[^/]*)\/[^/]*$/.exec(`/${path.join("/")}`)?.[1] ?? "");
}
