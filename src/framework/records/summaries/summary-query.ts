import { z } from "zod";
import { column } from "#framework/database";
import { ValidationError } from "#framework/errors";
import { type FieldSpec, type Fields, isNumeric, specsOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import type { PeriodUnit } from "#framework/time";
import type { Schema } from "#framework/validation";
import type { ListQuery } from "../list-query.ts";

/** A list's filters, and how to count and sum its rows. */
export interface SummaryQuery extends ListQuery {
  /** What to group by: `status`, `customer_id`, `due:month` or `lines.product_id`. Without it, all rows are one group. */
  by?: string | undefined;
  /** What to divide each group by, in the same way. */
  split?: string | undefined;
  /** Up to six numbers or amounts to add up, with commas between them: `total,paid` or `lines.quantity`. */
  sum?: string | undefined;
}

/** A field of the record, or of each of its lines. */
export interface Summed {
  /** As a query names it. */
  path: string;
  name: string;
  spec: FieldSpec;
  /** The `lines` field that it is in. */
  within?: FieldSpec;
}

/** What rows are grouped by. A date has a `unit`. */
export interface Dimension extends Summed {
  unit?: PeriodUnit;
}

export const MAX_SUMS = 6;
const UNITS: readonly PeriodUnit[] = ["month", "day", "week", "year"];
const CREATED: FieldSpec = {
  type: "datetime",
  label: "Created",
  column: column.datetime(),
  output: z.iso.datetime(),
  show: String,
};

const storedFields = (fields: Fields): Summed[] =>
  specsOf(fields).flatMap(([name, spec]): Summed[] => {
    if (!spec.fields) return spec.column && !spec.column.behaviour.encrypted ? [{ path: name, name, spec }] : [];
    return storedFields(spec.fields).map((inner) => ({ ...inner, path: `${name}.${inner.name}`, within: spec }));
  });

/** All that a model's rows can be grouped by. */
export function dimensionsOf(model: Model, fields: Fields): Dimension[] {
  const created = model.timestamps ? [{ path: "created_at", name: "created_at", spec: CREATED }] : [];
  return [...storedFields(fields), ...created].flatMap((field): Dimension[] => {
    if (/^date(time)?$/.test(field.spec.type))
      return UNITS.map((unit) => ({ ...field, path: `${field.path}:${unit}`, unit }));
    return /^(status|enum|boolean|currency|reference|member|parent)$/.test(field.spec.type) ? [field] : [];
  });
}

/** All that can be added up. */
export const summablesOf = (fields: Fields): Summed[] => storedFields(fields).filter(({ spec }) => isNumeric(spec));

/** A summary's fields. Those that are in lines are in the one list `lines`. */
export interface SummaryPlan {
  dimensions: Dimension[];
  sums: Summed[];
  lines: FieldSpec | undefined;
  /** The record's field that has the currency of the amounts, if they have one. */
  currency: string | undefined;
}

/** `fields` are those that the actor may read, so a hidden one is refused like one that doesn't exist. */
export function planOf(
  model: Model,
  fields: Fields,
  { by, split, sum = "" }: SummaryQuery,
  say: (text: string, values?: Record<string, string | number>) => string,
): SummaryPlan {
  const refuse = (param: string, text: string, values?: Record<string, string | number>): never => {
    throw new ValidationError({ [param]: [say(text, values)] });
  };
  function among<T extends Summed>(known: readonly T[], param: string, path: string): T {
    const choices = known.map((each) => each.path).join(", ");
    const found = known.find((each) => each.path === path || each.path === `${path}:day`);
    return found ?? refuse(param, choices ? "Choose one of: :choices." : "Choose one that exists.", { choices });
  }
  const groupings = Object.entries({ by, split }).filter((pair): pair is [string, string] => Boolean(pair[1]));
  const dimensions = groupings.map(([param, path]) => among(dimensionsOf(model, fields), param, path));
  const paths = [...new Set(sum.split(",").map((each) => each.trim()))].filter(Boolean);
  if (paths.length > MAX_SUMS) refuse("sum", "Choose at most :count.", { count: MAX_SUMS });
  const sums = paths.map((path) => among(summablesOf(fields), "sum", path));
  if (split && !by) refuse("by", "Choose one that exists.");

  const [lines, otherLines] = new Set([...dimensions, ...sums].flatMap(({ within }) => within ?? []));
  // Each of a record's lines would count its record's amount again.
  if (otherLines || (lines && sums.some(({ within }) => !within)))
    refuse("sum", "With a field of the lines, add up only fields of those lines.");
  const [currency, otherCurrency] = new Set(
    sums.flatMap(({ spec }) => (spec.money ? (spec.money.currency ?? "") : [])),
  );
  if (otherCurrency !== undefined)
    refuse("sum", "These amounts may be in different currencies. Add them up one at a time.");
  return { dimensions, sums, lines, currency: currency || undefined };
}

/** The schema of a summary's address: the list's, and the three names above. */
export function summarySchema(list: Schema<ListQuery>, more: z.ZodRawShape = {}): Schema<SummaryQuery> {
  const named = (what: string) => z.string().max(400).optional().describe(what);
  const {
    sort: _sort,
    page: _page,
    per_page: _perPage,
    format: _format,
    ...filters
  }: z.ZodRawShape = Object(list).shape;
  return z.object({
    ...filters,
    by: named(
      "A status, an enum or a reference, or a date and :day, :week, :month or :year. A line's is lines.<field>.",
    ),
    split: named("The same, to divide each group by."),
    sum: named("Numbers or amounts to add up, with commas between them."),
    ...more,
  });
}
