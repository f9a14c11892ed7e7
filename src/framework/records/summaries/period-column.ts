import { type Sql, sql } from "#framework/database";
import { startOfDay } from "#framework/i18n";
import { type PeriodUnit, periodOf } from "#framework/time";
import type { Rows } from "../service/scope.ts";

/** A column of dates as the numbers of their periods. */
export interface PeriodColumn {
  sql: Sql;
  /** Nothing if that period had no rows a moment ago. */
  keyOf(number: number): string | undefined;
}

interface Options {
  unit: PeriodUnit;
  /** The zone whose days count, for moments. Days have none. */
  timeZone: string | undefined;
  maxPeriods: number;
}

const DAY_MS = 24 * 60 * 60 * 1000;
const MAX_DAYS = 20_000;
const isStorable = (day: string): boolean => /^[1-9]\d{3}-/.test(day);

/**
 * Finds the periods that have rows, and compares the column with their bounds. The engines differ in their weeks, and
 * not every one knows time zones, so none is asked about either. It gives nothing if there are too many periods.
 */
export async function periodColumn(
  rows: Rows,
  column: Sql,
  { unit, timeZone, maxPeriods }: Options,
): Promise<PeriodColumn | undefined> {
  const found = await rows
    .where(sql`${column} is not null`)
    .select({ day: sql<string>`cast(date(${column}) as char(10))` })
    .distinct()
    .limit(MAX_DAYS + 1)
    .get();
  if (found.length > MAX_DAYS) return undefined;

  // By the first day of each period. A period with no rows starts on the day after one that has some.
  const keys = new Map<string, string | undefined>();
  let coveredUntil = "";
  for (const day of daysAround(
    found.map(({ day }) => day),
    timeZone !== undefined,
  )) {
    if (day < coveredUntil) continue;
    const { key, first, last } = periodOf(day, unit);
    coveredUntil = last.add({ days: 1 }).toString();
    keys.set(isStorable(first.toString()) ? first.toString() : "1000-01-01", key);
    if (!isStorable(coveredUntil)) break;
    if (keys.set(coveredUntil, undefined).size > 2 * maxPeriods) return undefined;
  }
  const starts = [...keys.keys()];
  const bounds = starts.map((day) =>
    timeZone && day > "1000-01-01" ? startOfDay(day, timeZone) : timeZone ? new Date(day) : day,
  );
  // By halves, so that a row takes a dozen comparisons at most. Its number is that of the bounds at or before it.
  function between(low: number, high: number): Sql {
    if (low === high) return sql.raw(String(low));
    const middle = Math.floor((low + high) / 2);
    return sql`case when ${column} < ${bounds[middle] ?? null} then ${between(low, middle)} else ${between(middle + 1, high)} end`;
  }
  return {
    sql: sql`case when ${column} is not null then ${between(0, bounds.length)} end`,
    keyOf: (number) => keys.get(starts[number - 1] ?? ""),
  };
}

/** The days in order. A moment's day in some zone is within one of its day in the database's. */
function daysAround(days: readonly string[], isMoment: boolean): string[] {
  const near = (day: string): string[] =>
    [-1, 0, 1].map((offset) => new Date(Date.parse(day) + offset * DAY_MS).toISOString().slice(0, 10));
  return [...new Set(isMoment ? days.flatMap(near) : days)].filter(isStorable).sort();
}
