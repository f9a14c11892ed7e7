import { type Temporal, toPlainDate } from "./temporal.ts";

/** A week is as in ISO 8601: it starts on Monday, and belongs to the year of its Thursday. */
export type PeriodUnit = "day" | "week" | "month" | "year";

/** A day, a week, a month or a year. */
export interface Period {
  /** `2031-05-04`, `2031-W18`, `2031-05` or `2031`. */
  key: string;
  first: Temporal.PlainDate;
  last: Temporal.PlainDate;
}

/** The period that a day is in. */
export function periodOf(day: Temporal.PlainDate | string, unit: PeriodUnit): Period {
  const date = typeof day === "string" ? toPlainDate(day) : day;
  const daysBefore = { day: 0, week: date.dayOfWeek - 1, month: date.day - 1, year: date.dayOfYear - 1 }[unit];
  const first = date.subtract({ days: daysBefore });
  const last = first.add({ [`${unit}s`]: 1 }).subtract({ days: 1 });
  if (unit === "week") return { key: `${date.yearOfWeek}-W${String(date.weekOfYear).padStart(2, "0")}`, first, last };
  return { key: first.toString().slice(0, { day: 10, month: 7, year: 4 }[unit]), first, last };
}
