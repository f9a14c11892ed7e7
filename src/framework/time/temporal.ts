import type { Temporal as Polyfill } from "temporal-polyfill";
import type { Clock } from "#framework/clock";
import { requireOptional } from "#framework/errors";

const CLASSES = [
  "Duration",
  "Instant",
  "PlainDate",
  "PlainDateTime",
  "PlainMonthDay",
  "PlainTime",
  "PlainYearMonth",
  "ZonedDateTime",
] as const;

type Classes = Pick<typeof Polyfill, (typeof CLASSES)[number]>;

let loaded: Classes | undefined;

function load(): Classes {
  loaded ??= requireOptional<typeof import("temporal-polyfill")>("temporal-polyfill").Temporal;
  return loaded;
}

/** The standard's classes for days, times and zones, loaded when one is first used. It has no `Now`: use `today` and the `Clock`. */
// It has a getter for each of the classes.
export const Temporal = Object.defineProperties(
  {},
  Object.fromEntries(CLASSES.map((name) => [name, { get: () => load()[name], enumerable: true }])),
) as Classes;

export declare namespace Temporal {
  type Duration = Polyfill.Duration;
  type Instant = Polyfill.Instant;
  type PlainDate = Polyfill.PlainDate;
  type PlainDateTime = Polyfill.PlainDateTime;
  type PlainMonthDay = Polyfill.PlainMonthDay;
  type PlainTime = Polyfill.PlainTime;
  type PlainYearMonth = Polyfill.PlainYearMonth;
  type ZonedDateTime = Polyfill.ZonedDateTime;
}

/** A moment, such as `clock.now()` or a `datetime` field's, on the clocks of a zone, such as `request.t.timeZone`. */
export const toZoned = (moment: Date, timeZone: string): Temporal.ZonedDateTime =>
  Temporal.Instant.fromEpochMilliseconds(moment.getTime()).toZonedDateTimeISO(timeZone);

/** The day that it is in a zone. */
export const today = (clock: Clock, timeZone: string): Temporal.PlainDate =>
  toZoned(clock.now(), timeZone).toPlainDate();

/** A `date` field's text as a day. Its `toString()` is that text again. */
export const toPlainDate = (day: string): Temporal.PlainDate => Temporal.PlainDate.from(day);

/** A moment as a `datetime` field or a query takes it. */
export const toDate = (moment: Temporal.ZonedDateTime | Temporal.Instant): Date => new Date(moment.epochMilliseconds);
