import { type Sql, sql } from "#framework/database";
import { decimal } from "#framework/decimal";
import { ConflictError, ValidationError } from "#framework/errors";
import { type Fields, inCurrency, type Values } from "#framework/fields/internal";
import { aggregate, type Model } from "#framework/orm";
import { fieldsFor } from "../access/field-rights.ts";
import { partOf } from "../parts.ts";
import { zoneOf } from "../service/defaults.ts";
import { appCurrencyOf, loose, type Rows, rowsOf, type Scope, say, withDeleted } from "../service/scope.ts";
import { type PeriodColumn, periodColumn } from "./period-column.ts";
import { type Dimension, planOf, type SummaryPlan, type SummaryQuery, type Summed } from "./summary-query.ts";

/** The most groups that a summary may have. */
const MAX_GROUPS = 5000;

/** A group's value: a status, a row's id, or a period such as `2031-05`. It is `null` for the rows that have none. */
export type GroupKey = string | number | boolean | null;

/** The figures of some records. Amounts in different currencies are in different groups. */
export interface Group {
  key: GroupKey;
  /** With `split`, its value of that. */
  split?: GroupKey;
  /** Where the amounts take it from a field. */
  currency?: string;
  /** Of records, also where their lines are added up. */
  count: number;
  /** By the name in the query. A sum of whole numbers is a number, and any other is exact text. */
  sums: Record<string, string | number>;
}

/** Counts and sums the rows that a list has. The groups are in no order. */
export function summarise(
  scope: Scope,
  model: Model,
  fields: Fields,
  listed: Rows,
  query: SummaryQuery,
): { plan: SummaryPlan; groups(): Promise<Group[]>; totals(): Promise<Group[]> } {
  const plan = planOf(model, fieldsFor(scope.actor, fields), query, (text, values) => say(scope, text, values));
  const part = plan.lines && partOf(model, plan.lines);
  // Otherwise by their ids, since a service's own conditions may bring a join, or name a column that lines have too.
  let rows: Rows =
    (!part && listed.unordered()) || withDeleted(rowsOf(scope, model), model).whereIn("id", listed.select("id"));
  if (part) {
    const on = [`${part.model.table}.${part.key}`, `${model.table}.id`] as const;
    const isGroupedByLines = plan.dimensions.some(({ within }) => within);
    // The joined columns are only ever named as text.
    rows = rows[isGroupedByLines ? "join" : "leftJoin"](loose(part.model), on) as Rows;
  }
  const counting = new Counting(scope, model, rows, plan);
  return { plan, groups: () => counting.by(plan.dimensions), totals: () => counting.by([]) };
}

class Counting {
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #rows: Rows;
  readonly #plan: SummaryPlan;

  constructor(scope: Scope, model: Model, rows: Rows, plan: SummaryPlan) {
    this.#scope = scope;
    this.#model = model;
    this.#rows = rows;
    this.#plan = plan;
  }

  async by(dimensions: readonly Dimension[], attempts = 3): Promise<Group[]> {
    const { sums, lines, currency } = this.#plan;
    const periods = await Array.fromAsync(dimensions, (each) => this.#periodsOf(each));
    const keys: (string | Sql)[] = [
      ...dimensions.map((each, place) => periods[place]?.sql ?? this.#columnOf(each).join(".")),
      ...(currency ? [`${this.#model.table}.${currency}`] : []),
    ];
    const selected = this.#rows.select({
      ...Object.fromEntries(keys.map((key, place) => [`key${place}`, key])),
      records: aggregate.count(`${this.#model.table}.id`, { distinct: lines !== undefined }),
      ...Object.fromEntries(sums.map((each, place) => [`sum${place}`, aggregate.sum(this.#columnOf(each).join("."))])),
    });
    // By its place, since an engine doesn't see that two expressions are one if each has its own bound values.
    const grouping = keys.map((key, place) => (typeof key === "string" ? key : sql.raw(String(place + 1))));
    const found: Values[] = await selected
      .groupBy(...grouping)
      .limit(MAX_GROUPS + 1)
      .get();
    if (found.length > MAX_GROUPS) throw this.#tooMany();

    const groups = found.filter(({ records }) => records !== 0).map((row) => this.#groupOf(row, periods));
    if (groups.every((group) => group !== undefined)) return groups;
    // A row has just been put in a period that had none.
    if (attempts > 1) return this.by(dimensions, attempts - 1);
    throw new ConflictError("The records are changing just now. Try again.");
  }

  #groupOf(row: Values, periods: readonly (PeriodColumn | undefined)[]): Group | undefined {
    const keys = periods.map((period, place) => {
      // The ORM has read it as its column's type.
      const value = row[`key${place}`] as GroupKey;
      return period && value !== null ? period.keyOf(Number(value)) : value;
    });
    if (keys.includes(undefined)) return undefined;
    const currency = this.#plan.currency && String(row[`key${periods.length}`]);
    const sumOf = ({ spec }: Summed, place: number): string | number => {
      const exact = decimal(String(row[`sum${place}`] ?? 0)).round(spec.column?.spec.scale ?? 0, "half-up");
      return spec.type === "integer"
        ? Number(exact)
        : String(inCurrency(spec, exact, currency ?? appCurrencyOf(this.#scope)));
    };
    return {
      key: keys[0] ?? null,
      ...(keys.length > 1 && { split: keys[1] ?? null }),
      ...(currency && { currency }),
      count: Number(row.records),
      sums: Object.fromEntries(this.#plan.sums.map((each, place) => [each.path, sumOf(each, place)])),
    };
  }

  #columnOf({ name, within }: Summed): [table: string, column: string] {
    return [(within?.part?.() ?? this.#model).table, name];
  }

  async #periodsOf(dimension: Dimension): Promise<PeriodColumn | undefined> {
    const { unit, spec } = dimension;
    if (!unit) return undefined;
    const timeZone = spec.type === "datetime" ? await zoneOf(this.#scope) : undefined;
    const periods = await periodColumn(this.#rows, sql.id(...this.#columnOf(dimension)), {
      unit,
      timeZone,
      maxPeriods: MAX_GROUPS,
    });
    if (!periods) throw this.#tooMany();
    return periods;
  }

  #tooMany(): ValidationError {
    const message = "There are over :count groups. Narrow the list, or choose a longer period.";
    return new ValidationError({ by: [say(this.#scope, message, { count: MAX_GROUPS })] });
  }
}
