import type { Transform } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { requireOptional } from "#framework/errors";
import { TimeSlices } from "#framework/fairness";
import type { Grid, Row } from "../cell.ts";
import { restored } from "../disarm.ts";
import { SHEET_LIMITS } from "../limits.ts";
import { refusal } from "../refusals.ts";
import { decoded, encodingOf } from "./encoding.ts";
import type { SheetSource } from "./source.ts";

/** What is used of `csv-parse`. Stated here, so that an app that hasn't installed it yet still type-checks. */
interface CsvParse {
  parse(options: Record<string, unknown>): Transform & { info: object };
}

// A tab comes first for a file of one column, where a comma is part of the text.
const DELIMITERS = ["\t", ";", ",", "|"];
const SEP_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i;

/** The ways to read a CSV file: one for each delimiter that it may have. */
export async function csvGrids(source: SheetSource, start: Buffer): Promise<Grid[]> {
  const encoding = await encodingOf(source, start);
  const stated = SEP_LINE.exec(new TextDecoder(encoding).decode(start))?.[1];
  return (stated ? [stated] : DELIMITERS).map((delimiter) => ({
    // Excel doesn't show the line that states the delimiter.
    rows: () => csvRows(decoded(source, encoding), delimiter, stated ? 0 : 1),
  }));
}

async function* csvRows(text: AsyncIterable<string>, delimiter: string, firstNumber: number): AsyncGenerator<Row[]> {
  const parser = requireOptional<CsvParse>("csv-parse").parse({
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    raw: true,
    max_record_size: SHEET_LIMITS.rowBytes,
    // Empty cells have no size, so a row of nothing but delimiters is bounded by this.
    ignore_last_delimiters: SHEET_LIMITS.columns + 1,
  });
  // It builds an Error for each row that isn't as long as the first, even when told to allow them, which takes most of
  // the time under a title. So every row is made to look like the first.
  Object.defineProperty(parser.info, "records", { get: () => 0, set: () => {} });
  const parsed: { record: string[]; raw: string }[] = [];
  parser.on("data", (each) => parsed.push(each)).on("error", () => {});
  let number = firstNumber;
  const openQuote = (): Error =>
    refusal('Row :row has a quote (") that is never closed, or too much text.', { row: number });

  const time = new TimeSlices();

  async function* flushed(): AsyncGenerator<Row[]> {
    // Other requests get their turn here too.
    await (time.isUp ? time.next() : setImmediate());
    const rows: Row[] = [];
    const records = parsed.splice(0);
    for (const { record, raw } of records) {
      if (record.some((cell) => swallowsRows(cell, raw))) break;
      rows.push({ number: number++, cells: record.map(cellOf) });
    }
    yield rows;
    if (parser.errored || rows.length < records.length) throw openQuote();
  }

  for await (const piece of text) {
    parser.write(piece);
    yield* flushed();
  }
  parser.end();
  yield* flushed();
}

/** Other programs write `="007"` to make Excel keep the zeros. */
const cellOf = (text: string): string => (text.startsWith('="') ? text.replace(/^="([^"]*)"$/, "$1") : restored(text));

/** Stray quotes are let through, for `5" disk`. One that opens a cell by mistake takes in the rows up to the next. */
const swallowsRows = (cell: string, raw: string): boolean =>
  cell.startsWith('"') && /[\r\n]/.test(cell) && !raw.includes(`"${cell.replaceAll('"', '""')}"`);
