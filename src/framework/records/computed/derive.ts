import { ValidationError } from "#framework/errors";
import {
  computedValues,
  type FieldSpec,
  type Fields,
  hasFormulas,
  isDerived,
  isFrozen,
  type Row,
  setPlaces,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { allAsStored, isSameValue } from "../compare.ts";
import { appCurrencyOf, type Scope, say } from "../service/scope.ts";
import { checkPlaces, refuseIfCurrencyTaken, takenCurrencies } from "./currencies.ts";
import { rollUpTotals } from "./roll-up-totals.ts";

interface Options {
  /** The record as it is stored, which is locked. A new one has none. */
  before?: Row | undefined;
  /** Whether the rows under it may have changed. */
  rollsUp?: boolean;
  /** Whether a frozen record's blank fields get their values. */
  fillsBlanks?: boolean;
}

/** Adds to a record's `changes` all that follows from them: a currency that it takes, its roll-ups and its computed fields. */
export async function deriveValues(
  scope: Scope,
  model: Model,
  fields: Fields,
  changes: Values,
  { before, rollsUp = false, fillsBlanks }: Options = {},
): Promise<void> {
  const [specs, appCurrency] = [specsOf(fields), appCurrencyOf(scope)];
  const whole = (): Values => ({ ...before, ...changes });
  for (const [name, spec] of specs) if (isDerived(spec)) delete changes[name];
  if (specs.some(([name, { from }]) => from && (!before || from in changes || name in changes)))
    Object.assign(changes, await takenCurrencies(scope, model, fields, whole(), before));
  if (before) await refuseIfCurrencyTaken(scope, model, before, changes);
  checkPlaces(scope, model, fields, changes, before);

  const isStale = ([name, { rollUp, money }]: [string, FieldSpec]): boolean =>
    rollUp !== undefined && (rollsUp || (before?.[name] ?? null) === null || isChanged(money?.currency ?? ""));
  const isChanged = (name: string): boolean => {
    const spec = fields[name]?.spec;
    return (
      name in changes && (spec ? !isSameValue(spec, changes[name], before?.[name]) : changes[name] !== before?.[name])
    );
  };
  if (specs.some(isStale)) Object.assign(changes, await rollUpTotals(scope, model, fields, whole()));
  // A formula sees 19.00 for a typed 19, as it will when the record is next read.
  if (hasFormulas(fields)) Object.assign(changes, allAsStored(fields, changes));
  setPlaces(fields, changes, appCurrency, whole());

  if (hasFormulas(fields)) {
    const isKept = before !== undefined && isFrozen(fields, before) && isFrozen(fields, whole());
    const keeping = isKept ? { changed: Object.keys(changes).filter(isChanged), fillsBlanks } : undefined;
    Object.assign(changes, computedValues(fields, whole(), appCurrency, keeping));
  }
  refuseTooLarge(scope, fields, changes);
}

// What was typed has passed its field's rule, and what is made of it hasn't.
function refuseTooLarge(scope: Scope, fields: Fields, values: Values): void {
  for (const [name, spec] of specsOf(fields)) {
    const value = values[name];
    if (spec.fields && Array.isArray(value)) for (const line of value) refuseTooLarge(scope, spec.fields, line);
    if (!isDerived(spec) || value === null || value === undefined || fits(spec, value)) continue;
    const message = spec.column?.spec.length ? '":field" would be too long.' : '":field" would be too large.';
    throw new ValidationError({ _: [say(scope, message, { field: say(scope, spec.label) })] });
  }
}

function fits({ column }: FieldSpec, value: unknown): boolean {
  const { type, length = Infinity, precision = 0, scale = 0 } = column?.spec ?? {};
  if (type === "integer") return Number.isSafeInteger(value);
  if (type === "decimal") return String(value).replace(/^-?0*|\..*/g, "").length <= precision - scale;
  return typeof value !== "string" || value.length <= length;
}
