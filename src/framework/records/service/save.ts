import { type Fields, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { isSameValue } from "../compare.ts";
import { saveLists } from "./save-lists.ts";
import { repositoryOf, rowsOf, type Scope } from "./scope.ts";
import { giveNumbers } from "./sequences.ts";
import { dropFiles } from "./stored-files.ts";

const columnsIn = (fields: Fields, values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).filter(([name]) => !(Object.hasOwn(fields, name) && fields[name]?.spec.part)),
  );

/** By sequence field, the number that those which are given out must be above. */
export type Reserved = Readonly<Record<string, number>>;

/** The rows of new records, with their numbers and their owner. Only with `reserved` does a record keep a number that it has. */
async function newRows(
  scope: Scope,
  model: Model,
  fields: Fields,
  records: readonly Values[],
  reserved?: Reserved,
): Promise<Values[]> {
  const rows = records.map((values) => columnsIn(fields, values));
  for (const owner of ["author_id", model.display?.own ?? ""].filter((name) => name in model.columns))
    for (const row of rows) row[owner] ??= scope.actor.user?.id;
  for (const [name] of specsOf(fields).filter(([, { type }]) => type === "sequence" && rows.length > 0)) {
    if (!reserved) for (const row of rows) delete row[name];
    await giveNumbers(scope, model, name, rows, reserved?.[name]);
  }
  return rows;
}

/** Writes a new record, and gives its id. */
export async function insertRecord(scope: Scope, model: Model, fields: Fields, values: Values): Promise<number> {
  const [row = {}] = await newRows(scope, model, fields, [values]);
  const { id } = await repositoryOf(scope, model).create(row);
  await saveLists(scope, model, fields, id, values, {});
  return id;
}

/** Writes new records with no events. It gives their ids only if there is one, or if any has a list. */
export async function insertRecords(
  scope: Scope,
  model: Model,
  fields: Fields,
  records: readonly Values[],
  reserved: Reserved,
): Promise<number[]> {
  const rows = await newRows(scope, model, fields, records, reserved);
  const lists = specsOf(fields).filter(([, { part }]) => part);
  if (rows.length !== 1 && !records.some((values) => lists.some(([name]) => Object(values[name]).length > 0))) {
    await rowsOf(scope, model).insertMany(rows);
    return [];
  }
  const ids: number[] = [];
  for (const [place, row] of rows.entries()) {
    const id = await rowsOf(scope, model).insert(row);
    await saveLists(scope, model, fields, id, records[place] ?? {}, {});
    ids.push(id);
  }
  return ids;
}

/** Values that are as they were aren't written, so `updated_at` stays if all are. A `quiet` change emits no event. */
export async function updateRecord(
  scope: Scope,
  model: Model,
  fields: Fields,
  before: Row,
  changes: Values,
  { quiet = false } = {},
): Promise<void> {
  const listsChanged = await saveLists(scope, model, fields, before.id, changes, before);
  const touched = listsChanged && model.timestamps && { updated_at: scope.db.clock.now() };
  const differing = Object.entries(columnsIn(fields, changes)).filter(([name, value]) => {
    const spec = Object.hasOwn(fields, name) ? fields[name]?.spec : undefined;
    return !(spec && isSameValue(spec, value, before[name]));
  });
  const columns = { ...touched, ...Object.fromEntries(differing) };
  if (Object.keys(columns).length === 0) return;
  if (quiet) await rowsOf(scope, model).where("id", before.id).update(columns);
  else await repositoryOf(scope, model).updateMany([before.id], columns);
  const replaced = specsOf(fields).filter(
    ([name, { upload }]) => upload && name in changes && Object(changes[name]).path !== Object(before[name]).path,
  );
  await dropFiles(
    scope,
    replaced.map(([name]) => before[name]),
  );
}
