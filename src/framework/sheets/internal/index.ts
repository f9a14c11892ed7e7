// For `records`, which can't import this module's own index, since that re-exports from `records`. Not for apps.

export { AmbiguousSheetError, type SheetQuestion } from "../ambiguous-sheet-error.ts";
export { type Cell, excerptOf, type Row, textOf } from "../cell.ts";
export { ColumnReader, type SheetColumn } from "../formats/column-reader.ts";
export { currencySigns, signIn } from "../formats/numbers.ts";
export { SHEET_LIMITS } from "../limits.ts";
export { namer } from "../read/header.ts";
export { readWholeSheet, type Sheet, type SheetOptions, type SheetRow, type WholeSheet } from "../read/sheet.ts";
export { type SheetSource, startOf } from "../read/source.ts";
export { BYTE_ORDER_MARK, type CsvCell, type CsvOptions, csvLine, csvStream } from "../write/csv.ts";
export type { XlsxCell } from "../write/xlsx.ts";

/** The writer of .xlsx files, which is loaded for the first one. */
export const xlsxWriter = (): Promise<typeof import("../write/xlsx.ts")> => import("../write/xlsx.ts");
