import { type Fields, plainText } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import type { PeriodUnit } from "#framework/time";
import { targetOf } from "../parts.ts";
import { readInTurn } from "../service/large-reads.ts";
import { namesByIds } from "../service/names.ts";
import type { Rows, Scope } from "../service/scope.ts";
import { type Group, type GroupKey, summarise } from "./summarise.ts";
import type { Dimension, SummaryPlan, SummaryQuery } from "./summary-query.ts";

/** A group, with its values as the reader would say them. */
export interface LabelledGroup extends Group {
  label: string;
  splitLabel?: string;
}

/** A list, counted and summed. */
export interface Summary {
  /** Periods from the earliest, choices in their field's order, and rows by name. Those with no value come last. */
  groups: LabelledGroup[];
  /** All the records together: one for each currency, and none if there are no records. */
  totals: Group[];
  /** @internal */
  plan: SummaryPlan;
}

/** A dimension's values for a reader. */
interface Labels {
  of(key: GroupKey): string;
  compare(one: GroupKey, other: GroupKey): number;
}

export async function summaryOf(
  scope: Scope,
  { model, fields }: { model: Model; fields: Fields },
  listed: Rows,
  query: SummaryQuery,
  t: Translator,
): Promise<Summary> {
  const { plan, ...count } = summarise(scope, model, fields, listed, query);
  // Totals alone cost little more than the count that would decide whether they must wait.
  const [found, totals] =
    plan.dimensions.length === 0
      ? [await count.groups()]
      : await readInTurn(scope, listed, async () => [await count.groups(), await count.totals()] as const);
  const [by, split] = await Array.fromAsync(plan.dimensions, (dimension, place) =>
    labelsOf(
      scope,
      model,
      dimension,
      found.map((group) => (place === 0 ? group.key : (group.split ?? null))),
      t,
    ),
  );
  const byCurrency = (one: Group, other: Group): number => (one.currency ?? "").localeCompare(other.currency ?? "");
  const groups = found
    .sort(
      (one, other) =>
        by?.compare(one.key, other.key) ||
        split?.compare(one.split ?? null, other.split ?? null) ||
        byCurrency(one, other),
    )
    .map((group) => ({
      ...group,
      label: by?.of(group.key) ?? t.message("All"),
      ...(split && { splitLabel: split.of(group.split ?? null) }),
    }));
  return { groups, totals: totals?.sort(byCurrency) ?? found, plan };
}

async function labelsOf(
  scope: Scope,
  model: Model,
  { spec, unit }: Dimension,
  keys: readonly GroupKey[],
  t: Translator,
): Promise<Labels> {
  const target = targetOf(model, spec);
  const named = target
    ? await namesByIds(
        scope,
        target,
        keys.filter((key) => typeof key === "number"),
      )
    : [];
  const names = new Map(named.map(({ id, name }) => [id, name]));
  const labels = new Map<GroupKey, string>([[null, t.message("(empty)")]]);
  for (const key of new Set(keys).difference(labels))
    labels.set(
      key,
      unit ? periodLabel(t, unit, String(key)) : plainText(spec, key, { t, nameOf: (id) => names.get(id) ?? `#${id}` }),
    );
  const of = (key: GroupKey): string => labels.get(key) ?? "";

  const [collator, choices] = [new Intl.Collator(t.locale, { numeric: true }), Object.keys(spec.choices ?? {})];
  function compare(one: GroupKey, other: GroupKey): number {
    if (one === null || other === null) return Number(one === null) - Number(other === null);
    const inOwnOrder = target
      ? collator.compare(of(one), of(other))
      : choices.indexOf(String(one)) - choices.indexOf(String(other));
    return inOwnOrder || Number(one > other) - Number(one < other);
  }
  return { of, compare };
}

/** A period's key for a reader, such as "May 2031". */
export function periodLabel(t: Translator, unit: PeriodUnit, key: string): string {
  if (unit === "day") return t.date(key);
  if (unit === "month")
    return new Date(key).toLocaleDateString(t.locale, { month: "short", year: "numeric", timeZone: "UTC" });
  const [year = "", week] = key.split("-W");
  return week ? t.message("Week :week, :year", { week: Number(week), year }) : year;
}
