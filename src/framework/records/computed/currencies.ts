import { ConflictError, type FieldErrors, ValidationError } from "#framework/errors";
import {
  currencyOf,
  type FieldSpec,
  type Fields,
  fieldOfType,
  fieldsOf,
  placesOf,
  type Row,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { mayWriteField } from "../access/field-rights.ts";
import { targetOf } from "../parts.ts";
import { alive, appCurrencyOf, lockedIf, rowsOf, type Scope, say } from "../service/scope.ts";

/** Whether an amount must have no more places than its currency. Those of the first two releases may. */
const followsCurrency = (model: Model, { money }: FieldSpec): boolean =>
  money?.places === "currency" || (money !== undefined && accessOf(model).isDeclared);

/**
 * Refuses the amounts among `changes` that have more places than their currency. When the currency changes, that is
 * asked of all the record's amounts.
 */
export function checkPlaces(scope: Scope, model: Model, fields: Fields, changes: Values, before: Values = {}): void {
  const [record, appCurrency] = [{ ...before, ...changes }, appCurrencyOf(scope)];
  const errors: FieldErrors = {};
  function check(path: string, spec: FieldSpec, value: unknown, stored: readonly unknown[]): void {
    if (!spec.input || typeof value !== "string" || !followsCurrency(model, spec)) return;
    const currency = currencyOf(spec, record, appCurrency);
    const count = placesOf(spec, currency);
    if (!/[1-9]/.test(value.split(".")[1]?.slice(count) ?? "")) return;
    if (stored.includes(value) && currency === currencyOf(spec, before, appCurrency)) return;
    // Only a change of the currency comes here for an amount that the actor has no control for.
    if (!mayWriteField(scope.actor, spec) && !(path in changes)) {
      errors[spec.money?.currency ?? "_"] = ["The record's amounts have more decimal places than this currency."];
      return;
    }
    const message =
      count === 0
        ? "Enter a whole amount, since :currency has no decimal places."
        : "Use at most :count decimal places.";
    errors[path] = [say(scope, message, { count, currency: currency ?? "" })];
  }
  for (const [name, spec] of specsOf(fields)) {
    check(name, spec, record[name], [before[name]]);
    for (const [own, inLine] of specsOf(spec.fields ?? {}).filter(([, { money }]) => money)) {
      const [amounts = [], stored = []] = [record, before].map((each) => linesIn(each, name).map((line) => line[own]));
      for (const [place, value] of amounts.entries()) check(`${name}.${place}.${own}`, inLine, value, stored);
    }
  }
  if (Object.keys(errors).length > 0) throw new ValidationError(errors);
}

const linesIn = (record: Values, name: string): Values[] => Object(record[name] ?? []);

/** The currency of the row that a `from` leads to. With `lock`, it can't change until the transaction ends. */
export async function currencyAbove(
  scope: Scope,
  model: Model,
  from: FieldSpec | undefined,
  { id, lock }: { id: unknown; lock: boolean },
): Promise<unknown> {
  const target = from && targetOf(model, from);
  const [column] = (target && fieldOfType(fieldsOf(target), "currency")) ?? [];
  if (!target || !column || typeof id !== "number") return undefined;
  return (await lockedIf(rowsOf(scope, target).where("id", id), lock).pluck(column))[0];
}

/** The currencies that a record takes from other rows. It can't move to a row in another, or state another, since its amounts would change their meaning. */
export async function takenCurrencies(
  scope: Scope,
  model: Model,
  fields: Fields,
  record: Values,
  before: Values = {},
): Promise<Values> {
  const taken: Values = {};
  for (const [name, { from }] of specsOf(fields)) {
    if (from === undefined) continue;
    const theirs = await currencyAbove(scope, model, fields[from]?.spec, { id: record[from], lock: true });
    const stated = record[name];
    const own = before[name] ?? theirs ?? stated ?? appCurrencyOf(scope);
    if (theirs && theirs !== own) {
      const values = { theirs: String(theirs), ours: String(own) };
      throw new ValidationError({
        [from]: [say(scope, "This is in :theirs, and the amounts here are in :ours.", values)],
      });
    }
    if (stated && stated !== own) {
      const values = { stated: String(stated), own: String(own) };
      throw new ValidationError({ [name]: [say(scope, "This was given in :stated, and must be in :own.", values)] });
    }
    taken[name] = own;
  }
  return taken;
}

/** Refuses a change of a record's currency while live rows have taken it. */
export async function refuseIfCurrencyTaken(scope: Scope, model: Model, before: Row, changes: Values): Promise<void> {
  const [name = ""] = fieldOfType(fieldsOf(model), "currency") ?? [];
  if (changes[name] === undefined || changes[name] === before[name]) return;
  for (const other of scope.models) {
    const fields = fieldsOf(other);
    for (const [own, { from = "" }] of specsOf(fields)) {
      const leading = fields[from]?.spec;
      if (!leading || targetOf(other, leading) !== model) continue;
      if (
        await alive(scope, other, rowsOf(scope, other)).where(from, before.id).where(own, "!=", changes[name]).exists()
      ) {
        const values = { many: say(scope, other.display?.many ?? other.table), currency: String(before[name]) };
        throw new ConflictError(undefined, {
          fields: { [name]: [say(scope, "This can't change while other records are in :currency (:many).", values)] },
        });
      }
    }
  }
}
