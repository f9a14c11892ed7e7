import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { requireOptional } from "#framework/errors";
import type { XlsxCell } from "./xlsx-cells.ts";
import { fixedParts, SHEET_PART } from "./xlsx-parts.ts";
import { sheetXml } from "./xlsx-sheet.ts";

export { checkXlsxSize } from "./xlsx-sheet.ts";
export type { XlsxCell };

export interface XlsxOptions {
  /** The name of the only tab. It is cut to the 31 characters that Excel allows, without `\ / ? * : [ ]`. */
  readonly tab?: string;
  /** The zone whose clock a `Date` is shown on. By default UTC. */
  readonly timeZone?: string;
}

/** What is used of `yazl`. Stated here, so that an app that hasn't installed it yet still type-checks. */
interface ZipFile {
  readonly outputStream: Readable;
  addBuffer(content: Buffer, path: string, options: typeof ENTRY): void;
  addReadStream(content: Readable, path: string, options: typeof ENTRY): void;
  on(event: "error", hear: (error: Error) => void): void;
  end(): void;
}

// Like Excel's own entries, these have no extra fields and the earliest date that a ZIP file can hold.
const ENTRY = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true };

/**
 * A whole .xlsx file, compressed, in pieces. It takes rows only as fast as the pieces are taken, and closes `rows` if
 * the caller stops early. It throws past the 1,048,576 rows or 16,384 columns of a spreadsheet. A text is never cut,
 * though Excel takes only 32,767 characters in a cell.
 */
export async function* xlsxStream(
  headings: readonly string[],
  rows: AsyncIterable<readonly XlsxCell[]> | Iterable<readonly XlsxCell[]>,
  { tab = "", timeZone = "UTC" }: XlsxOptions = {},
): AsyncGenerator<Uint8Array> {
  const zip = new (requireOptional<{ ZipFile: new () => ZipFile }>("yazl").ZipFile)();
  const sheet = Readable.from(sheetXml(headings, rows, timeZone), { objectMode: false });
  // `yazl` doesn't pass errors on to its output, which would then never end.
  const fail = (error: Error): void => void zip.outputStream.destroy(error);
  zip.on("error", fail);
  const sheetClosed = finished(sheet).catch(fail);
  try {
    for (const [path, xml] of Object.entries(fixedParts(tab))) zip.addBuffer(Buffer.from(xml), path, ENTRY);
    zip.addReadStream(sheet, SHEET_PART, ENTRY);
    zip.end();
    yield* zip.outputStream;
  } finally {
    sheet.destroy();
    await sheetClosed;
  }
}
