import type { AppError } from "#framework/errors";

/** What a row does to its record, for a person to read. @internal */
export interface RecordReport {
  /** The record's name, as it is before the import. */
  title: string;
  /** Cells, in the standard form of their types. With `unsaved`, the record keeps `from`. */
  changes: { name: string; from: string; to: string; unsaved?: "ignored" | "converted" }[];
  /** The row is as it was exported, and its record has changed since. */
  isOutdated?: boolean;
}

/** A row that wasn't refused. @internal */
export interface SavedRow {
  kind: "created" | "updated" | "unchanged";
  /** The columns in which it has a value that an import doesn't set. */
  ignored: string[];
  /** The columns in which a spreadsheet has reformatted the stored value, which is kept. */
  converted?: string[];
  /** Only in a dry run, and only for a stored record that there is something to say about. */
  report?: RecordReport;
}

export type Outcome = SavedRow | AppError;
