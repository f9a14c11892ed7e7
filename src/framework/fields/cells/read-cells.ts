import type { Model } from "#framework/orm";
import { type Fields, type Row, specsOf } from "../field.ts";
import type { ListQuery } from "../list-query.ts";
import { targetOf } from "../parts.ts";
import { matching, sorted } from "../records/list.ts";
import { complete } from "../records/load.ts";
import { linksFor } from "../records/look-ups.ts";
import { sharedNames } from "../records/names.ts";
import type { Rows, Scope } from "../records/scope.ts";
import { recordTotal } from "../totals.ts";
import { withNumber } from "../views/pickers.ts";
import { cellOf } from "./cells.ts";

const BATCH = 500;

/** A record as text, by field. It has `id`, its author, its times and the total of its lines too. */
export type Cells = Record<string, string>;

/** Every row of a list, in its order, a batch at a time. A name that several rows have gets its number. */
export async function* readCells(scope: Scope, model: Model, fields: Fields, query: ListQuery): AsyncGenerator<Cells> {
  const total = recordTotal(fields);
  const specs = specsOf(fields).filter(([, spec]) => !spec.fields);
  const shared = new Map<object, Set<string>>();
  for (const [, spec] of specs) {
    const target = spec.input && targetOf(model, spec);
    if (target) shared.set(spec, new Set(await sharedNames(scope, target)));
  }
  for await (const batch of batchesOf(model, fields, matching(scope, model, fields, query), query.sort)) {
    const rows = await complete(scope, model, fields, batch);
    const links = await linksFor(scope, model, fields, rows);
    for (const [spec, names] of links.names)
      for (const named of names.values()) if (shared.get(spec)?.has(named.name)) named.name = withNumber(named);
    for (const row of rows) {
      yield {
        id: String(row.id),
        created_at: Object(row.created_at).toISOString?.() ?? "",
        updated_at: Object(row.updated_at).toISOString?.() ?? "",
        author: links.authors.get(row.author_id) ?? "",
        ...(total && { total: total(row) }),
        ...Object.fromEntries(specs.map(([name, spec]) => [name, cellOf(spec, row[name], links)])),
      };
    }
  }
}

async function* batchesOf(model: Model, fields: Fields, rows: Rows, sort?: string): AsyncGenerator<Row[]> {
  // No index has every order, and MariaDB scans from the top for "the next 500". So only the ids are read in order.
  const ids = await sorted(model, fields, rows, sort).pluck("id");
  for (let at = 0; at < ids.length; at += BATCH) {
    const wanted = ids.slice(at, at + BATCH);
    const found = new Map((await rows.whereIn("id", wanted).get()).map((row) => [row.id, row]));
    yield wanted.flatMap((id) => found.get(id) ?? []);
  }
}
