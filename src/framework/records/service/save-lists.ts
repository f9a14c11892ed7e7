import { isDeepStrictEqual } from "node:util";
import { type FieldSpec, type Fields, pairLines, specsOf, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { asStored } from "../compare.ts";
import { type Part, partOf } from "../parts.ts";
import { rowsOf, type Scope } from "./scope.ts";
import { tagIds } from "./tags.ts";
import { withBlanks } from "./values.ts";

/** Writes the lines and links that differ from those in `before`, and gives the names of their fields. */
export async function saveLists(
  scope: Scope,
  model: Model,
  fields: Fields,
  id: number,
  values: Values,
  before: Values,
): Promise<string[]> {
  const changed: string[] = [];
  for (const [name, spec] of specsOf(fields)) {
    const [sent, old] = [values[name], Object(asStored(spec, before[name] ?? []))];
    if (!spec.part || !Array.isArray(sent)) continue;
    const list: Values[] = Object(asStored(spec, withBlanks(spec, sent)));
    const part = partOf(model, spec);
    if (spec.ids) {
      if (await saveLinesInPlace(scope, part, spec, id, list, old)) changed.push(name);
    } else if (!isDeepStrictEqual(list, old)) {
      if (name in before) await rowsOf(scope, part.model).where(part.key, id).forceDelete();
      const items: unknown[] = spec.type === "tags" ? await tagIds(scope, model, spec, list.map(String)) : list;
      const rows = spec.fields ? list : items.map((item) => ({ [part.otherKey]: item }));
      await rowsOf(scope, part.model).insertMany(rows.map((row) => ({ ...row, [part.key]: id })));
      changed.push(name);
    }
  }
  return changed;
}

/** Each line keeps its id. One that was sent with none, or with one that isn't of this record, is found by its content. */
async function saveLinesInPlace(
  scope: Scope,
  { model, key }: Part,
  { fields = {}, position }: FieldSpec,
  ownerId: number,
  lines: readonly Values[],
  old: readonly Values[],
): Promise<boolean> {
  const rows = rowsOf(scope, model).where(key, ownerId);
  const pairs = pairLines(fields, lines, old, (_name, sent, stored) => isDeepStrictEqual(sent, stored));
  const removed = old.filter((line) => !pairs.includes(line)).map(({ id }) => Number(id));
  if (removed.length > 0) await rows.whereIn("id", removed).forceDelete();
  const added: Values[] = [];
  const isReordered = position !== undefined && pairs.some((stored, place) => stored !== old[place]);
  let updated = 0;
  for (const [place, { id: _sentId, ...line }] of lines.entries()) {
    const [stored, values] = [pairs[place], { ...line, ...(position && { [position]: place }) }];
    if (!stored) added.push({ ...values, [key]: ownerId });
    else if (isReordered || !isDeepStrictEqual({ ...line, id: stored.id }, stored))
      updated += await rows.where("id", Number(stored.id)).update(values);
  }
  await rowsOf(scope, model).insertMany(added);
  return removed.length + added.length + updated > 0;
}
