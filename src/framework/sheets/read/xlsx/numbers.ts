import type { Cell } from "../../cell.ts";
import type { CodePattern, NumberFormat } from "./number-formats.ts";

const DAY_MS = 86_400_000;
// A spreadsheet shows 15 digits. Past those is only the noise of binary fractions.
const PLAIN = new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: 15 });

/** A number as its style shows it, where that changes its meaning. Dates and times come as ISO text. */
export function numberCell(written: string, format: NumberFormat, countsFrom1904: boolean): Cell {
  const value = Number(written);
  const look = format(value);
  const ms = Math.round(value * DAY_MS);
  if (look === "percent") return `${PLAIN.format(value * 100)}%`;
  if (look === "duration" || (look === "time" && value >= 0 && value < 1)) return timeOf(ms);
  if (look === "date" || look === "time") return dateOf(ms, countsFrom1904) ?? written;
  const text = /^-?(\d+|\d{1,9}\.\d{0,5}[1-9])$/.test(written) ? written : PLAIN.format(value);
  if (look === "plain" || !/^\d+$/.test(text)) return { kind: "number", text };
  const code = codeOf(text, look);
  return /^\d+$/.test(code) ? { kind: "number", text: code } : code;
}

/** Fills a pattern from the right. Its first place takes all the digits that are left. */
function codeOf(digits: string, pattern: CodePattern): string {
  const left = [...digits];
  const first = pattern.findIndex((part) => "digit" in part);
  const code = pattern.reduceRight((filled, part, at) => {
    if ("literal" in part) return part.literal + filled;
    return (left.splice(at === first ? 0 : -1).join("") || part.digit) + filled;
  }, "");
  return code.trim();
}

const two = (number: number): string => String(Math.floor(number)).padStart(2, "0");

/** The hours go past 23. */
function timeOf(ms: number): string {
  if (ms < 0) return `-${timeOf(-ms)}`;
  const fraction = ms % 1000 > 0 ? `.${String(ms % 1000).padStart(3, "0")}` : "";
  return `${two(ms / 3_600_000)}:${two((ms / 60_000) % 60)}:${two((ms / 1000) % 60)}${fraction}`;
}

function dateOf(ms: number, countsFrom1904: boolean): string | undefined {
  // Excel takes 1900 for a leap year and LibreOffice doesn't, so they differ on any day before its March.
  if (ms < (countsFrom1904 ? 0 : 61 * DAY_MS) || ms > 3_000_000 * DAY_MS) return undefined;
  const date = new Date(ms - (countsFrom1904 ? 24_107 : 25_569) * DAY_MS);
  const day = `${date.getUTCFullYear()}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
  return ms % DAY_MS === 0 ? day : `${day} ${timeOf(ms % DAY_MS)}`;
}
