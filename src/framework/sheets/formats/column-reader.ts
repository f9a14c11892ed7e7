import { failure, type Result, success } from "#framework/errors";
import { momentsAt, type Translator } from "#framework/i18n";
import type { SheetQuestion } from "../ambiguous-sheet-error.ts";
import { type Cell, excerptOf, isBlank, textOf } from "../cell.ts";
import { booleanOf } from "./booleans.ts";
import { ColumnFormat, type Readings, type SheetFormat } from "./column-format.ts";
import { dayReadings, hasShortYear, monthNames } from "./dates.ts";
import { currencySigns, numberReadings, signIn } from "./numbers.ts";
import { splitTime } from "./times.ts";

/** A column that a file may have. */
export interface SheetColumn {
  /** Headings that mean it, besides its name. */
  readonly labels?: readonly string[];
  /** By default `text`. */
  readonly type?: "text" | "number" | "boolean" | "date" | "time" | "datetime";
  /** Refuses a file that lacks the column. Its cells may still be empty. */
  readonly required?: boolean;
  /** For a number, the currency whose code or sign may stand beside it, such as `EUR`. */
  readonly currency?: string;
  /** For a number whose currency differs from row to row: any sign may stand beside it, and the caller checks that. @internal */
  readonly hasAnySign?: boolean;
  /** For a date and time, the zone of one that names none, if that isn't the reader's. @internal */
  readonly timeZone?: string;
}

/** Turns one column's cells into values. It must `see` them all before it can `read` any. */
export class ColumnReader {
  readonly #type: NonNullable<SheetColumn["type"]>;
  readonly #t: Translator;
  readonly #format: ColumnFormat;
  readonly #signsOf: (text: string) => readonly string[];
  readonly #months: ReadonlyMap<string, number>;
  readonly #timeZone: string;

  constructor(
    { type = "text", currency, hasAnySign, timeZone }: SheetColumn,
    t: Translator,
    stated: string | undefined,
  ) {
    this.#type = type;
    this.#t = t;
    this.#timeZone = timeZone ?? t.timeZone;
    this.#format = new ColumnFormat(type === "number" ? ["point", "comma"] : ["dmy", "mdy"], stated);
    const signs = currency ? currencySigns(currency, t.locale) : [];
    this.#signsOf = (text) => (hasAnySign ? [signIn(text) ?? []].flat() : signs);
    this.#months = type.startsWith("date") ? monthNames(t.locale) : new Map();
  }

  see(cell: Cell | undefined, row: number): void {
    if (typeof cell !== "string" || cell === "") return;
    if (this.#type === "number")
      this.#format.see({ row, text: cell, readings: numberReadings(cell, this.#signsOf(cell)) });
    if (this.#type === "date" || this.#type === "datetime") {
      this.#format.see({ row, text: cell, readings: dayReadings(splitTime(cell).day, this.#months) });
    }
  }

  get format(): SheetFormat | undefined {
    return this.#format.format;
  }

  /** What has to be asked before the column can be read. */
  get question(): Pick<SheetQuestion, "row" | "text" | "choices"> | undefined {
    const { doubt } = this.#format;
    if (!doubt) return undefined;
    const choices = doubt.formats.map((format) => ({ format, label: this.#label(doubt.readings, format) }));
    return { row: doubt.row, text: doubt.text.trim(), choices };
  }

  /** A cell's value, or the message that says why it has none. */
  read(cell: Cell = ""): Result<string, string> {
    const [text, t] = [textOf(cell), this.#t];
    if (typeof cell === "object" && cell.kind === "error") {
      return this.#problem("The formula here has no result (:text). Enter a value.", cell);
    }
    if (this.#type === "text") return success(text);
    if (isBlank(cell)) return success("");
    if (this.#type === "number") {
      const number = typeof cell === "object" ? text : this.#format.choose(numberReadings(text, this.#signsOf(text)));
      return number ? success(number) : this.#problem('":text" is not a number, in the format of this column.', cell);
    }
    if (this.#type === "boolean") {
      const value = booleanOf(text, { yes: t.message("Yes"), no: t.message("No") });
      return value ? success(value) : this.#problem('":text" is neither yes nor no.', cell);
    }
    if (this.#type !== "time") return this.#dated(text);
    const { day, time, zone } = splitTime(text);
    return time && !day && !zone ? success(time) : this.#problem('":text" is not a time such as 14:30.', cell);
  }

  #dated(text: string): Result<string, string> {
    const { day, time = "00:00:00", zone } = splitTime(text);
    const date = this.#format.choose(dayReadings(day, this.#months));
    if (!date && hasShortYear(day)) return this.#problem('Write the year of ":text" with four digits.', text);
    if (date && this.#type === "date") {
      return time === "00:00:00" ? success(date) : this.#problem('":text" has a time. Enter only the day.', text);
    }
    const timeZone = this.#timeZone;
    const shown = `${date}T${time}`;
    const [moment, second] =
      zone || timeZone === "UTC" ? [new Date(shown + (zone || "Z"))] : (momentsAt(shown, timeZone) ?? []);
    if (!date || Number.isNaN(moment?.getTime())) {
      return this.#problem('":text" is not a date, in the format of this column.', text);
    }
    if (moment && !second) return success(moment.toISOString());
    const problem = second
      ? "This time comes twice in :zone, as the clocks go back. Choose one before or after the change."
      : "This time doesn't exist in :zone, as the clocks go forward. Choose one before or after the change.";
    return failure(this.#t.message(problem, { zone: timeZone }));
  }

  #problem(message: string, cell: Cell): Result<string, string> {
    return failure(this.#t.message(message, { text: excerptOf(cell) }));
  }

  #label(readings: Readings, format: SheetFormat): string {
    const [value, { locale }] = [readings[format] ?? "", this.#t];
    if (this.#type !== "number") {
      return new Date(value).toLocaleDateString(locale, { dateStyle: "long", timeZone: "UTC" });
    }
    // With no thousands and a fourth place, neither of the two is in doubt itself.
    return this.#t.number(value.includes(".") ? `${value}0` : value, { useGrouping: false });
  }
}
