import { ConflictError } from "#framework/errors";
import { type FieldSpec, type Fields, fieldsOf, parentOf, type Row, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { visibleRows } from "../access/visible-rows.ts";
import { comparisonKey } from "../compare.ts";
import { complete } from "../service/load.ts";
import type { Rows, Scope } from "../service/scope.ts";
import { rivalsOf, type Spellings } from "../service/spellings.ts";
import { heldByDeleted } from "../service/unique.ts";
import { idIn, numberIn } from "./cells.ts";
import type { MarkedRow } from "./marked-row.ts";
import type { Resolved } from "./references.ts";

export const TAKEN = "Another record has this.";

/** The record that a row stands for, and the column that found it. */
export interface Match {
  record: Row;
  by: string;
  /** Why the row can't change it. */
  refusal?: ConflictError;
}

/** A key's cell as it would be stored. What isn't valid is no key. */
export function keyIn(spec: FieldSpec | undefined, cell: unknown): unknown {
  if (!cell) return undefined;
  // A record may have its number from an earlier format.
  if (spec?.numbering?.format) return String(cell).trim();
  if (!spec?.input) return spec ? numberIn(spec, String(cell)) : idIn(String(cell));
  return spec.input.safeParse(spec.column?.spec.type === "integer" ? Number(cell) : cell).data ?? undefined;
}

/** For each row, the stored record that its keys name, locked and whole. An id that isn't of this workspace names nothing. */
export async function matchesOf(
  scope: Scope,
  model: Model,
  fields: Fields,
  rows: readonly (readonly [MarkedRow, Resolved])[],
  { fixed, spellings }: { fixed: Values; spellings: Spellings },
): Promise<(Match | undefined)[]> {
  const wanted = rows.map(([{ keys }, { values }]) =>
    keys
      .map(([name, spec]) => ({ name, spec, value: keyIn(spec, values[name]) }))
      .filter(({ value }) => value !== undefined),
  );
  const all = rivalsOf(scope, model).lock();
  const byId = new Map<number, Row>();
  const holders = new Map<string, Map<string, Row[]>>();
  for (const [name, keys] of Map.groupBy(wanted.flat(), ({ name }) => name)) {
    const [spec, values] = [keys[0]?.spec, keys.map(({ value }) => value)];
    const found = spec
      ? await spellings.find(all, [name, spec], values)
      : Map.groupBy(await all.whereIn(name, values.map(Number)).orderBy("id").get(), ({ id }) => String(id));
    holders.set(name, found);
    for (const row of [...found.values()].flat()) byId.set(row.id, row);
  }
  const parent = parentOf(model)?.key;
  const open: Rows = visibleRows(scope, model, "write").when(parent, (rows, key) => rows.where(key, fixed[key]));
  const reached = new Set(byId.size > 0 ? await open.whereIn("id", [...byId.keys()]).pluck("id") : []);
  await complete(
    scope,
    model,
    // A rule sees the fields that the importer may not.
    { ...fieldsOf(model), ...fields },
    [...byId.values()].filter(({ id }) => reached.has(id)),
  );

  return Array.fromAsync(wanted, async (keys): Promise<Match | undefined> => {
    const found = keys
      .map((key) => ({ ...key, rows: holders.get(key.name)?.get(comparisonKey(key.spec, key.value)) ?? [] }))
      .filter(({ rows }) => rows.length > 0);
    const [first] = found;
    // Rows from before spellings were compared may have one value in several.
    const exact = first?.rows.find((row) => row[first.name] === first.value);
    const record = byId.get((exact ?? first?.rows[0])?.id ?? 0);
    if (!first || !record) return undefined;
    const refused = (name: string, message: string): Match => ({
      record,
      by: first.name,
      refusal: new ConflictError(undefined, { fields: { [name]: [message] } }),
    });
    if (!exact && first.rows.length > 1)
      return refused(first.name, "Several records have this. Spell it as one of them does.");
    if (record[model.deletedAt ?? ""]) return refused(first.name, await heldByDeleted(scope, model, fields, record.id));
    if (!reached.has(record.id)) return refused(first.name, "A record that you can't change from here has this.");
    const other = found.find(({ rows }) => !rows.some(({ id }) => id === record.id));
    return other ? refused(other.name, TAKEN) : { record, by: first.name };
  });
}
