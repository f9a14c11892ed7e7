import {
  type Fields,
  type KeptFile,
  type Row,
  roundTotalsIn,
  setPlaces,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { diskForReader } from "../access/file-links.ts";
import { partOf } from "../parts.ts";
import { appCurrencyOf, rowsOf, type Scope } from "./scope.ts";
import { loadTags } from "./tags.ts";

const HOUR_SECONDS = 3600;

/** Gives rows their lines, their lists of ids, their files' addresses and their amounts' places, with one query for each list. */
export async function complete(scope: Scope, model: Model, fields: Fields, rows: Row[]): Promise<Row[]> {
  for (const [name, spec] of specsOf(fields)) {
    if (spec.upload) for (const row of rows) if (row[name]) addAddresses(scope, model, row, name);
    if (!spec.part || rows.length === 0) continue;
    const ids = rows.map(({ id }) => id);
    if (spec.type === "tags") {
      const tags = await loadTags(scope, model, spec, ids);
      for (const row of rows) row[name] = tags.get(row.id) ?? [];
      continue;
    }
    const { model: part, key, otherKey } = partOf(model, spec);
    const all = await rowsOf(scope, part).whereIn(key, ids).get();
    // Sorted here, since an engine may otherwise read all of the tenant's rows from an index that has this order.
    const by = spec.fields ? (spec.position ?? "id") : otherKey;
    all.sort((one, other) => Number(one[by]) - Number(other[by]) || one.id - other.id);
    const byOwner = Map.groupBy(all, (each) => each[key]);
    const inLine = [...(spec.ids ? ["id"] : []), ...Object.keys(spec.fields ?? {})];
    const valueIn = (each: Row): unknown => (spec.fields ? pick(each, inLine) : each[otherKey]);
    for (const row of rows) row[name] = (byOwner.get(row.id) ?? []).map(valueIn);
  }
  const currency = appCurrencyOf(scope);
  for (const row of rows) setPlaces(fields, row, currency);
  for (const [name] of specsOf(fields).filter(([, { total }]) => total))
    for (const row of rows) roundTotalsIn(currency, Object(row[name]));
  return rows;
}

export const pick = (values: Values, names: readonly string[]): Values =>
  Object.fromEntries(names.map((name) => [name, values[name]]));

// They aren't enumerable, so they are neither stored nor part of the row's version.
function addAddresses({ db, files, actor }: Scope, model: Model, row: Row, name: string): void {
  const file: KeptFile = Object(row[name]);
  const disk = diskForReader(files, actor, model, row.id, name);
  // The same all through an hour, so that a browser's cache has it.
  const ttlSeconds = 2 * HOUR_SECONDS - (Math.ceil(db.clock.nowMs() / 1000) % HOUR_SECONDS);
  Object.defineProperties(file, {
    url: { value: disk.signedUrl(file.path, { ttlSeconds, name: file.name }) },
    thumbnailUrl: { value: file.thumbnail && disk.signedUrl(file.thumbnail, { ttlSeconds }) },
  });
}
