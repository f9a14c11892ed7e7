import { decimal } from "#framework/decimal";
import { ConflictError, UsageError } from "#framework/errors";
import {
  currencyOf,
  type FieldSpec,
  type Fields,
  fieldsOf,
  inCurrency,
  isNumeric,
  type RollUp,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import { aggregate, type Model } from "#framework/orm";
import { anonymousActor } from "../access/actor.ts";
import { targetOf } from "../parts.ts";
import { alive, appCurrencyOf, type RecordParts, type Rows, rowsOf, type Scope, say } from "../service/scope.ts";

/** The words of a query. A column's has its opening quote, which tells it from a keyword. */
const wordsOf = (rows: Rows): Set<string> => new Set(rows.toSql().text.match(/["`]?\w+/g));

/** The model whose rows a roll-up of `model` counts. It throws for a roll-up that could never be right. */
export function sourceOf(parts: RecordParts, model: Model, [name, spec]: [string, FieldSpec]): Model {
  const { from = "", by = "", sum, where } = spec.rollUp ?? {};
  const refuse = (problem: string, fix: string): never => {
    throw new UsageError("BAD_FIELD", `The roll-up "${model.table}.${name}" ${problem}.`, fix);
  };
  const source = parts.models.find(({ table, display }) => table === from && display?.fields);
  if (!source)
    return refuse(`is from "${from}"`, "Name the table of a feature's records. Lines add up in a computed field.");
  const [key, summed] = [by, sum ?? ""].map((each) => fieldsOf(source)[each]?.spec);
  if (!key || !/^(parent|reference)$/.test(key.type) || targetOf(source, key) !== model)
    refuse(`goes by "${by}"`, `Name the parent or reference field of "${from}" that leads to "${model.table}".`);
  if (sum !== undefined && !(summed && isNumeric(summed)))
    refuse(`adds up "${sum}"`, `Name a number or an amount of "${from}".`);
  const [type, scale] = [summed?.type ?? "integer", summed?.column?.spec.scale ?? 0];
  if (spec.type !== type || (spec.column?.spec.scale ?? 0) < scale)
    refuse(
      "can't hold its total",
      `Make it a field.${type}${scale > 0 ? ", with the same places as what it adds up" : ""}.`,
    );
  if (spec.money?.currency && !summed?.money?.currency)
    refuse(
      `is in its record's currency, and "${from}.${sum}" is in APP_CURRENCY`,
      `Give "${from}" a field.currency({ from: "${by}" }), and name that in the amount's currency option.`,
    );
  const nobody = { ...parts, actor: anonymousActor({ id: 0 }, new Set(), "") };
  const all: Rows = rowsOf(nobody, source).select("id");
  const asked = where
    ? [...wordsOf(all.where(where)).difference(wordsOf(all))].map((word) => word.replace(/\W/, ""))
    : [];
  const needed = [sum, by, ...asked].map((each) => fieldsOf(source)[each ?? ""]?.spec?.restricted?.read).find(Boolean);
  if (needed && !spec.restricted?.read)
    refuse("would give away a private field", `Give it .restricted({ read: "${needed}" }).`);
  return source;
}

/** What a record's roll-ups come to now. One with no id has nothing under it yet. */
export async function rollUpTotals(scope: Scope, model: Model, fields: Fields, record: Values): Promise<Values> {
  const totals: Values = {};
  for (const [name, spec] of specsOf(fields)) {
    const { rollUp } = spec;
    if (!rollUp) continue;
    const currency = currencyOf(spec, record, appCurrencyOf(scope));
    const source = sourceOf(scope, model, [name, spec]);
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
