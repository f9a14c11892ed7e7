import type { Fields } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import type { SheetSource } from "#framework/sheets/internal";
import type { Records } from "../service/records.ts";
import type { RowError } from "./batch-log.ts";
import { doneOf, type ImportCounts, importedOf, noProgress, unannounced } from "./counts.ts";
import type { KeyedImport } from "./keyed-import.ts";
import { checkedMatch, type Importer, openSheet } from "./record-sheet.ts";
import { announce, type ImportOptions, saveSheet } from "./save-sheet.ts";

type ImportResult = ImportCounts & {
  errors: RowError[];
  ignored: readonly string[];
  /** The columns, if any, in which a cell looked like a spreadsheet's form of the stored value, which was kept. */
  reformatted?: readonly string[];
};

/**
 * Creates a record for each row of a CSV or .xlsx file, or updates the one that `match` finds. Good rows go in and the
 * others are `errors`. Check the actor's permission first.
 */
export function importSheet<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Importer<M>,
  source: SheetSource,
  options: ImportOptions = {},
): Promise<ImportResult> {
  return importResumably(records, actor, source, options);
}

/** `importSheet`, which with `keyed` goes on behind the rows that an earlier call has dealt with. */
export async function importResumably<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Importer<M>,
  source: SheetSource,
  options: ImportOptions,
  keyed?: KeyedImport,
): Promise<ImportResult> {
  const sheet = await openSheet(records, actor, source, options);
  const match =
    options.match === undefined ? undefined : checkedMatch(records.fieldsSeenBy(actor), sheet, options.match, actor.t);
  const course = (await keyed?.open()) ?? { progress: noProgress() };
  let { progress } = course;
  const errors: RowError[] = [];
  for await (const { row, message } of course.log?.read("errors", doneOf(progress.counts)) ?? [])
    errors.push({ row, message });
  try {
    for await (const batch of saveSheet(records, actor, sheet, { ...options, match }, course)) {
      progress = batch.progress;
      for (const { row, message } of batch.notes.errors) errors.push({ row, message });
    }
  } catch (error) {
    const announceSoFar = async (): Promise<void> => {
      if (!keyed || (await keyed.markAnnounced(progress))) await announce(records, actor, progress);
    };
    if (!options.dryRun && importedOf(unannounced(progress)) > 0)
      await records.parts.db.transaction(announceSoFar).catch(() => {});
    throw error;
  }
  const headingsIn = (rows: Record<string, number> = {}): string[] =>
    sheet.columns.flatMap(({ name, heading }) => (rows[name] ? heading : []));
  // A number is read for a new record, and ignored for one that has its own.
  const ignored = [...sheet.ignored, ...headingsIn(progress.ignoredRows)];
  const reformatted = headingsIn(progress.convertedRows);
  errors.sort((one, other) => one.row - other.row);
  return { ...progress.counts, errors, ignored, ...(reformatted.length > 0 && { reformatted }) };
}
