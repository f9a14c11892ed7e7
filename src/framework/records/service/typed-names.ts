import { isNumbered, namingColumns, type Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { comparisonKey, spellingsPattern } from "../compare.ts";
import { choosable, namesByIds } from "./names.ts";
import { rowsOf, type Scope } from "./scope.ts";

/** A name and an id, from `Shelf #12` or `#12`. */
export function splitNumbered(text: string): { name: string | undefined; id: number } | undefined {
  const [, name, id] = /^(?:(.*) )?#(\d{1,15})$/s.exec(text.trim()) ?? [];
  return id ? { name, id: Number(id) } : undefined;
}

/** The one row that typed text stands for: its name, a unique value of it, or anything that ends in `#` and its id. */
export async function idOfTyped(scope: Scope, target: Model, typed: string): Promise<number | undefined> {
  const [text, numbered] = [typed.trim(), splitNumbered(typed)];
  if (numbered?.name !== undefined) {
    const [row] = await namesByIds(scope, target, [numbered.id]);
    // Otherwise "Room #3" would be the row whose id is 3.
    if (row?.name === numbered.name) return numbered.id;
  }
  const bareId = numbered && numbered.name === undefined ? numbered.id : undefined;
  const [id, other] = await idsNamed(scope, target, bareId && isNumbered(target) ? String(bareId) : text);
  if (id === undefined) return bareId;
  // `#105` may be order 105, or the order whose id that is.
  const isAlsoId =
    bareId && isNumbered(target) && id !== bareId && (await rowsOf(scope, target).where("id", bareId).exists());
  return other || isAlsoId ? undefined : id;
}

/** The ids of the rows that have this name or unique value, or at least of two. */
async function idsNamed(scope: Scope, target: Model, text: string): Promise<number[]> {
  const ids = new Set<number>();
  for (const [name, spec] of namingColumns(target)) {
    const rows = choosable(scope, target).select("id", name);
    if (target.columns[name]?.spec.type === "integer") {
      if (/^\d{1,15}$/.test(text))
        for (const id of await rows.where(name, Number(text)).limit(2).pluck("id")) ids.add(id);
      continue;
    }
    const key = comparisonKey(spec, text);
    for await (const row of rows.whereLike(name, spellingsPattern(spec, text)).stream() as AsyncIterable<Row>) {
      if (comparisonKey(spec, row[name]) === key && ids.add(row.id).size > 1) break;
    }
  }
  return [...ids];
}
