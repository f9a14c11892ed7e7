import { type Actor, type Fields, type ListQuery, type Records, recordTotal } from "#framework/fields";
import type { Model } from "#framework/orm";
import { type CsvCell, type CsvOptions, csvStream } from "../write/csv.ts";
import { audit } from "./audit.ts";
import { headingOf, typeOf } from "./columns.ts";
import { steadyHeap } from "./steady-heap.ts";

/**
 * The list that `query` gives, with all its pages, as a CSV file in pieces. It has `id` and every field but lines, for
 * which it has their total, and the `author` where members reach only their own. It is recorded in the audit trail.
 */
export async function* exportCsv<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Actor<M>,
  query: ListQuery = {},
  options: CsvOptions = {},
): AsyncGenerator<Uint8Array> {
  const { fields, model } = records;
  const total = recordTotal(fields) ? ["total"] : [];
  const own = Object.keys(fields).filter((name) => !fields[name]?.spec.fields);
  const hasAuthor = model.display?.own === "author_id" && !own.some((name) => headingOf(fields, name) === "author");
  const names = [
    "id",
    ...own,
    ...total,
    ...(hasAuthor ? ["author"] : []),
    ...(model.timestamps ? ["created_at", "updated_at"] : []),
  ];
  const numbers = new Set(["id", ...total, ...own.filter((name) => typeOf(fields, name) === "number")]);
  async function* rows(): AsyncGenerator<CsvCell[]> {
    using _heap = steadyHeap();
    for await (const cells of records.cells(actor, query))
      yield names.map((name) => (cells[name] ? (numbers.has(name) ? { number: cells[name] } : cells[name]) : null));
  }
  await audit(records, actor, "export");
  const headings = names.map((name) => headingOf(fields, name));
  yield* csvStream(headings, rows(), options);
}
