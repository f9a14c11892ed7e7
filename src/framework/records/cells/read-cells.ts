import { type Fields, type Row, specsOf, withNumber } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { fieldsFor } from "../access/field-rights.ts";
import { folded } from "../compare.ts";
import type { ListQuery } from "../list-query.ts";
import { targetOf } from "../parts.ts";
import { matching, type Narrowing, sorted } from "../service/list.ts";
import { complete } from "../service/load.ts";
import { linksFor } from "../service/look-ups.ts";
import { sharedNames } from "../service/names.ts";
import type { Rows, Scope } from "../service/scope.ts";
import { type Cells, cellsReader } from "./cells.ts";
import { EXPORT_MARK, markWriter, originOf } from "./export-mark.ts";

const BATCH = 500;

/** Every row of a list, in its order, a batch at a time, with its mark. A name that several rows have gets its number. */
export async function* readCells(
  scope: Scope,
  model: Model,
  allFields: Fields,
  query: ListQuery,
  { narrow, timeZone }: { narrow: Narrowing; timeZone: string | undefined },
): AsyncGenerator<Cells> {
  const fields = fieldsFor(scope.actor, allFields);
  const listed = narrow(matching(scope, model, allFields, query));
  const cellsOf = cellsReader(model, fields);
  const markOf = markWriter(fields, await originOf(scope, model, { create: true }), timeZone);
  const shared = await sharedNamesByField(scope, model, fields);
  for await (const batch of batchesOf(listed, sorted(scope, model, allFields, listed, query.sort))) {
    const rows = await complete(scope, model, fields, batch);
    const links = await linksFor(scope, model, fields, rows);
    for (const [spec, names] of links.names)
      for (const named of names.values()) if (shared.get(spec)?.has(folded(named.name))) named.name = withNumber(named);
    for (const row of rows) {
      const cells = cellsOf(row, links);
      cells[EXPORT_MARK] = markOf(row, cells);
      yield cells;
    }
  }
}

/** Fields that refer to the same model share one reading of its names. */
async function sharedNamesByField(scope: Scope, model: Model, fields: Fields): Promise<Map<object, Set<string>>> {
  const byTarget = new Map<Model, Set<string>>();
  const byField = new Map<object, Set<string>>();
  for (const [, spec] of specsOf(fields)) {
    const target = spec.type !== "parent" && targetOf(model, spec);
    if (!target) continue;
    const names = byTarget.get(target) ?? (await sharedNames(scope, target));
    byTarget.set(target, names);
    byField.set(spec, names);
  }
  return byField;
}

async function* batchesOf(rows: Rows, inOrder: Rows): AsyncGenerator<Row[]> {
  // No index has every order, and MariaDB scans from the top for "the next 500". So only the ids are read in order.
  const ids = await inOrder.pluck("id");
  for (let at = 0; at < ids.length; at += BATCH) {
    const wanted = ids.slice(at, at + BATCH);
    const found = new Map((await rows.whereIn("id", wanted).get()).map((row) => [row.id, row]));
    yield wanted.flatMap((id) => found.get(id) ?? []);
  }
}
