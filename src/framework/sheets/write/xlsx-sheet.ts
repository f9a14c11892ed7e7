import { refusal } from "../refusals.ts";
import { DATE_WIDTH, MAX_DIGITS, type StoredCell, storedCell, type XlsxCell } from "./xlsx-cells.ts";
import { STYLE } from "./xlsx-styles.ts";
import { escaped, SPREADSHEET_NAMESPACE, XML_DECLARATION } from "./xlsx-xml.ts";

type StoredRow = readonly (StoredCell | undefined)[];

/** The most that a spreadsheet holds. The header is one of the rows. */
export const XLSX_LIMITS = { rows: 1_048_576, columns: 16_384 } as const;

/** The widths come before the rows in the file, so they are chosen from this many. */
const SAMPLE_ROWS = 100;
const WIDTH = { least: 8, most: 50, margin: 2 };
const LINE_POINTS = 15;
const MAX_LINES_SHOWN = 10;
const PIECE_CHARACTERS = 32 * 1024;

const FROZEN_HEADER =
  '<sheetViews><sheetView tabSelected="1" workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/><selection pane="bottomLeft"/>' +
  "</sheetView></sheetViews>";

/** The XML of a tab, in pieces. Each text is in its cell, since a table of shared texts would grow with the rows. */
export async function* sheetXml(
  headings: readonly string[],
  rows: AsyncIterable<readonly XlsxCell[]> | Iterable<readonly XlsxCell[]>,
  timeZone: string,
): AsyncGenerator<string> {
  const sample: StoredRow[] = [];
  let xml = "";
  let count = 0;
  for await (const cells of rows) {
    const row = cells.map((cell) => storedCell(cell, timeZone));
    if (++count <= SAMPLE_ROWS) {
      sample.push(row);
      continue;
    }
    if (count === SAMPLE_ROWS + 1) xml = startXml(headings, sample, { hasMore: true });
    xml += rowXml(row, count + 1);
    if (xml.length >= PIECE_CHARACTERS) {
      yield xml;
      xml = "";
    }
  }
  if (count <= SAMPLE_ROWS) xml = startXml(headings, sample, { hasMore: false });
  yield `${xml}</sheetData></worksheet>`;
}

function startXml(
  headings: readonly string[],
  sample: readonly StoredRow[],
  { hasMore }: { hasMore: boolean },
): string {
  const header = headings.map((value, at): StoredCell => {
    // A spreadsheet puts numbers and dates on the right.
    const isRight = sample.some((row) => row[at]?.type === "number" || row[at]?.type === "date");
    return { type: "text", value, style: isRight ? STYLE.rightHeading : STYLE.heading, width: value.length };
  });
  const columns = headings.map((heading, at) => {
    const cells = sample.flatMap((row) => row[at] ?? []);
    const width = widthOf(heading, cells, hasMore);
    // An empty cell has its column's style, so `007` stays text when someone types it there.
    const isText = cells.length > 0 && cells.every(({ type }) => type === "text");
    const style = isText ? STYLE.text : STYLE.general;
    return `<col min="${at + 1}" max="${at + 1}" width="${width}" style="${style}" customWidth="1"/>`;
  });
  return [
    `${XML_DECLARATION}<worksheet xmlns="${SPREADSHEET_NAMESPACE}">${FROZEN_HEADER}`,
    `<sheetFormatPr defaultRowHeight="${LINE_POINTS}"/>`,
    columns.length > 0 ? `<cols>${columns.join("")}</cols>` : "",
    "<sheetData>",
    ...[header, ...sample].map((row, at) => rowXml(row, at + 1)),
  ].join("");
}

/** A number or date that doesn't fit shows as ####, so there is room for the longest that a later row may have. */
function widthOf(heading: string, cells: readonly StoredCell[], hasMore: boolean): number {
  const widths = [WIDTH.least, heading.length, ...cells.map(({ width }) => width)];
  if (hasMore && cells.length === 0) widths.push(DATE_WIDTH);
  if (hasMore && cells.some(({ type }) => type === "number")) widths.push(MAX_DIGITS + "-.".length);
  return Math.min(Math.max(...widths), WIDTH.most) + WIDTH.margin;
}

/** Refuses more than a spreadsheet holds. */
export function checkXlsxSize(rows: number, columns = 0): void {
  if (rows > XLSX_LIMITS.rows || columns > XLSX_LIMITS.columns)
    throw refusal("An .xlsx file holds at most :rows rows and :columns columns. Export CSV instead.", XLSX_LIMITS);
}

function rowXml(cells: StoredRow, number: number): string {
  checkXlsxSize(number, cells.length);
  const xml = cells.map((cell, at) => (cell ? cellXml(cell, columnName(at) + number) : ""));
  return `<row r="${number}"${heightXml(cells)}>${xml.join("")}</row>`;
}

/** LibreOffice doesn't always make a row as tall as its text, and its lines then overlap the next row. */
function heightXml(cells: StoredRow): string {
  const lines = cells.map((cell) => (cell?.style === STYLE.lines ? cell.value.split("\n", MAX_LINES_SHOWN).length : 1));
  const most = Math.max(1, ...lines);
  return most > 1 ? ` ht="${most * LINE_POINTS}" customHeight="1"` : "";
}

function cellXml({ type, value, style }: StoredCell, address: string): string {
  const start = `<c r="${address}" s="${style}"`;
  if (type !== "text") return `${start}${type === "boolean" ? ' t="b"' : ""}><v>${value}</v></c>`;
  const space = /^\s|\s$|\s\s|[\t\n]/.test(value) ? ' xml:space="preserve"' : "";
  return `${start} t="inlineStr"><is><t${space}>${escaped(value)}</t></is></c>`;
}

/** Column 0 is `A`, and column 26 is `AA`. */
const columnName = (at: number): string =>
  (at < 26 ? "" : columnName(Math.floor(at / 26) - 1)) + String.fromCharCode(65 + (at % 26));
