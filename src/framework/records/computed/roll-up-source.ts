import { UsageError } from "#framework/errors";
import { type FieldSpec, fieldsOf, isNumeric, type RollUp } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { anonymousActor } from "../access/actor.ts";
import { targetOf } from "../parts.ts";
import { type RecordParts, type Rows, rowsOf } from "../service/scope.ts";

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
  const asked = where ? namesIn(parts, source, where) : [];
  const needed = [sum, by, ...asked].map((each) => fieldsOf(source)[each ?? ""]?.spec?.restricted?.read).find(Boolean);
  if (needed && !spec.restricted?.read)
    refuse("would give away a private field", `Give it .restricted({ read: "${needed}" }).`);
  return source;
}

/** The words that `where` adds to a query's SQL, among which are the columns that it reads. */
function namesIn({ db }: RecordParts, source: Model, where: NonNullable<RollUp["where"]>): string[] {
  // A column keeps its opening quote until the two are compared, which tells it from a keyword.
  const wordsOf = (rows: Rows): Set<string> => new Set(rows.toSql().text.match(/["`]?\w+/g));
  const all: Rows = rowsOf({ db, actor: anonymousActor({ id: 0 }, new Set()) }, source).select("id");
  return Array.from(wordsOf(all.where(where)).difference(wordsOf(all)), (word) => word.replace(/\W/, ""));
}
