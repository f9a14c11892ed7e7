import { isDeepStrictEqual } from "node:util";
import { computedValues, type Fields, hasFormulas, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { userIdOf } from "../access/actor.ts";
import { isSameValue } from "../compare.ts";
import { fieldChangesOf } from "../history/changes.ts";
import { type Happening, keepsHistory, type NewEntry, writeHistory } from "../history/write-history.ts";
import { saveLists } from "./save-lists.ts";
import { appCurrencyOf, repositoryOf, rowsOf, type Scope } from "./scope.ts";
import { giveNumbers, type Reserved } from "./sequences.ts";
import { dropFiles } from "./stored-files.ts";

const columnsIn = (fields: Fields, values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).filter(([name]) => !(Object.hasOwn(fields, name) && fields[name]?.spec.part)),
  );

/** A new record's values, with the actor as its author and its owner unless it names those. */
export function withAuthor({ actor }: Scope, model: Model, values: Values): Values {
  const [{ author, owner }, own] = [accessOf(model), { ...values }];
  for (const name of [author, owner]) if (name) own[name] ??= userIdOf(actor);
  return own;
}

/** The rows of new records, with their numbers and their author. Only with `reserved` does a record keep a number that it has. */
async function newRows(
  scope: Scope,
  model: Model,
  fields: Fields,
  records: readonly Values[],
  reserved?: Reserved,
): Promise<Values[]> {
  const { editor } = accessOf(model);
  // With no author, a byline has only this to name.
  const bySystem = editor && scope.actor.system ? { [editor]: 0 } : {};
  const rows = records.map((values) => withAuthor(scope, model, { ...bySystem, ...columnsIn(fields, values) }));
  const sequences = specsOf(fields).filter(([, { type }]) => type === "sequence");
  for (const sequence of sequences) {
    if (!reserved) for (const row of rows) delete row[sequence[0]];
    await giveNumbers(scope, model, fields, sequence, rows, reserved);
  }
  if (sequences.length === 0 || !hasFormulas(fields)) return rows;
  // A formula may read the number, as one for a title does.
  return rows.map((row, place) => ({
    ...row,
    ...columnsIn(fields, computedValues(fields, { ...records[place], ...row }, appCurrencyOf(scope))),
  }));
}

/** Writes the lists and the history of records whose rows have just been inserted. */
async function finishNew(scope: Scope, model: Model, fields: Fields, records: readonly Row[]): Promise<void> {
  for (const record of records) await saveLists(scope, model, fields, record.id, record, {});
  const entryOf = (record: Row) =>
    ({ id: record.id, event: "created", changes: fieldChangesOf(fields, Object.keys(fields), {}, record) }) as const;
  if (keepsHistory(model)) await writeHistory(scope, model, records.map(entryOf));
}

/** Writes a new record, and gives its id. */
export async function insertRecord(scope: Scope, model: Model, fields: Fields, values: Values): Promise<number> {
  const [row = {}] = await newRows(scope, model, fields, [values]);
  const { id } = await repositoryOf(scope, model).create(row);
  await finishNew(scope, model, fields, [{ ...values, ...row, id }]);
  return id;
}

/** Making one statement of more rows would hold up other requests for too long. */
const ROWS_AT_ONCE = 250;

/** Writes new records with no events. It gives their ids only if there is one, or if any has a list or a history. */
export async function insertRecords(
  scope: Scope,
  model: Model,
  fields: Fields,
  records: readonly Values[],
  reserved: Reserved,
): Promise<number[]> {
  const rows = await newRows(scope, model, fields, records, reserved);
  const lists = specsOf(fields).filter(([, { part }]) => part);
  const hasLists = records.some((values) => lists.some(([name]) => Object(values[name]).length > 0));
  const needsIds = rows.length === 1 || hasLists || keepsHistory(model);
  const all: number[] = [];
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
    const some = rows.slice(start, start + ROWS_AT_ONCE);
    if (!needsIds) await rowsOf(scope, model).insertMany(some);
    const ids = needsIds ? await rowsOf(scope, model).insertForIds(some) : [];
    const made = ids.map((id, place) => ({ ...records[start + place], ...some[place], id }));
    if (needsIds) await finishNew(scope, model, fields, made);
    all.push(...ids);
  }
  return all;
}

/**
 * Values that are as they were aren't written, so `updated_at` stays if all are. A `happening` is in the history even if it
 * changes nothing. With a `batch`, no event is emitted, and the history's entry is put there for the caller to write.
 * It says whether anything changed.
 */
export async function updateRecord(
  scope: Scope,
  model: Model,
  fields: Fields,
  before: Row,
  changes: Values,
  { batch, happening, keepsEditor }: { batch?: NewEntry[]; happening?: Happening; keepsEditor?: boolean } = {},
): Promise<boolean> {
  const lists = await saveLists(scope, model, fields, before.id, changes, before);
  const differing = Object.entries(columnsIn(fields, changes)).filter(([name, value]) => {
    const spec = Object.hasOwn(fields, name) ? fields[name]?.spec : undefined;
    return (
      value !== undefined && !(spec ? isSameValue(spec, value, before[name]) : isDeepStrictEqual(value, before[name]))
    );
  });
  const changed = [...differing.map(([name]) => name), ...lists];
  const fieldChanges = keepsHistory(model) ? fieldChangesOf(fields, changed, before, changes) : [];
  if (happening || fieldChanges.length > 0) {
    const entry: NewEntry = { id: before.id, event: "updated", ...happening, changes: fieldChanges };
    if (batch) batch.push(entry);
    else await writeHistory(scope, model, [entry]);
  }
  if (changed.length === 0) return false;

  const { editor } = accessOf(model);
  const columns = {
    ...(lists.length > 0 && model.timestamps && { updated_at: scope.db.clock.now() }),
    ...(editor && !keepsEditor && { [editor]: scope.actor.user.id }),
    ...Object.fromEntries(differing),
  };
  if (Object.keys(columns).length === 0) return true;
  if (batch) await rowsOf(scope, model).where("id", before.id).update(columns);
  else await repositoryOf(scope, model).noting({ changed }).updateMany([before.id], columns);
  const replaced = specsOf(fields).filter(
    ([name, { upload }]) => upload && name in changes && Object(changes[name]).path !== Object(before[name]).path,
  );
  await dropFiles(
    scope,
    replaced.map(([name]) => before[name]),
  );
  return true;
}

/** Changes records with no events, and writes their history at once. */
export async function updateRecords(
  scope: Scope,
  model: Model,
  fields: Fields,
  records: readonly { before: Row; values: Values }[],
): Promise<void> {
  const batch: NewEntry[] = [];
  for (const { before, values } of records) await updateRecord(scope, model, fields, before, values, { batch });
  await writeHistory(scope, model, batch);
}
