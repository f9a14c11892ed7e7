import { clockTime, editableNumber, momentsAt } from "#framework/i18n";
import { padded } from "../formats/numbers.ts";
import type { CsvCell } from "./csv.ts";
import { MAX_PLACES, STYLE } from "./xlsx-styles.ts";

/** What can be written. A date with no time goes in as `{ day: "2030-01-31" }`, or it would be taken for text. */
export type XlsxCell = CsvCell | { readonly day: string };

/** A cell as the file holds it. */
export interface StoredCell {
  readonly type: "text" | "number" | "date" | "boolean";
  readonly value: string;
  readonly style: number;
  /** How many characters it shows. */
  readonly width: number;
}

/** The width of `2030-01-31T09:30:00.000Z`, the longest form of a date. */
export const DATE_WIDTH = 24;
/** A spreadsheet rounds a number that has more digits. */
export const MAX_DIGITS = 15;

const DAY_MS = 86_400_000;
const DAY_ZERO = Date.UTC(1899, 11, 30);
// Excel takes 1900 for a leap year and LibreOffice doesn't, so they differ on any day before its March.
const FIRST_DATE = Date.UTC(1900, 2, 1);
const END_OF_DATES = Date.UTC(10_000, 0, 1);

/** Gives nothing for an empty cell. A value that a spreadsheet would change is stored as text. */
export function storedCell(cell: XlsxCell, timeZone: string): StoredCell | undefined {
  if (cell === null || cell === undefined) return undefined;
  if (typeof cell === "string") return textCell(cell);
  if (typeof cell === "boolean") {
    return { type: "boolean", value: cell ? "1" : "0", style: STYLE.boolean, width: "VERDADERO".length };
  }
  if (typeof cell !== "object") return numberCell(editableNumber(cell, "en"));
  if (cell instanceof Date) return momentCell(cell, timeZone);
  return "day" in cell ? dayCell(cell.day) : numberCell(cell.number);
}

function textCell(value: string): StoredCell | undefined {
  if (value === "") return undefined;
  return { type: "text", value, style: value.includes("\n") ? STYLE.lines : STYLE.text, width: value.length };
}

function numberCell(value: string): StoredCell | undefined {
  const [, whole, fraction = ""] = /^-?(\d+)(?:\.(\d+))?$/.exec(value) ?? [];
  if (whole === undefined || fraction.length > MAX_PLACES) return textCell(padded(value));
  const digits = (whole + fraction.replace(/0+$/, "")).replace(/^0+/, "");
  if (digits.length > MAX_DIGITS) return textCell(value);
  return { type: "number", value, style: STYLE.number + fraction.length, width: value.length };
}

function dayCell(day: string): StoredCell | undefined {
  const midnight = new Date(`${day}T00:00Z`);
  // Date takes 30 February for a day in March.
  const exists = midnight.toJSON()?.slice(0, 10) === day;
  return exists && isInRange(midnight.getTime()) ? dateCell(midnight.getTime(), STYLE.day, day.length) : textCell(day);
}

function momentCell(moment: Date, timeZone: string): StoredCell | undefined {
  const shownMs = timeZone === "UTC" ? moment.getTime() : wallClockMs(moment, timeZone);
  if (shownMs === undefined || !isInRange(shownMs)) return textCell(moment.toISOString());
  return dateCell(shownMs, shownMs % 1000 === 0 ? STYLE.seconds : STYLE.milliseconds, DATE_WIDTH);
}

/** What the zone's clocks show, counted as if it were UTC. Gives nothing if they show that time twice. */
function wallClockMs(moment: Date, timeZone: string): number | undefined {
  const shown = clockTime(moment, timeZone);
  return momentsAt(shown, timeZone)?.length === 1 ? Date.parse(`${shown}Z`) + moment.getUTCMilliseconds() : undefined;
}

const isInRange = (ms: number): boolean => ms >= FIRST_DATE && ms < END_OF_DATES;

function dateCell(ms: number, style: number, width: number): StoredCell {
  return { type: "date", value: String((ms - DAY_ZERO) / DAY_MS), style, width };
}
