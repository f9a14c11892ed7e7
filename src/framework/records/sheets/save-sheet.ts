import { AppError } from "#framework/errors";
import { defineEvent } from "#framework/events";
import { type Fields, inputOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import type { SheetOptions } from "#framework/sheets/internal";
import type { Schema } from "#framework/validation";
import type { Actor } from "../access/actor.ts";
import { aboutField, explainRefusal } from "../explain.ts";
import type { Records } from "../service/records.ts";
import { audit } from "./audit.ts";
import { BATCH_ROWS, type BatchLog, type BatchNotes } from "./batch-log.ts";
import { holdsIds } from "./columns.ts";
import { doneOf, type ImportCounts, importedOf, type Progress, unannounced } from "./counts.ts";
import type { Importer, RecordRow, RecordSheet } from "./record-sheet.ts";

/** A file was imported. Its rows emit no events of their own. */
export const RecordsImported = defineEvent<
  ImportCounts & { table: string; tenantId: number | undefined; actorId: number }
>("sheets.records_imported");

export interface ImportOptions extends Pick<SheetOptions, "formats"> {
  /** The form's schema, which each row must pass. By default it is `inputOf` the fields. */
  input?: Schema<object>;
  /** Values for every new record, such as its parent's id. */
  fixed?: Record<string, unknown>;
  /** Tells what would happen, and changes nothing. */
  dryRun?: boolean;
  /** The column that finds the record to update: `id`, a unique field, or `none`. By default it is the id, and then any unique value. */
  match?: string;
}

/** The audit entry and the event, for the rows that haven't had theirs. */
export async function announce<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Actor<M>,
  progress: Progress,
): Promise<void> {
  const { table, tenant } = records.model;
  const [counts, tenantId] = [unannounced(progress), tenant ? Object(actor).tenant.id : undefined];
  await audit(records, actor, "import", importedOf(counts));
  await records
    .scopeOf(actor)
    .db.events?.dispatch(RecordsImported, { ...counts, table, tenantId, actorId: actor.user.id });
}

export interface Batch {
  /** Of the file so far. */
  progress: Progress;
  notes: BatchNotes;
}

/** What lets an import be stopped and resumed. */
export interface Course {
  /** Of the rows that an earlier attempt has dealt with. */
  progress: Progress;
  log?: BatchLog;
  /** Runs in each batch's transaction, round the saving. */
  around?(save: () => Promise<Batch>, before: ImportCounts): Promise<Batch>;
  /** For an import that an earlier release began, which took a tree's rows as they came. */
  inFileOrder?: boolean;
}

/** Saves a sheet's rows, and gives each batch once it has committed. The last one announces the import. */
export async function* saveSheet<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Importer<M>,
  sheet: RecordSheet,
  { input = inputOf(records.fields), fixed = {}, dryRun = false, match }: ImportOptions,
  { progress, log, around = (save) => save(), inFileOrder = false }: Course,
): AsyncGenerator<Batch> {
  const { t } = actor;
  const fields = records.fieldsSeenBy(actor);
  const columns = new Map(sheet.columns.map(({ name, heading }) => [name, { byId: holdsIds(fields, name, heading) }]));
  const saver = records.saver(actor, {
    t,
    input,
    columns,
    fixed,
    dryRun,
    match,
    origin: sheet.origin,
    rowCount: sheet.count,
  });
  const { fates } = saver;
  if (fates && log) for await (const [row, fate] of log.read("fates", doneOf(progress.counts))) fates.set(row, fate);

  const explain = (error: AppError): string => explainRefusal(t, fields, error);
  function problemOf(row: RecordRow): string {
    if (row.errors.length > 0)
      return row.errors.map(({ column, message }) => aboutField(t, fields, column, message)).join(" ");
    const repeat = saver.repeated(row);
    return repeat ? explain(repeat) : "";
  }

  async function save(rows: readonly RecordRow[]): Promise<Batch> {
    const [counts, ignoredRows, convertedRows] = [
      { ...progress.counts },
      { ...progress.ignoredRows },
      { ...progress.convertedRows },
    ];
    const notes: BatchNotes = { errors: [], reports: [], fates: [] };
    const problems = new Map(rows.map((row) => [row, problemOf(row)]));
    const readable = rows.filter((row) => !problems.get(row));
    for (const [{ number }, problem] of problems) if (problem) fates?.set(number, "refused");
    for (const [place, outcome] of (await saver.save(readable)).entries()) {
      const row = readable[place] as RecordRow;
      if (outcome instanceof AppError) {
        problems.set(row, explain(outcome));
        continue;
      }
      counts[outcome.kind]++;
      for (const name of outcome.ignored) ignoredRows[name] = (ignoredRows[name] ?? 0) + 1;
      for (const name of outcome.converted ?? []) convertedRows[name] = (convertedRows[name] ?? 0) + 1;
      if (outcome.report) notes.reports.push({ ...outcome.report, row: row.number });
    }
    for (const [{ number, cells }, message] of problems) {
      if (message) notes.errors.push({ row: number, message, cells });
      if (fates) notes.fates.push([number, fates.get(number) ?? "refused"]);
    }
    counts.refused += notes.errors.length;
    const next = {
      counts,
      ignoredRows,
      convertedRows,
      reported: (progress.reported ?? 0) + notes.reports.length,
      announced: progress.announced,
    };
    await log?.write(doneOf(progress.counts), notes);
    if (!dryRun && doneOf(counts) === sheet.count) await announce(records, actor, next);
    return { progress: next, notes };
  }

  let [rows, read]: [RecordRow[], number] = [[], 0];
  async function commit(): Promise<Batch> {
    const batch = await records.writingAs(actor, undefined, () => around(() => save(rows), progress.counts));
    [rows, progress] = [[], batch.progress];
    return batch;
  }
  for await (const row of saver.inOrder(() => sheet.rows(), { sort: !inFileOrder })) {
    if (++read <= doneOf(progress.counts)) problemOf(row);
    else if (rows.push(row) === BATCH_ROWS || read === sheet.count) yield await commit();
  }
  if (sheet.count === 0) yield await commit();
}
