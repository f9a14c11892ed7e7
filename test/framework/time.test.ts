import { expect, test } from "vitest";
import { periodOf, Temporal, toDate, today, toPlainDate, toZoned } from "#framework/time";

test("the clock's and the fields' values become Temporal's, and come back", () => {
  const clock = { now: () => new Date("2031-03-29T23:30:00Z") };
  expect(["UTC", "Europe/Berlin"].map((zone) => String(today(clock, zone)))).toEqual(["2031-03-29", "2031-03-30"]);
  expect(String(toPlainDate("2031-01-31").add({ months: 1 }))).toBe("2031-02-28");
  // That day has 23 hours there.
  expect(toDate(toZoned(clock.now(), "Europe/Berlin").add({ days: 1 }))).toEqual(new Date("2031-03-30T22:30:00Z"));
  expect([Temporal.Duration.from({ hours: 36 }).total("days"), "Now" in Temporal]).toEqual([1.5, false]);
});

test.each([
  ["2032-02-10", "day", "2032-02-10", "2032-02-10", "2032-02-10"],
  ["2033-01-02", "week", "2032-W53", "2032-12-27", "2033-01-02"],
  ["2030-12-30", "week", "2031-W01", "2030-12-30", "2031-01-05"],
  ["2032-02-10", "month", "2032-02", "2032-02-01", "2032-02-29"],
  ["2032-02-10", "year", "2032", "2032-01-01", "2032-12-31"],
])("%s is in the %s %s", (day, unit, ...expected) => {
  expect(Object.values(periodOf(day, unit)).map(String)).toEqual(expected);
});
