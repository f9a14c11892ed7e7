import type { AppError } from "#framework/errors";
import { defineEvent } from "#framework/events";
import { type Actor, type Fields, inputOf, type Records } from "#framework/fields";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import type { Schema } from "#framework/validation";
import { readSheet, type Sheet, type SheetOptions, type SheetRow } from "../read/sheet.ts";
import type { SheetSource } from "../read/source.ts";
import { audit } from "./audit.ts";
import { columnsFor, headingOf, labelOf } from "./columns.ts";
import { steadyHeap } from "./steady-heap.ts";

/** So many rows are saved in one transaction. */
export const BATCH_ROWS = 1000;

/** How many rows there were of each kind. */
export interface ImportCounts {
  created: number;
  updated: number;
  unchanged: number;
  refused: number;
}

/** Why a row was refused. `row` is its number in the file. */
export interface RowError {
  row: number;
  message: string;
}

/** A file was imported. Its rows emit no events of their own. */
export const RecordsImported = defineEvent<
  ImportCounts & { table: string; tenantId: number | undefined; actorId: number }
>("sheets.records_imported");

/** Who imports. A request will do. */
export type Importer<M extends Model> = Actor<M> & { t: Translator; appCurrency?: string };

export interface ImportOptions extends Pick<SheetOptions, "formats"> {
  /** The form's schema, which each row must pass. By default it is `inputOf` the fields. */
  input?: Schema<object>;
  /** Values for every new record, such as its parent's id. */
  fixed?: Record<string, unknown>;
  /** Tells what would happen, and changes nothing. */
  dryRun?: boolean;
}

export const noCounts = (): ImportCounts => ({ created: 0, updated: 0, unchanged: 0, refused: 0 });
export const importedOf = ({ created, updated, unchanged }: ImportCounts): number => created + updated + unchanged;
export const doneOf = (counts: ImportCounts): number => importedOf(counts) + counts.refused;

export async function openSheet<M extends Model, F extends Fields>(
  { fields }: Records<M, F>,
  { t, appCurrency }: Importer<M>,
  source: SheetSource,
  { formats }: ImportOptions,
): Promise<Sheet> {
  // Looking through a long file is enough to grow the heap, and it doesn't shrink while the import runs.
  using _heap = steadyHeap();
  return await readSheet(source, { t, formats, columns: columnsFor(fields, t, appCurrency) });
}

/**
 * Creates a record for each row of a CSV or .xlsx file, or updates the one that has its `id` or a unique value. Good rows
 * go in and the others are `errors`. Check the actor's permission first.
 */
export async function importSheet<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Importer<M>,
  source: SheetSource,
  options: ImportOptions = {},
): Promise<ImportCounts & { errors: RowError[]; ignored: readonly string[] }> {
  const sheet = await openSheet(records, actor, source, options);
  const errors: RowError[] = [];
  let counts = noCounts();
  try {
    for await (const batch of saveSheet(records, actor, sheet, options, { counts })) {
      counts = batch.counts;
      errors.push(...batch.errors);
    }
  } catch (error) {
    if (!options.dryRun && importedOf(counts) > 0) await announce(records, actor, counts).catch(() => {});
    throw error;
  }
  return { ...counts, errors, ignored: sheet.ignored };
}

/** The audit entry and the event. */
export async function announce<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Actor<M>,
  counts: ImportCounts,
): Promise<void> {
  const { table, tenant } = records.model;
  const tenantId = tenant ? Object(actor).tenant.id : undefined;
  await audit(records, actor, "import", importedOf(counts));
  await records
    .scopeOf(actor)
    .db.events?.dispatch(RecordsImported, { ...counts, table, tenantId, actorId: actor.user.id });
}

export interface Batch {
  /** Of the file so far. */
  counts: ImportCounts;
  errors: RowError[];
}

interface Course {
  /** Of the rows that an earlier attempt has dealt with. */
  counts: ImportCounts;
  /** Runs in each batch's transaction, round the saving. */
  around?(save: () => Promise<Batch>, before: ImportCounts): Promise<Batch>;
}

/** Saves a sheet's rows, and gives each batch once it has committed. The last one announces the import. */
export async function* saveSheet<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Importer<M>,
  sheet: Sheet,
  { input = inputOf(records.fields), fixed = {}, dryRun = false }: ImportOptions,
  { counts, around = (save) => save() }: Course,
): AsyncGenerator<Batch> {
  const { t } = actor;
  const { fields } = records;
  const byId = (name: string, heading: string): boolean =>
    headingOf(fields, name) !== name && heading.replace(/[\W_]/g, "").toLowerCase() === name.replaceAll("_", "");
  const columns = new Map(sheet.columns.map(({ name, heading }) => [name, { byId: byId(name, heading) }]));
  const saver = records.saver(actor, { t, input, columns, fixed, dryRun });
  const about = (name: string | undefined, message: string): string =>
    name && name !== "_" ? `${labelOf(fields, name.replace(/\..*/, ""), t)}: ${message}` : message;
  const explain = (error: AppError): string =>
    Object.entries<string[]>(Object(error).fields ?? {})
      .flatMap(([name, messages]) => messages.map((message) => about(name, t.message(message))))
      .join(" ") || t.message(...error.phrase);
  function problemOf(row: SheetRow): string {
    if (row.errors.length > 0) return row.errors.map(({ column, message }) => about(column, message)).join(" ");
    const repeat = saver.repeated(row);
    return repeat ? explain(repeat) : "";
  }

  async function save(rows: readonly SheetRow[]): Promise<Batch> {
    const next = { ...counts };
    const problems = new Map(rows.map((row) => [row, problemOf(row)]));
    const readable = rows.filter((row) => !problems.get(row));
    for (const [place, outcome] of (await saver.save(readable)).entries()) {
      if (typeof outcome === "string") next[outcome]++;
      else problems.set(readable[place] as SheetRow, explain(outcome));
    }
    const errors = [...problems].flatMap(([{ number }, message]) => (message ? { row: number, message } : []));
    next.refused += errors.length;
    if (!dryRun && doneOf(next) === sheet.count) await announce(records, actor, next);
    return { counts: next, errors };
  }

  using _heap = sheet.count > 10 * BATCH_ROWS ? steadyHeap() : undefined;
  let [rows, read]: [SheetRow[], number] = [[], 0];
  async function commit(): Promise<Batch> {
    const batch = await records.scopeOf(actor).db.transaction(() => around(() => save(rows), counts), { attempts: 3 });
    [rows, counts] = [[], batch.counts];
    return batch;
  }
  for await (const row of sheet.rows()) {
    if (++read <= doneOf(counts)) problemOf(row);
    else if (rows.push(row) === BATCH_ROWS || read === sheet.count) yield await commit();
  }
  if (sheet.count === 0) yield await commit();
}
