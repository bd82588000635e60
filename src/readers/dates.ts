// Dates as people write them. A date is the day that its author wrote, whatever time zone follows it.
import { clip, oneLine } from "../common/text.ts";
import { dayOf, SECOND } from "../common/time.ts";
import { withoutAccents } from "../words/terms.ts";
import { matchesOf } from "./matches.ts";

/** `date` is null if the text has two possible meanings, or names a day that does not exist. */
export interface FoundDate {
  date: string | null;
  warning?: string;
}

const LANGUAGES = "en de fr es pt it nl sv da nb fi pl cs sk hu ro tr ru uk bg el id ca".split(" ");
const TIME =
  /(?:t|(?<![\d:]))\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s?(?:[ap]\.?m\b\.?)?\s?(?:z\b|utc|gmt|[a-z]{1,3}[sd]t\b)?\s?(?:[+-]\d\d:?\d\d)?/g;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|er|º|o)?`;
/** A small Latin, Greek or Cyrillic letter. With `\p{L}` instead, the patterns take much longer to compile. */
const LETTER = String.raw`[a-z\u00df-\u052f]`;
const MONTH = `(?<month>${LETTER}{3,14})`;
const GAP = String.raw`[\s.,/-]{1,3}(?:(?:of|del?) |d['’])?`;
const FORMS = [
  String.raw`(?<year>\d{4})(?<gap>[-/._]|\. )(?<month>\d\d?)\k<gap>(?<day>\d\d?)`,
  String.raw`(?<year>\d{4}) ?[年년] ?(?<month>\d\d?) ?[月월] ?(?<day>\d\d?)`,
  String.raw`${DAY}${GAP}${MONTH}${GAP}(?<year>\d{4})`,
  String.raw`(?<!${LETTER})${MONTH}${GAP}${DAY}${GAP}(?<year>\d{4})`,
  String.raw`(?<year>\d{4})${GAP}${MONTH}${GAP}${DAY}`,
  String.raw`(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})`,
  String.raw`(?<either>\d\d?)(?<gap>[-/])(?<other>\d\d?)\k<gap>(?<year>\d{4})`,
  String.raw`(?<year>(?:19|20)\d\d)(?<month>[01]\d)(?<day>[0-3]\d)`,
].map(bounded);
/** Forms with a two-digit year. They count only in a date field, as elsewhere they are more often version numbers. */
const SHORT_FORMS = [
  String.raw`${DAY}${GAP}${MONTH}${GAP}(?<year>\d\d)`,
  String.raw`(?<!${LETTER})${MONTH}${GAP}${DAY}${GAP}'?(?<year>\d\d)`,
  String.raw`(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d\d)`,
  String.raw`(?<either>\d\d?)(?<gap>[-/])(?<other>\d\d?)\k<gap>(?<year>\d\d)`,
].map(bounded);
/** As in "Published on", "Last edited time:" or "Date created:". */
const LABEL =
  /^(?:(?:date |last )?(?:published|posted|updated|released|created|edited|modified)|(?:publish )?date|datum|fecha|data|日期|发布于)(?: on| at| time| date)?[:：]? ?/;
const LONGEST = 200;

function bounded(form: string): RegExp {
  return new RegExp(String.raw`(?<!\d)${form}(?!\d)`, "g");
}

/** The value of a field that should be a date. What can't be read gives a warning. */
export function readDate(value: string): FoundDate {
  if (/^\d{10}(\d{3})?$/.test(value)) return { date: dayOf(Number(value.slice(0, 10)) * SECOND) };
  return search(value, [...FORMS, ...SHORT_FORMS])?.found ?? unreadable(value);
}

/** A date somewhere in a title or a file's name. */
export function dateWithin(text: string): FoundDate | undefined {
  const found = search(text, FORMS);
  return found?.exists ? found.found : undefined;
}

export function hasDateLabel(line: string): boolean {
  return LABEL.test(line.toLowerCase());
}

/** The date of a line that holds nothing else, except a weekday, a time or a label. */
export function dateLine(line: string): FoundDate | undefined {
  const found = line.length < 70 ? search(line, FORMS) : undefined;
  if (!found) return undefined;
  const words = found.rest.replace(LABEL, "").match(/[\p{L}\p{N}]{2,}(?:-feira)?/gu) ?? [];
  const isFiller = (word: string): boolean => /^(at|on|den|le|el|um|года|[日일]?(星期|周|.曜|.요).?)$/.test(word);
  return words.every((word) => isFiller(word) || weekdays.get(word)) ? found.found : undefined;
}

function search(written: string, forms: RegExp[]): { found: FoundDate; exists: boolean; rest: string } | undefined {
  if (!/\p{Nd}{2}/u.test(written.slice(0, LONGEST))) return undefined;
  const text = oneLine(written.slice(0, LONGEST).normalize("NFKC").toLowerCase().replace(TIME, " "));
  // The patterns are slow to prepare, and most texts have no year.
  if (forms === FORMS && !/(?:19|2[01])\d\d/.test(text)) return undefined;
  for (const form of forms) {
    for (const match of matchesOf(text, form)) {
      const { year = "", month = "", day = "", either, other = "" } = match.groups ?? {};
      const number = either ? 0 : /^\d/.test(month) ? Number(month) : months.get(month);
      if (number === undefined) continue;
      const readings = either
        ? [calendarDay(year, Number(either), other), calendarDay(year, Number(other), either)]
        : [calendarDay(year, number, day)];
      const [date, second] = new Set(readings.filter((reading) => reading !== undefined));
      const warning = `The date "${match[0]}" could be ${date} or ${second}, so it was left out. Write it as YYYY-MM-DD.`;
      const found = second ? { date: null, warning } : date ? { date } : unreadable(written);
      return { found, exists: date !== undefined, rest: text.replace(match[0], " ") };
    }
  }
  return undefined;
}

function unreadable(value: string): FoundDate {
  const warning = `The date "${clip(oneLine(value), 60)}" can't be read, so it was left out. Write it as YYYY-MM-DD.`;
  return { date: null, warning };
}

function calendarDay(written: string, month: number, day: string): string | undefined {
  const year = written.length > 2 ? Number(written) : Number(written) + (Number(written) < 70 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, Number(day)));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(day);
  return exists && year >= 1900 && year < 2200 ? dayOf(date.getTime()) : undefined;
}

/**
 * Names of months or weekdays from `Intl`, numbered from 1.
 * A language is loaded only if the earlier ones lack the word.
 */
class Names {
  readonly #numbers = new Map<string, number>();
  readonly #waiting = [...LANGUAGES];
  readonly #part: "month" | "weekday";

  constructor(part: "month" | "weekday") {
    this.#part = part;
  }

  get(word: string): number | undefined {
    const name = withoutAccents(word);
    while (!this.#numbers.has(name) && this.#waiting.length) this.#load(this.#waiting.shift());
    return this.#numbers.get(name);
  }

  #load(language?: string): void {
    // Beside a day, Slavic and Greek months take another ending.
    const styles = [{ [this.#part]: "long" }, { [this.#part]: "long", day: "numeric" }, { [this.#part]: "short" }];
    for (const style of styles as Intl.DateTimeFormatOptions[]) {
      const format = new Intl.DateTimeFormat(language, { ...style, timeZone: "UTC" });
      for (let number = 1; number <= 12; number++) {
        const parts = format.formatToParts(Date.UTC(2024, number - 1, 1));
        const name = withoutAccents(parts.find(({ type }) => type === this.#part)?.value.toLowerCase() ?? "");
        const spellings = [name.replace(/^de |^d’|\.$/g, ""), ...(name === "september" ? ["sept"] : [])];
        for (const spelling of spellings) if (!this.#numbers.has(spelling)) this.#numbers.set(spelling, number);
      }
    }
  }
}

const months = new Names("month");
const weekdays = new Names("weekday");
