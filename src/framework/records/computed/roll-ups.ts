// A roll-up's record is locked before the rows under it are changed, and is then counted afresh. So writes under one
// record take turns, and each sees those before it.
import { ConflictError } from "#framework/errors";
import { fieldsOf, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { complete } from "../service/load.ts";
import { updateRecord } from "../service/save.ts";
import { alive, rowsOf, type Scope } from "../service/scope.ts";
import { familyOf } from "../service/uses.ts";
import { deriveValues } from "./derive.ts";

/** A column that leads to records which have a roll-up of its model's rows. */
interface Feed {
  key: string;
  target: Model;
}

/** The ids of the records whose roll-ups a write may change, by their model. */
export type RolledUp = ReadonlyMap<Model, ReadonlySet<number>>;

/** How often one write may come round to the same records. Sums that still change after that never settle. */
const MOST_ROUNDS = 5;

const knownFeeds = new WeakMap<readonly Model[], Map<string, Feed[]>>();

function feedsOf({ models }: Scope, { table }: Model): Feed[] {
  const all =
    knownFeeds.get(models) ??
    Map.groupBy(
      models.flatMap((target) =>
        specsOf(fieldsOf(target)).flatMap(([, { rollUp }]) =>
          rollUp ? { from: rollUp.from, key: rollUp.by, target } : [],
        ),
      ),
      ({ from }) => from,
    );
  knownFeeds.set(models, all);
  return all.get(table) ?? [];
}

/** Whether any record has a roll-up of this model's rows. */
export const isRolledUp = (scope: Scope, model: Model): boolean => feedsOf(scope, model).length > 0;

function addTargets(
  into: Map<Model, Set<number>>,
  feeds: readonly Feed[],
  rows: readonly (Values | undefined)[],
): void {
  for (const { key, target } of feeds) {
    const ids = rows.map((row) => Number(row?.[key])).filter((id) => Number.isSafeInteger(id) && id > 0);
    if (ids.length > 0) into.set(target, new Set([...(into.get(target) ?? []), ...ids]));
  }
}

/** The records that these rows, as they are and as they will be, count towards. */
export function rolledUpFrom(
  scope: Scope,
  model: Model,
  rows: readonly (Values | undefined)[],
): Map<Model, Set<number>> {
  const found = new Map<Model, Set<number>>();
  addTargets(found, feedsOf(scope, model), rows);
  return found;
}

/** The same for a record that is deleted or restored, and for the rows that go and come with it. */
export async function rolledUpFromFamily(scope: Scope, model: Model, record: Row): Promise<RolledUp> {
  const found = rolledUpFrom(scope, model, [record]);
  for (const [child, rows] of familyOf(scope, model, record.id, { deleted: true }).slice(1)) {
    for (const feed of feedsOf(scope, child).filter(({ key }) => fieldsOf(child)[key]?.spec.type !== "parent"))
      addTargets(found, [feed], await rows.select(feed.key).distinct().get());
  }
  return found;
}

const inOrder = (records: RolledUp): [Model, number[]][] =>
  Array.from(records, ([model, ids]): [Model, number[]] => [model, [...ids].sort((a, b) => a - b)]).sort(([a], [b]) =>
    a.table < b.table ? -1 : 1,
  );

/**
 * Locks these records, and those that they count towards in turn. Call it before references are locked: two writes that
 * each had a shared lock on one record could neither go on to change it.
 */
export async function lockRolledUp(scope: Scope, records: RolledUp, locked = new Set<string>()): Promise<void> {
  for (const [model, all] of inOrder(records)) {
    // Two references can lead round in a circle, though neither does by itself.
    const ids = all.filter((id) => !locked.has(`${model.table} ${id}`));
    if (ids.length === 0) continue;
    for (const id of ids) locked.add(`${model.table} ${id}`);
    const keys = feedsOf(scope, model).map(({ key }) => key);
    const rows = await rowsOf(scope, model)
      .whereIn("id", ids)
      .orderBy("id")
      .select("id", ...new Set(keys))
      .lock()
      .get();
    await lockRolledUp(scope, rolledUpFrom(scope, model, rows), locked);
  }
}

/** Brings these records' roll-ups up to date, with all that follows from them. */
export async function refreshRolledUp(scope: Scope, records: RolledUp, chain: readonly string[] = []): Promise<void> {
  for (const [model, ids] of inOrder(records)) {
    const step = `${model.table} ${ids}`;
    if (chain.filter((each) => each === step).length === MOST_ROUNDS)
      throw new ConflictError("These records would add each other up in a circle.");
    const fields = fieldsOf(model);
    const rows = await alive(scope, model, rowsOf(scope, model)).whereIn("id", ids).orderBy("id").get();
    const changed: Row[] = [];
    for (const before of await complete(scope, model, fields, rows)) {
      const changes: Values = {};
      await deriveValues(scope, model, fields, changes, { before, rollsUp: true });
      if (await updateRecord(scope, model, fields, before, changes, { keepsEditor: true })) changed.push(before);
    }
    await refreshRolledUp(scope, rolledUpFrom(scope, model, changed), [...chain, step]);
  }
}
