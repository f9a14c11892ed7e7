import { isDeepStrictEqual } from "node:util";
import type { Model } from "#framework/orm";
import { type Fields, type Row, specsOf, type Values } from "../field.ts";
import { Upload } from "../kinds/uploads.ts";
import { partOf } from "../parts.ts";
import { repositoryOf, rowsOf, type Scope } from "./scope.ts";
import { takeNumbers } from "./sequences.ts";
import { dropFiles } from "./stored-files.ts";

/** The values without those that are `undefined`, and with each upload as what is stored of it. */
export const given = (values: object): Values =>
  Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, value instanceof Upload ? value.file : value]],
    ),
  );

/** What new values start from: blanks, and the first status. */
export const blanksOf = (fields: Fields): Values =>
  given(
    Object.fromEntries(
      specsOf(fields).map(([name, { blank, moves, choices = {} }]) => [name, moves ? Object.keys(choices)[0] : blank]),
    ),
  );

const columnsIn = (fields: Fields, values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).filter(([name]) => !(Object.hasOwn(fields, name) && fields[name]?.spec.part)),
  );

/** The rows of new records, with their numbers and their owner. */
async function newRows(scope: Scope, model: Model, fields: Fields, records: readonly Values[]): Promise<Values[]> {
  const rows = records.map((values) => columnsIn(fields, values));
  for (const owner of ["author_id", model.display?.own ?? ""].filter((name) => name in model.columns))
    for (const row of rows) row[owner] ??= scope.actor.user?.id;
  for (const [name] of specsOf(fields).filter(([, { type }]) => type === "sequence" && rows.length > 0)) {
    const first = await takeNumbers(scope, model, name, rows.length);
    for (const [place, row] of rows.entries()) row[name] = first + place;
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
): Promise<number[]> {
  const rows = await newRows(scope, model, fields, records);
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

/** A `quiet` change emits no event. */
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
  const columns = { ...touched, ...columnsIn(fields, changes) };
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

/** Replaces the lines and links that differ from those in `before`, and tells whether any did. */
async function saveLists(
  scope: Scope,
  model: Model,
  fields: Fields,
  id: number,
  values: Values,
  before: Values,
): Promise<boolean> {
  let changed = false;
  for (const [name, spec] of specsOf(fields)) {
    const [given, old] = [values[name], before[name] ?? []];
    if (!spec.part || !Array.isArray(given)) continue;
    const list = spec.fields
      ? given.map((line) => ({ ...blanksOf(spec.fields ?? {}), ...line }))
      : [...new Set(given)].sort((a, b) => a - b);
    if (isDeepStrictEqual(list, old)) continue;
    const { model: part, key, otherKey } = partOf(model, spec);
    if (name in before) await rowsOf(scope, part).where(key, id).forceDelete();
    await rowsOf(scope, part).insertMany(
      list.map((item) => ({ ...(spec.fields ? item : { [otherKey]: item }), [key]: id })),
    );
    changed = true;
  }
  return changed;
}
