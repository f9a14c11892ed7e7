import type { Fields } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import {
  type CsvCell,
  type CsvOptions,
  csvStream,
  type SheetColumn,
  type XlsxCell,
  xlsxWriter,
} from "#framework/sheets/internal";
import type { Actor } from "../access/actor.ts";
import { EXPORT_MARK } from "../cells/export-mark.ts";
import type { ListQuery } from "../list-query.ts";
import type { Records } from "../service/records.ts";
import { audit } from "./audit.ts";
import { exportedNames, headingOf, typeOf } from "./columns.ts";

/**
 * The list that `query` gives, with all its pages, as a CSV file in pieces. It has `id` and every field but lines, for
 * which it has their total, and the `author` where members reach only their own. Its last column is for importing it
 * again. It is recorded in the audit trail.
 */
export async function* exportCsv<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Actor<M>,
  query: ListQuery = {},
  options: CsvOptions = {},
): AsyncGenerator<Uint8Array> {
  const cellOf = (text: string, type: SheetColumn["type"]): CsvCell => (type === "number" ? { number: text } : text);
  const { headings, rows } = await tableOf(records, actor, query, cellOf);
  yield* csvStream(headings, rows, options);
}

/** The same as an .xlsx file, whose cells have their types, so that a spreadsheet changes none. Times are on the actor's clock. */
export async function* exportXlsx<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Actor<M>,
  query: ListQuery,
): AsyncGenerator<Uint8Array> {
  const { xlsxStream } = await xlsxWriter();
  const [timeZone, many] = [actor.t?.timeZone ?? "UTC", records.model.display?.many];
  const { headings, rows } = await tableOf(records, actor, query, typedCell, timeZone);
  yield* xlsxStream(headings, rows, { timeZone, tab: many && (actor.t?.message(many) ?? many) });
}

function typedCell(text: string, type: SheetColumn["type"]): XlsxCell {
  if (type === "number") return { number: text };
  if (type === "boolean") return text === "true";
  if (type === "date") return { day: text };
  return type === "datetime" ? new Date(text) : text;
}

async function tableOf<M extends Model, F extends Fields, Cell>(
  records: Records<M, F>,
  actor: Actor<M>,
  query: ListQuery,
  cellOf: (text: string, type: SheetColumn["type"]) => Cell,
  timeZone?: string,
): Promise<{ headings: string[]; rows: AsyncIterable<(Cell | null)[]> }> {
  const [{ model }, fields] = [records, records.fieldsSeenBy(actor)];
  const columns = [...exportedNames(model, fields), EXPORT_MARK].map((name) => ({ name, type: typeOf(fields, name) }));
  const all = records.cells(actor, query, timeZone);
  async function* rows(): AsyncGenerator<(Cell | null)[]> {
    for await (const cells of all)
      yield columns.map(({ name, type }) => (cells[name] ? cellOf(cells[name], type) : null));
  }
  await audit(records, actor, "export");
  return { headings: columns.map(({ name }) => headingOf(fields, name)), rows: rows() };
}
