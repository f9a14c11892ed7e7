import { sql } from "#framework/database";
import type { FieldSpec, Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { partOf } from "../parts.ts";
import { type Rows, rowsOf, type Scope } from "./scope.ts";

function tagsOf(scope: Scope, model: Model, spec: FieldSpec): { tags: Rows; links: Rows; key: string; tagKey: string } {
  const { model: through, key, otherKey } = partOf(model, spec);
  // A model's references are to models.
  const tags = rowsOf(scope, through.columns[otherKey]?.behaviour.target as Model);
  return { tags, links: rowsOf(scope, through), key, tagKey: otherKey };
}

/** A subquery for the ids of the records that have this tag. */
export function tagged(scope: Scope, model: Model, spec: FieldSpec, name: string): ReturnType<Rows["asSql"]> {
  const { tags, links, key, tagKey } = tagsOf(scope, model, spec);
  return links.whereIn(tagKey, tags.where("name", name).select("id")).select(key).asSql();
}

/** The names of these records' tags, in order, by record. */
export async function loadTags(
  scope: Scope,
  model: Model,
  spec: FieldSpec,
  ids: readonly number[],
): Promise<Map<unknown, string[]>> {
  const { tags, links, key, tagKey } = tagsOf(scope, model, spec);
  const name = tags.where("id", sql.id(partOf(model, spec).model.table, tagKey)).select("name");
  const rows: Values[] = await links
    .whereIn(key, ids)
    .select({ record: sql.id(key), name: sql`(${name})` })
    .get();
  const byRecord = Map.groupBy(rows, ({ record }) => Number(record));
  return new Map(Array.from(byRecord, ([id, own]) => [id, own.map(({ name }) => String(name)).sort()]));
}

/** The ids of the tags with these names. Those that don't exist yet are created. */
export async function tagIds(scope: Scope, model: Model, spec: FieldSpec, names: readonly string[]): Promise<number[]> {
  const { tags } = tagsOf(scope, model, spec);
  const find = (): Promise<number[]> => tags.whereIn("name", names).pluck("id");
  const found = names.length > 0 ? await find() : [];
  if (found.length === names.length) return found;
  // Sorted, so that two saves at once lock the same tags in the same order.
  const rows = names.toSorted().map((name) => ({ name }));
  await tags.upsert(rows, { by: ["name"], update: [] });
  return find();
}
