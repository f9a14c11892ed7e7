import { ConflictError } from "#framework/errors";
import type { Fields, Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { visibleRows } from "../access/visible-rows.ts";
import { deriveValues } from "../computed/derive.ts";
import { defaultsOf } from "./defaults.ts";
import { complete } from "./load.ts";
import { type Rows, rowsOf, type Scope } from "./scope.ts";
import { blanksOf } from "./values.ts";

/** The first record that the actor reaches among these, with every field. It asks for no permission. */
export async function findRecord(
  scope: Scope,
  model: Model,
  fields: Fields,
  narrow: (rows: Rows) => Rows = (rows) => rows,
): Promise<Row | undefined> {
  const row = await narrow(visibleRows(scope, model)).first();
  return row && (await complete(scope, model, fields, [row]))[0];
}

/** A workspace's one record. It is made, blank, when it is first asked for. */
export async function findSingle(scope: Scope, model: Model, fields: Fields): Promise<Row | undefined> {
  const found = await findRecord(scope, model, fields);
  if (found) return found;
  // The model's unique key lets only one of several at once in.
  const values = { ...blanksOf(fields), ...(await defaultsOf(scope, fields)) };
  await deriveValues(scope, model, fields, values);
  const blank = Object.entries(values).filter(([name]) => name in model.columns);
  await scope.db
    .transaction(() => rowsOf(scope, model).insert(Object.fromEntries(blank)), { attempts: 3 })
    .catch((error) => (error instanceof ConflictError ? undefined : Promise.reject(error)));
  return findRecord(scope, model, fields);
}
