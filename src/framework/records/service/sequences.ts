import { type Database, sql } from "#framework/database";
import {
  type Counted,
  type FieldSpec,
  type Fields,
  fieldOfType,
  type Row,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import { clockTime } from "#framework/i18n";
import { type Model, type Query, TenantRepository } from "#framework/orm";
import { Sequence } from "../tables/models.ts";
import { workspaceZone, zoneOf } from "./defaults.ts";
import { rowsOf, type Scope, withDeleted } from "./scope.ts";

/** The numbers that the framework keeps for a workspace, by name. */
export const countersOf = ({ db, actor }: Scope): Query<typeof Sequence> =>
  new TenantRepository(db, Sequence).forTenant(Object(actor.tenant)).query();

/** Gives a counter, which starts at `first`. Others who ask for it wait until the transaction ends. */
export async function lockCounter(scope: Scope, name: string, first = 0): Promise<number> {
  const own = countersOf(scope).where("name", name).lock();
  const found = await own.first();
  if (found) return found.last;
  await countersOf(scope).upsert([{ name, last: first }], { by: ["name"], update: ["name"] });
  return (await own.firstOrFail()).last;
}

type Sequenced = readonly [name: string, spec: FieldSpec];

/** By the name of a counter, the number that those which are given out must be above. */
export type Reserved = Readonly<Record<string, number>>;

/** The name of the counter of a sequence field, or of one of its years. */
export const counterName = (model: Model, column: string, year?: string): string =>
  `${model.table}.${column}${year ? ` ${year}` : ""}`;

/** A sequence's value as its counter knows it. Nothing if it is blank, or of an earlier format. */
export function countedIn({ numbering }: FieldSpec, value: unknown): Counted | undefined {
  if (value === null || value === undefined) return undefined;
  return numbering?.format ? numbering.format.read(String(value)) : { year: undefined, count: Number(value) };
}

/** Whether a record with these values should have a number of this sequence, and has none. */
function isNumberDue(fields: Fields, [name, { type, numbering }]: Sequenced, values: Values): boolean {
  const [status = ""] = fieldOfType(fields, "status") ?? [];
  return (
    type === "sequence" && (values[name] ?? null) === null && (numbering?.on?.includes(String(values[status])) ?? true)
  );
}

/**
 * Gives each row that is due one the next number, above those that are `reserved` and all that other rows have. Other
 * saves wait until the transaction ends, so no number is skipped.
 */
export async function giveNumbers(
  scope: Scope,
  model: Model,
  fields: Fields,
  sequence: Sequenced,
  rows: readonly Values[],
  reserved: Reserved = {},
): Promise<void> {
  const [column, spec] = sequence;
  const { format, year: dated = "" } = spec.numbering ?? {};
  const counted = rows.filter((row) => isNumberDue(fields, sequence, row) || countedIn(spec, row[column]));
  if (counted.length === 0) return;
  // All years take turns at the one lock, so two imports can't each hold a year that the other needs.
  if (format?.hasYear) await lockCounter(scope, counterName(model, column));
  const today =
    format?.hasYear && clockTime(scope.db.clock.now(), (await workspaceZone(scope)) ?? (await zoneOf(scope)));
  const yearOf = (row: Values): string | undefined =>
    today ? (countedIn(spec, row[column])?.year ?? String(row[dated] ?? today).slice(0, 4)) : undefined;

  for (const [year, ofYear] of Map.groupBy(counted, yearOf)) {
    const name = counterName(model, column, year);
    const due = ofYear.filter((row) => isNumberDue(fields, sequence, row));
    const own = ofYear.map((row) => countedIn(spec, row[column])?.count ?? 0);
    const known = Math.max(await lockCounter(scope, name), ...own, (due.length > 0 && reserved[name]) || 0);
    let last = Math.max(known, await highestStored(scope, model, sequence, { year, count: known }, due.length));
    for (const row of due) {
      last++;
      row[column] = format ? format.write({ year, count: last }) : last;
    }
    await countersOf(scope).where("name", name).update({ last });
  }
}

/** Rows may have been numbered by a migration, or by hand. Text is looked through only if the next numbers may be among it. */
async function highestStored(
  scope: Scope,
  model: Model,
  [column, { numbering }]: Sequenced,
  { year, count }: Counted,
  wanted: number,
): Promise<number> {
  const [rows, format] = [withDeleted(rowsOf(scope, model), model), numbering?.format];
  if (!format) return Number((await rows.max(column)) ?? 0);
  const next = Array.from({ length: wanted }, (_, place) => format.write({ year, count: count + place + 1 }));
  if (count > 0 && !(await rows.whereIn(column, next).exists())) return 0;
  let highest = 0;
  for await (const row of rows
    .whereLike(column, `%${year ?? ""}%`)
    .select("id", column)
    .stream() as AsyncIterable<Row>) {
    const stored = format.read(String(row[column]));
    if (stored && stored.year === year) highest = Math.max(highest, stored.count);
  }
  return highest;
}

/** Adds to a stored record's `changes` the numbers that it is due. */
export async function giveDueNumbers(
  scope: Scope,
  model: Model,
  fields: Fields,
  { before, changes }: { before: Row; changes: Values },
): Promise<void> {
  const record = { ...before, ...changes };
  for (const sequence of specsOf(fields).filter((each) => isNumberDue(fields, each, record))) {
    await giveNumbers(scope, model, fields, sequence, [record]);
    changes[sequence[0]] = record[sequence[0]];
  }
}

/** For the migration that adds a sequence to a table: numbers each tenant's rows from 1, oldest first. */
export async function numberRows(db: Database, table: string, column: string): Promise<void> {
  const counts = new Map<unknown, number>();
  for (const { id, tenant_id } of await db.query(sql`select id, tenant_id from ${sql.id(table)} order by id`)) {
    const number = (counts.get(tenant_id) ?? 0) + 1;
    counts.set(tenant_id, number);
    await db.execute(sql`update ${sql.id(table)} set ${sql.id(column)} = ${number} where id = ${Number(id)}`);
  }
}
