// A spreadsheet that opens a CSV file makes a number, a date or a truth value of any text that looks like one, and saves
// that in its place. These functions recognise the result, so that it isn't taken for an edit.

const SPREADSHEET_DIGITS = 15;
const EXCEL_CELL_CHARACTERS = 32_767;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const SCIENTIFIC = /^-?\d(?:[.,](\d+))?e[+-]\d+$/i;
const LIKE_A_DATE = /^(\d{1,4}([-/.:]\d{1,4}){1,2}|[a-z]{3,9}[- ]?\d{1,4}|\d\d?[- ][a-z]{3,9})$/i;
const SAVED_DATE =
  /^(\d\d?\/\d\d?\/(\d\d){1,2}|\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d|\d\d?(-|\. )[a-z]{3}|[a-z]{3}-\d\d|\d\d?:\d\d:\d\d( [ap]m)?)$/i;

// A number with a decimal point, and one with a decimal comma. Accountants write a debt in brackets.
const NUMBERS = [
  /^(?<sign>[+(-]?)(?<unit>[$€£]?)(?<whole>\d*|[1-9]\d{0,2}(,\d{3})+)(\.(?<fraction>\d*))?(?<percent>%?)\)?$/,
  /^(?<sign>[+(-]?)(?<unit>[$€£]?)(?<whole>\d*|[1-9]\d{0,2}(\.\d{3})+)(,(?<fraction>\d*))?(?<percent>%?)\)?$/,
];

/** What a spreadsheet may save in place of a text: `7` for `007`, `1.1` for `1.10`, `1000` for `1,000`, `5.00%` for `5%`. */
export function numberForms(text: string): string[] {
  if (text.length > 50 || !/^[^\p{L}]*\d[^\p{L}]*$/u.test(text)) return [];
  const forms = NUMBERS.flatMap((pattern, place) => {
    const { sign, unit, whole, fraction = "", percent } = pattern.exec(text)?.groups ?? {};
    if (whole === undefined || (sign === "(") !== text.endsWith(")")) return [];
    const [start, mark] = [/[(-]/.test(sign ?? "") ? "-" : "", place === 0 ? "." : ","];
    const [digits, places] = [whole.replace(/^0+|\D/g, "") || "0", fraction.replace(/0+$/, "")];
    if (unit || percent) return `${start}${unit}${whole || "0"}${mark}${places.padEnd(2, "0")}${percent}`;
    return `${start}${digits}${places && mark + places}`;
  });
  return [...new Set(forms)].filter((form) => form !== text);
}

/** Whether a text is a long number that a spreadsheet has cut to a few digits, such as `4.00638E+12`. */
export const isCutNumber = (text: string): boolean => /^\d([.,]\d+)?E\+0?(1[1-9]|[2-9]\d)$/.test(text);

/** Whether a text is a date or a time as a spreadsheet saves one. */
export const isSavedDate = (text: string): boolean => SAVED_DATE.test(text);

/** Whether `cell` is what a spreadsheet makes of `stored`. If the file states that the cell `isText`, it made no number. */
export function isConverted(cell: string, stored: string, isText: boolean): boolean {
  if (cell === "" || stored === "") return false;
  if (cell === stored.trimStart() || (cell.length === EXCEL_CELL_CHARACTERS && stored.startsWith(cell))) return true;
  if (stored.length > 100 || cell.length > 100) return false;
  if (/^(true|false)$/i.test(stored)) return cell === stored.toUpperCase();
  return (!isText && isNumberOf(cell, stored)) || isDateOf(cell, stored);
}

/** Whether a moment is another without its milliseconds, which a spreadsheet doesn't show. */
export const isToTheSecond = (cell: string, stored: string): boolean =>
  cell.endsWith(".000Z") && Math.abs(Date.parse(cell) - Date.parse(stored)) < 1000;

function isNumberOf(cell: string, stored: string): boolean {
  if (numberForms(stored).includes(cell)) return true;
  if (!/^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(stored)) return false;
  const [value, saved] = [Number(stored), Number(cell.replace(",", "."))];
  const scientific = SCIENTIFIC.exec(cell);
  if (scientific) return Number(value.toPrecision(Math.min(1 + (scientific[1]?.length ?? 0), 100))) === saved;
  if (/e/i.test(stored)) return cell === String(value);
  // Excel cuts off the digits that it can't hold, and LibreOffice rounds them.
  let digits = 0;
  const cut = stored.replace(/[1-9][\d.]*/, (all) =>
    all.replace(/\d/g, (each) => (++digits > SPREADSHEET_DIGITS ? "0" : each)),
  );
  const isShort = /^-?[0.,]*(\d[.,]?){1,15}[0.,]*$/.test(cell);
  return (
    digits > SPREADSHEET_DIGITS &&
    isShort &&
    [Number(cut), Number(value.toPrecision(SPREADSHEET_DIGITS))].includes(saved)
  );
}

// `1-2` comes back as `2-Jan` or `01/02/2030`: a date of another shape, that has all of its numbers.
function isDateOf(cell: string, stored: string): boolean {
  const shapeOf = (text: string): string => text.replace(/\d+/g, "9").replace(/[a-z]+/gi, "a");
  if (!LIKE_A_DATE.test(stored) || !SAVED_DATE.test(cell) || shapeOf(cell) === shapeOf(stored)) return false;
  const numbersIn = (text: string): number[] =>
    (text.toLowerCase().match(/\d+|[a-z]{3,}/g) ?? []).map((part) =>
      /\d/.test(part) ? Number(part) % 100 : MONTHS.indexOf(part.slice(0, 3)) + 1 || Number.NaN,
    );
  const saved = numbersIn(cell).flatMap((number) => (/pm$/i.test(cell) ? [number, number + 12] : number));
  return numbersIn(stored).every((number) => !Number.isNaN(number) && saved.includes(number));
}
