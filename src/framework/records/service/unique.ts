import { ConflictError } from "#framework/errors";
import { type Fields, parentOf, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { holds, mayPurge } from "../access/rights.ts";
import { visibleRows } from "../access/visible-rows.ts";
import { comparisonKey, hasSpellings } from "../compare.ts";
import { matching } from "./list.ts";
import type { Rows } from "./scope.ts";
import { alive, rowsOf, type Scope } from "./scope.ts";
import { rivalsOf, Spellings } from "./spellings.ts";

/** The values of a new record, or the changes to the one that is `before`. */
export interface Write {
  values: Values;
  before?: Row | undefined;
}

/**
 * For each write, why one of its unique values is taken, if one is. With `lock`, none can be taken by anyone else until
 * the transaction ends, so call it after every other lock of a save. A value that a row has already is let be.
 * Only an import sets `numbers`, the values of sequences.
 */
export async function duplicatesIn(
  scope: Scope,
  model: Model,
  fields: Fields,
  writes: readonly Write[],
  { spellings = new Spellings(scope, model), lock = true, numbers = false, message = "This is already taken." } = {},
): Promise<(ConflictError | undefined)[]> {
  const refusals: (ConflictError | undefined)[] = writes.map(() => undefined);
  let isLocked = !lock;
  for (const field of specsOf(fields).filter(([, { unique, input }]) => unique && (input || numbers))) {
    const [name, spec] = field;
    const written = writes.flatMap(({ values: { [name]: value }, before }, place) =>
      value === null || value === undefined ? [] : [{ place, value, old: before?.[name] ?? null, id: before?.id }],
    );
    const changed = written.filter(({ value, old }) => value !== old);
    if (changed.length === 0) continue;
    if (hasSpellings(spec) && !isLocked) {
      await spellings.lock();
      isLocked = true;
    }
    const rows = rivalsOf(scope, model).select("id", name, ...(model.deletedAt ? [model.deletedAt] : []));
    const holders = await spellings.find(
      // Only these columns are read from them.
      rows as Rows,
      field,
      changed.map(({ value }) => value),
    );
    const claimed = new Set<string>();
    for (const { place, value, old, id } of changed) {
      const key = comparisonKey(spec, value);
      spellings.add(field, value);
      if (refusals[place] || (old !== null && comparisonKey(spec, old) === key)) continue;
      const holder = holders.get(key)?.find((row) => row.id !== id);
      if (holder || claimed.has(key)) refusals[place] = await refusal(scope, model, fields, [name, message], holder);
      else claimed.add(key);
    }
  }
  return refusals;
}

async function refusal(
  scope: Scope,
  model: Model,
  fields: Fields,
  [name, message]: [string, string],
  holder?: Row,
): Promise<ConflictError> {
  const isDeleted =
    holder &&
    (holder[model.deletedAt ?? ""] ||
      (parentOf(model) && !(await alive(scope, model, rowsOf(scope, model)).where("id", holder.id).exists())));
  return isDeleted
    ? new ConflictError(undefined, { fields: { [name]: [await heldByDeleted(scope, model, fields, holder.id)] } })
    : new ConflictError("A record with these values already exists.", { fields: { [name]: [message] } });
}

/** Says that a deleted row has a value, and offers only what the actor can do about it. */
export async function heldByDeleted(scope: Scope, model: Model, fields: Fields, id: number): Promise<string> {
  const { actor } = scope;
  const offers = (action: string): boolean | undefined =>
    actor.hasRoute && ["", "api."].some((start) => actor.hasRoute?.(`${start}${model.display?.name}.${action}`));
  const canRestore =
    offers("restore") !== false &&
    accessOf(model).delete !== "nobody" &&
    (holds(scope.actor, model, "write") || holds(scope.actor, model, "moderate")) &&
    (await matching(scope, model, fields, { deleted: true }).where("id", id).exists());
  const canPurge =
    offers("purge") &&
    mayPurge(scope.actor, model) &&
    model.deletedAt &&
    (await visibleRows(scope, model).onlyTrashed().where("id", id).exists());
  if (canRestore && canPurge)
    return "A deleted record has this. Restore that one, purge it for good, or enter something else.";
  if (canRestore) return "A deleted record has this. Restore that one, or enter something else.";
  if (canPurge) return "A deleted record has this. Purge that one for good, or enter something else.";
  return "A deleted record has this. Enter something else.";
}
