import { decimal } from "#framework/decimal";
import { ConflictError } from "#framework/errors";
import {
  currencyOf,
  type Fields,
  fieldsOf,
  inCurrency,
  type RollUp,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import { aggregate, type Model } from "#framework/orm";
import { alive, appCurrencyOf, type Rows, rowsOf, type Scope, say } from "../service/scope.ts";
import { sourceOf } from "./roll-up-source.ts";

// A roll-up is checked once, and not with each write.
const knownSources = new WeakMap<RollUp, Model>();

/** What a record's roll-ups come to now. One with no id has nothing under it yet. */
export async function rollUpTotals(scope: Scope, model: Model, fields: Fields, record: Values): Promise<Values> {
  const totals: Values = {};
  for (const [name, spec] of specsOf(fields)) {
    const { rollUp } = spec;
    if (!rollUp) continue;
    const currency = currencyOf(spec, record, appCurrencyOf(scope));
    const source = knownSources.get(rollUp) ?? sourceOf(scope, model, [name, spec]);
    knownSources.set(rollUp, source);
    const total = record.id ? await totalOf(scope, source, rollUp, { id: record.id, currency }) : 0;
    const exact = decimal(total).round(spec.column?.spec.scale ?? 0, "half-up");
    totals[name] = spec.type === "integer" ? Number(exact) : inCurrency(spec, exact, currency);
  }
  return totals;
}

async function totalOf(
  scope: Scope,
  source: Model,
  { by, sum, where }: RollUp,
  { id, currency }: { id: unknown; currency: string | undefined },
): Promise<string | number> {
  const all = rowsOf(scope, source).where(by, id);
  const live: Rows = fieldsOf(source)[by]?.spec.type === "parent" ? all : alive(scope, source, all);
  const rows = where ? live.where(where) : live;
  if (sum === undefined) return rows.count();
  const { money } = fieldsOf(source)[sum]?.spec ?? {};
  const total = { total: aggregate.sum(sum) };
  const byCurrency: Values[] = await (money?.currency
    ? rows.select({ currency: money.currency, ...total }).groupBy(money.currency)
    : rows.select(total)
  ).get();
  const found = byCurrency.filter((each) => each.total !== null);
  const other = money?.currency && found.find((each) => each.currency !== currency);
  if (other) {
    const many = say(scope, source.display?.many ?? source.table);
    throw new ConflictError(":many in :theirs can't be added up in :ours.", {
      values: { many, theirs: String(other.currency), ours: currency ?? "" },
    });
  }
  return String(found[0]?.total ?? 0);
}
