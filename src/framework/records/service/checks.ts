import { User } from "#framework/accounts";
import { type FieldErrors, ForbiddenError, ValidationError } from "#framework/errors";
import { CHOOSE_A_FILE, type Fields, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { fieldsFor } from "../access/field-rights.ts";
import { isReadOnly, visibleRows } from "../access/visible-rows.ts";
import { idsIn, referringIn, targetOf } from "../parts.ts";
import { choosable } from "./names.ts";
import { lockedIf, lockParents, type Rows, rowsOf, type Scope, withDeleted } from "./scope.ts";

const MAX_DEPTH = 1000;

export const readOnlyShare = (): ForbiddenError => new ForbiddenError("This is shared with you for reading only.");

/** A service's own rule. It runs before references are locked, or two that each lock one for a write would deadlock. */
export type Rule = () => void | Promise<void>;

/**
 * Refuses values that refer to what the actor can't choose, that close a circle, or that lack a file. What they refer
 * to is locked against deletion until the transaction ends. A reference that `before` has already is let be.
 */
export async function checkValues(
  scope: Scope,
  model: Model,
  fields: Fields,
  values: Values,
  before?: Row,
  rule?: Rule,
): Promise<void> {
  checkFiles(
    fieldsFor(scope.actor, fields),
    values,
    before,
    await referenceErrors(scope, model, fields, values, before, !rule),
  );
  if (!rule) return;
  await rule();
  await checkReferences(scope, model, fields, values, { before, lock: true });
}

/** The part of `checkValues` that is about references. */
export async function checkReferences(
  scope: Scope,
  model: Model,
  fields: Fields,
  values: Values,
  { before, lock }: { before?: Row; lock: boolean },
): Promise<void> {
  const errors = await referenceErrors(scope, model, fields, values, before, lock);
  if (Object.keys(errors).length > 0) throw new ValidationError(errors);
}

async function referenceErrors(
  scope: Scope,
  model: Model,
  fields: Fields,
  values: Values,
  before: Row | undefined,
  lock: boolean,
): Promise<FieldErrors> {
  const errors: FieldErrors = {};
  for (const field of referringIn(fields)) {
    const target = targetOf(model, field.spec);
    const old = new Set(idsIn(before, field).map(([, id]) => id));
    const fresh = idsIn(values, field).filter(([, id]) => !old.has(id));
    if (!target || fresh.length === 0) continue;
    const offered = field.spec.type === "parent" ? visibleRows(scope, target) : choosable(scope, target);
    const ids = fresh.map(([, id]) => id);
    if (lock) await lockParents(scope, target, ids);
    const found = new Set(await lockedIf(offered.whereIn("id", ids), lock && target !== User).pluck("id"));
    for (const [path, id] of fresh) {
      if (!found.has(id))
        errors[path] = [target === User ? "Choose a member of this workspace." : "Choose one that exists."];
      else if (field.spec.type === "parent" && (await isReadOnly(scope, target, id))) throw readOnlyShare();
      else if (before && target === model && field.spec.column) {
        const problem = await circleFrom(
          lockedIf(withDeleted(rowsOf(scope, model), model), lock),
          field.name,
          id,
          before.id,
        );
        if (problem) errors[path] = [problem];
      }
    }
  }
  return errors;
}

/** Refuses values that lack a file, together with any `errors` that were found before. */
export function checkFiles(fields: Fields, values: Values, before?: Row, errors: FieldErrors = {}): void {
  for (const [name, { upload, blank, input }] of specsOf(fields)) {
    const file = values[name] === undefined ? before?.[name] : values[name];
    // A row from before the field may be without one.
    if (upload && input && blank === undefined && !file && !(before && values[name] === undefined))
      errors[name] = [CHOOSE_A_FILE];
  }
  if (Object.keys(errors).length > 0) throw new ValidationError(errors);
}

// Each step is locked, so two changes at once can't each close half of a circle.
async function circleFrom(rows: Rows, key: string, start: number, own: number): Promise<string | undefined> {
  let id: unknown = start;
  for (let depth = 0; typeof id === "number"; depth++) {
    if (id === own) return "This would make it part of itself. Choose one that isn't under it.";
    if (depth === MAX_DEPTH) return "This is over 1,000 levels deep.";
    [id] = await rows.where("id", id).pluck(key);
  }
  return undefined;
}
