export { AmbiguousSheetError, type SheetQuestion } from "./ambiguous-sheet-error.ts";
export type { SheetFormat } from "./formats/column-format.ts";
export type { SheetColumn } from "./formats/column-reader.ts";
export { SHEET_LIMITS } from "./limits.ts";
export { readSheet, type Sheet, type SheetRow } from "./read/sheet.ts";
export { exportCsv } from "./records/export-csv.ts";
export {
  type ImportCounts,
  importSheet,
  RecordsImported,
} from "./records/import-sheet.ts";
export { Imports, importJob } from "./records/imports.ts";
export { exportRoute, importPages, importRoute } from "./records/routes.ts";
export { sheetButtons } from "./records/views.ts";
export { BYTE_ORDER_MARK, type CsvCell, csvLine, csvStream } from "./write/csv.ts";
