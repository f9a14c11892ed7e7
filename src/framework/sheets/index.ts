// Released under this module's name. Their home is `records`.
export {
  exportCsv,
  exportRoute,
  type ImportCounts,
  Imports,
  importJob,
  importPages,
  importRoute,
  importSheet,
  RecordsImported,
  sheetButtons,
} from "#framework/records";
export { AmbiguousSheetError, type SheetQuestion } from "./ambiguous-sheet-error.ts";
export type { SheetFormat } from "./formats/column-format.ts";
export type { SheetColumn } from "./formats/column-reader.ts";
export { SHEET_LIMITS } from "./limits.ts";
export { readSheet, type Sheet, type SheetRow } from "./read/sheet.ts";
export { BYTE_ORDER_MARK, type CsvCell, csvLine, csvStream } from "./write/csv.ts";
