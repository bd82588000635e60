import { Cron } from "croner";
import { distance } from "fastest-levenshtein";
import { PlainError } from "../common/errors.ts";
import { inOrder } from "../common/patterns.ts";
import { clip } from "../common/text.ts";
import { literal } from "../markdown/parse.ts";
import { hasRegion, looksLikeZone, withCitiesJoined, zoneNamed } from "./zones.ts";

export interface Schedule {
  /** 0 is Sunday and 6 is Saturday. 7 is every day, and 8 is Monday to Friday. */
  weekday: number;
  /** `HH:MM`, on the zone's own clock. */
  time: string;
  zone: string;
}

export type ScheduleWords = Partial<Record<"day" | "time" | "timezone" | "topics", string>>;

const WEEKDAYS: string[] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

const [DAILY, ON_WEEKDAYS] = [7, 8];

/** The values of `weekday` that stand for several days. */
const SEVERAL_DAYS = new Map([
  [DAILY, { names: /^(?:daily|(?:every ?)?day)$/i, cron: "*", described: "day" }],
  [ON_WEEKDAYS, { names: /^(?:(?:week|work)days?|mon(?:day)?[-–]fri(?:day)?)$/i, cron: "1-5", described: "weekday" }],
]);

export const DAY_CHOICES: string[] = [...WEEKDAYS, "Daily", "Weekdays"];

const TIME = inOrder(
  "i",
  /^(\d{1,2})/, // 9
  /(?:[:.h]?(\d\d))?(?::00|h)?/, // :30, h30 or :30:00
  /\s*(?:([ap])\.?m\.?)?$/, // pm
);
const NEXT_WORD = inOrder(
  "i",
  /^(?:weekly\s+)?(?:(?:every|on|at|in)\s+)?/, // weekly on
  /["']?([^\s,"']+)["']?/, // friday
  /(?: time(?=,|$))?,?\s*/, // as in "Berlin time, "
);
const NAMED_TIMES: Record<string, string> = { noon: "12:00", midday: "12:00", midnight: "00:00" };

const quoted = (text: string): string => `"${literal(clip(text, 40))}"`;

function weekdayNamed(text: string): number | undefined {
  const word = text.toLowerCase().replace(/s?\.?$/, "");
  const index = WEEKDAYS.findIndex((name) => word.length >= 3 && name.toLowerCase().startsWith(word));
  return index < 0 ? undefined : index;
}

function daysNamed(text: string): number | undefined {
  return weekdayNamed(text) ?? [...SEVERAL_DAYS].find(([, { names }]) => names.test(text))?.[0];
}

function readDay(text: string): number {
  const weekday = daysNamed(text);
  if (weekday !== undefined) return weekday;
  throw new PlainError(
    `${quoted(text)} is not a day of the week. Use one such as \`monday\`, or \`daily\` or \`weekdays\`.`,
  );
}

function readTime(text: string): string {
  const [, hours, minutes = "00", half] = (NAMED_TIMES[text.toLowerCase()] ?? text).match(TIME) ?? [];
  const hour = Number(hours);
  if (!(half ? hour >= 1 && hour <= 12 : hour <= 23) || Number(minutes) > 59) {
    throw new PlainError(`${quoted(text)} is not a time of day. Use one such as \`9am\`, \`09:00\` or \`21.30\`.`);
  }
  const onClock = half ? (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0) : hour;
  return `${String(onClock).padStart(2, "0")}:${minutes}`;
}

function readZone(text: string): string {
  const zone = zoneNamed(text);
  if (zone) return zone;
  throw new PlainError(
    `${quoted(text)} does not name one time zone. Use a region and city, such as \`Asia/Kolkata\`, \`Europe/Dublin\` or \`America/New_York\`, or \`UTC\`.`,
  );
}

/** A day, time or zone that is taken for a topic would match nothing, and the channel would get no digest. */
function refuseScheduleIn(topics: string): void {
  const isClockTime = (word: string) => /:|[ap]m$/i.test(word) && TIME.test(word);
  const isDay = (word: string) => word.length > 5 && weekdayNamed(word) !== undefined;
  const stray = topics.split(/[\s,]+/).find((word) => isDay(word) || isClockTime(word) || hasRegion(word));
  if (!stray) return;
  throw new PlainError(
    `${quoted(stray)} stands among the topics. Give one day, time and zone first: \`monday 09:00 Europe/Berlin compose, kotlin\`.`,
  );
}

export function readSchedule({ day, time, timezone, topics = "" }: ScheduleWords, ownZone = "UTC"): Schedule {
  refuseScheduleIn(topics);
  return {
    weekday: readDay(day || "monday"),
    time: readTime(time || "09:00"),
    zone: timezone ? readZone(timezone) : (zoneNamed(ownZone) ?? "UTC"),
  };
}

function isMistakenDay(word: string): boolean {
  if (/^(?:today|tomorrow|weekends?|hourly|monthly)$/.test(word)) return true;
  return /d.*y/.test(word) && WEEKDAYS.some((day) => distance(day.toLowerCase(), word) <= 2);
}

/** A misspelt day or an impossible time is still taken for one, so that it is refused and not made a topic. */
export function splitScheduleWords(text: string): ScheduleWords {
  const words: ScheduleWords = {};
  let rest = withCitiesJoined(text).replace(/(?<=\d)\s+(?=[ap]\.?m\b)/i, "");
  for (;;) {
    const [taken = "", word = ""] = rest.match(NEXT_WORD) ?? [];
    const lower = word.toLowerCase();
    const isDay = daysNamed(word) !== undefined || isMistakenDay(lower);
    const isTime = /^\d{1,4}(?:[:.h]\d*){0,2}(?:[ap]\.?m\.?)?$/i.test(word) || Object.hasOwn(NAMED_TIMES, lower);
    if (!words.day && isDay) words.day = word;
    else if (!words.time && isTime) words.time = word;
    else if (!words.timezone && looksLikeZone(word, Boolean(words.time))) words.timezone = word;
    else return rest ? { ...words, topics: rest } : words;
    rest = rest.slice(taken.length);
  }
}

export function nextDelivery({ weekday, time, zone }: Schedule, after: number = Date.now()): number {
  const [hour, minute] = time.split(":").map(Number);
  const days = SEVERAL_DAYS.get(weekday)?.cron ?? weekday;
  const next = new Cron(`${minute} ${hour} * * ${days}`, { timezone: zone }).nextRun(new Date(after));
  if (!next) throw new Error(`No next time for ${weekday} ${time} ${zone}`);
  return next.getTime();
}

export function describeSchedule({ weekday, time, zone }: Schedule): string {
  return `every ${SEVERAL_DAYS.get(weekday)?.described ?? WEEKDAYS[weekday]} at ${time} (${zone})`;
}

export const titleFor = (weekday = 1): string => (SEVERAL_DAYS.has(weekday) ? "New today" : "New this week");

export function describeDay(time: number, timeZone: string): string {
  return new Date(time).toLocaleDateString("en-GB", { timeZone, dateStyle: "full" }).replace(",", "");
}
