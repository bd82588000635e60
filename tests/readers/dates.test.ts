import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dateLine, dateWithin, readDate } from "../../src/readers/dates.ts";

describe("readDate", () => {
  it.each([
    "2026-03-04",
    "2026/3/4",
    "2026.03.04",
    "20260304",
    "2026-03-04T23:30:00-08:00",
    "2026-03-04 00:10:00.123 +0900",
    "Wed, 04 Mar 2026 23:59:00 PST",
    "Wed, 04 Mar 26 10:00 GMT",
    "Wed Mar  4 09:15:00 UTC 2026",
    "Wed, Mar 4 2026 02:02:33 PM",
    "Wednesday, March 4th, 2026",
    "the 4th of March, 2026",
    "04-MAR-2026",
    "4.3.2026",
    "04.03.26",
    "4. März 2026",
    "mer, 04 mar 2026 00:38:15 +0100",
    "Qua, 4 de março de 2026",
    "4 марта 2026 г.",
    "2026. március 4.",
    "2026年3月4日",
    "２０２６年３月４日",
    "2026년 3월 4일",
    "1772625600",
  ])("reads %s", (written) => {
    expect(readDate(written)).toEqual({ date: "2026-03-04" });
  });

  it("reads slashes where only one order is possible", () => {
    expect(["13/04/2026", "4/13/2026", "4/13/26"].map((text) => readDate(text).date)).toEqual(
      Array(3).fill("2026-04-13"),
    );
    expect(readDate("05/05/2026")).toEqual({ date: "2026-05-05" });
  });

  it("names both readings of an ambiguous date, and takes neither", () => {
    const warning = expect.stringMatching(/"03\/04\/2026" could be 2026-03-04 or 2026-04-03/);
    expect(readDate("03/04/2026 10:00")).toEqual({ date: null, warning });
  });

  it.each(["2026-02-30", "31/31/2026", "soon", "March 2026"])("reports %s", (written) => {
    expect(readDate(written)).toEqual({ date: null, warning: expect.stringContaining(written) });
  });

  it("reads any day as each language writes it", () => {
    const day = fc.date({ min: new Date("1990-01-01"), max: new Date("2090-01-01"), noInvalidDate: true });
    const language = fc.constantFrom(
      ..."en-US en-GB de fr es pt it nl sv da fi pl cs hu tr ru uk el ja zh ko".split(" "),
    );
    const property = fc.property(day, language, fc.constantFrom("long", "full"), (date, locale, dateStyle) => {
      const written = date.toLocaleDateString(locale, { dateStyle, timeZone: "UTC" });
      expect(readDate(written), written).toEqual({ date: date.toISOString().slice(0, 10) });
    });
    fc.assert(property, { numRuns: 300 });
  });
});

describe("dates outside a field", () => {
  it("takes a line that is only a date", () => {
    for (const line of ["Monday, March 2, 2026", "Published on 2 March 2026 at 9:00", "Montag, den 2. März 2026"]) {
      expect(dateLine(line)).toEqual({ date: "2026-03-02" });
    }
    expect(dateLine("Support ends on March 2, 2026")).toBeUndefined();
  });

  it("takes no version number for a date", () => {
    for (const text of ["Kotlin 1.9.20", "build 2026.13.45", "ticket 120260304"])
      expect(dateWithin(text)).toBeUndefined();
  });
});
