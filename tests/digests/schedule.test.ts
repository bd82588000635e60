import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, HOUR } from "../../src/common/time.ts";
import { nextDelivery, readSchedule, splitScheduleWords } from "../../src/digests/schedule.ts";
import { isOnTopics, readTopics } from "../../src/digests/topics.ts";

const read = (text: string) => readSchedule(splitScheduleWords(text), "Asia/Seoul");

test.each([
  ["", 1, "09:00", "Asia/Seoul"],
  ["daily", 7, "09:00", "Asia/Seoul"],
  ["every day at 8am", 7, "08:00", "Asia/Seoul"],
  ["Weekdays 17:30 UTC room", 8, "17:30", "UTC"],
  ["mon-fri", 8, "09:00", "Asia/Seoul"],
  ["Mon 9am", 1, "09:00", "Asia/Seoul"],
  ["FRIDAY 21.30 europe/berlin", 5, "21:30", "Europe/Berlin"],
  ["every Tues at 12 am utc", 2, "00:00", "UTC"],
  ["12:15PM sundays asia/kolkata", 0, "12:15", "Asia/Kolkata"],
  ["thurs noon Tokyo", 4, "12:00", "Asia/Tokyo"],
  ["weekly on friday at 5pm New York time", 5, "17:00", "America/New_York"],
  ["wed 8:00 America/Los Angeles kotlin", 3, "08:00", "America/Los_Angeles"],
  ["sat 0730 America/Argentina/Buenos_Aires", 6, "07:30", "America/Buenos_Aires"],
])("%j is day %i at %s in %s", (text, weekday, time, zone) => {
  expect(read(text)).toEqual({ weekday, time, zone });
});

test.each([
  ["mon 9am IST", /does not name one time zone.*Asia\/Kolkata/],
  ["mon 9am UTC+2", /does not name one time zone/],
  ["mon 9am Europe/Berlni", /does not name one time zone/],
  ["mon 25:00", /not a time of day/],
  ["mon 13pm", /not a time of day/],
  ["mondya 9am", /not a day of the week/],
  ["mon 9am Eastern time", /does not name one time zone/],
  ["mon 9am PKT", /does not name one time zone/],
  ["compose monday 9am", /"monday" stands among the topics/],
  ["mon, thu 9am", /"9am" stands among the topics/],
  ["mon 9am kotlin Europe/Berlin", /stands among the topics/],
  ["monthly", /not a day of the week/],
])("%j is refused", (text, reason) => {
  expect(() => read(text)).toThrow(reason);
});

test.each(["KMP, AGP", "CI/CD", "phoenix", "monads", "android 15", "money", "build time", "central"])(
  "%j is taken for topics",
  (topics) => {
    expect(splitScheduleWords(topics)).toEqual({ topics });
  },
);

test.each([
  ["2027-03-22T08:00:00Z", 1, "09:00", "2027-03-29T07:00:00.000Z"],
  ["2027-10-25T07:00:00Z", 1, "09:00", "2027-11-01T08:00:00.000Z"],
  ["2027-03-26T08:00:00Z", 7, "09:00", "2027-03-27T08:00:00.000Z"],
  ["2027-03-26T08:00:00Z", 8, "09:00", "2027-03-29T07:00:00.000Z"],
  // That night has no 02:30, and this one has two.
  ["2027-03-22T00:00:00Z", 0, "02:30", "2027-03-28T01:00:00.000Z"],
  ["2027-10-31T01:30:01Z", 0, "02:30", "2027-11-07T01:30:00.000Z"],
])("in Berlin after %s, day %i at %s is %s", (after, weekday, time, next) => {
  expect(new Date(nextDelivery({ weekday, time, zone: "Europe/Berlin" }, Date.parse(after))).toISOString()).toBe(next);
});

test("one delivery follows another by a week, give or take a clock change", () => {
  const zone = fc.constantFrom("UTC", "Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "Asia/Kathmandu");
  const schedule = fc.record({ weekday: fc.nat(6), time: fc.constantFrom("00:00", "02:30", "09:00", "23:59"), zone });
  fc.assert(
    fc.property(schedule, fc.nat(365 * 24), (each, hours) => {
      const now = Date.parse("2027-01-01") + hours * HOUR;
      const first = nextDelivery(each, now);
      expect(first).toBeGreaterThan(now);
      expect(Math.abs(nextDelivery(each, first) - first - 7 * DAY)).toBeLessThanOrEqual(HOUR);
    }),
    { numRuns: 200 },
  );
});

test.each([
  ["compose", "What's new in Compose?", true],
  ["compose", "A composer's tools", false],
  ["room", "Mushroom farming", false],
  ["c++", "Calling C++ from Kotlin", true],
  ["deep dives", "Anything", true],
  ["协程", "理解协程的取消", true],
  [".*", "Anything", false],
  ["gradle, KOTLIN", "kotlin 3", true],
])("the topics %j match %j: %s", (topics, title, expected) => {
  expect(isOnTopics({ title, summary: "", body: "", category: "deep-dives" }, readTopics(topics))).toBe(expected);
});
