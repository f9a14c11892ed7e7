import { sum } from "#framework/decimal";
import type { Request } from "#framework/http";
import type { Translator } from "#framework/i18n";
import { type PeriodUnit, periodOf, toPlainDate } from "#framework/time";
import { type ChartSeries, seriesChart } from "#framework/ui";
import type { Html } from "#framework/view";
import type { GroupKey } from "./summarise.ts";
import { type LabelledGroup, periodLabel, type Summary } from "./summary.ts";
import type { Summed } from "./summary-query.ts";

const MAX_PERIODS = 24;
const MAX_OTHERS = 6;
const MAX_SERIES = 6;
const MAX_CURRENCIES = 4;

type Figure = (group: LabelledGroup) => string | number;

/** One place on a chart's axis, with its groups. */
interface Point {
  label: string;
  groups: readonly LabelledGroup[];
}

const figureOf =
  (summed: Summed | undefined): Figure =>
  (group) =>
    summed ? (group.sums[summed.path] ?? 0) : group.count;

/** A chart for each of the commonest currencies, since amounts in two can't share an axis. It has the latest periods, or the largest other groups. */
export function summaryCharts(request: Request, summary: Summary, title: string): Html[] {
  const { t } = request;
  const [[by], [first]] = [summary.plan.dimensions, summary.plan.sums];
  if (!by) return [];
  const byCurrency = [...Map.groupBy(summary.groups, ({ currency }) => currency)];
  byCurrency.sort(([, one], [, other]) => sum(other, "count").compare(sum(one, "count")));

  return byCurrency.slice(0, MAX_CURRENCIES).map(([currency, groups]) => {
    const byKey = Map.groupBy(groups, ({ key }) => key);
    const points: Point[] = by.unit
      ? latestPeriods(request, by.unit, [...byKey.keys()]).map(({ key, label }) => ({
          label,
          groups: byKey.get(key) ?? [],
        }))
      : largest(byKey, figureOf(first), MAX_OTHERS).map(([, own]) => ({ label: own[0]?.label ?? "", groups: own }));
    const series = partsOf(t, summary, groups).map(({ label, figure }): ChartSeries => {
      const places = placesIn(groups, figure);
      return { label, values: points.map((point) => sum(point.groups, figure).round(places, "half-up")) };
    });
    const isCut =
      points.filter((point) => point.groups.length > 0).length <
      byKey.size - Number(Boolean(by.unit) && byKey.has(null));
    const cut = isCut && t.message(by.unit ? "the latest :count" : "the largest :count", { count: points.length });
    return seriesChart(request, {
      title: [title, currency, cut].filter(Boolean).join(" · "),
      labels: points.map(({ label }) => label),
      series,
      format: first?.spec.money && {
        style: "currency",
        currency: currency ?? request.appCurrency,
        maximumFractionDigits: 20,
      },
    });
  });
}

/** What a chart of these groups has a series for: each value of `split`, or else each sum that is of the first's kind. */
function partsOf(
  t: Translator,
  { groups: all, plan }: Summary,
  groups: LabelledGroup[],
): { label: string; figure: Figure }[] {
  const [[, split], [first]] = [plan.dimensions, plan.sums];
  if (!split) {
    const sums = first ? plan.sums.filter(({ spec }) => spec.type === first.spec.type) : [undefined];
    return sums.map((summed) => ({ label: t.message(summed?.spec.label ?? "Count"), figure: figureOf(summed) }));
  }
  // Where all the values fit, each has one colour in every chart.
  const everywhere = Map.groupBy(all, (group) => group.split);
  const values = everywhere.size <= MAX_SERIES ? everywhere : Map.groupBy(groups, (group) => group.split);
  const named = new Map(largest(values, figureOf(first), values.size > MAX_SERIES ? MAX_SERIES - 1 : MAX_SERIES));
  const partOf = (label: string, has: (value: GroupKey | undefined) => boolean): { label: string; figure: Figure } => ({
    label,
    figure: (group) => (has(group.split) ? figureOf(first)(group) : 0),
  });
  return [
    ...Array.from(named, ([key, [group]]) => partOf(group?.splitLabel ?? "", (value) => value === key)),
    ...(values.size > named.size ? [partOf(t.message("Others"), (value) => !named.has(value))] : []),
  ];
}

const placesIn = (groups: readonly LabelledGroup[], figure: Figure): number =>
  groups.reduce((most, group) => Math.max(most, String(figure(group)).split(".")[1]?.length ?? 0), 0);

/** Those whose figures are furthest from zero, in the order that they were in. */
function largest<Key>(byKey: Map<Key, LabelledGroup[]>, figure: Figure, count: number): [Key, LabelledGroup[]][] {
  const sizes = Array.from(byKey, ([key, groups]) => ({
    key,
    size: Math.abs(groups.reduce((total, each) => total + Number(figure(each)), 0)),
  }));
  const kept = new Set(
    sizes
      .sort((a, b) => b.size - a.size)
      .slice(0, count)
      .map(({ key }) => key),
  );
  return [...byKey].filter(([key]) => kept.has(key));
}

/** Those with no rows too, so that the gaps show. */
function latestPeriods(
  { t }: Request,
  unit: PeriodUnit,
  keys: readonly GroupKey[],
): { key: GroupKey; label: string }[] {
  const known = keys.filter((key) => typeof key === "string").sort();
  const [earliest, latest] = [known[0], known.at(-1)];
  const points: { key: string; label: string }[] = [];
  let period = latest === undefined ? undefined : periodOf(dayIn(latest), unit);
  for (
    ;
    period && earliest && period.key >= earliest && points.length < MAX_PERIODS;
    period = periodOf(period.first.subtract({ days: 1 }), unit)
  )
    points.unshift({ key: period.key, label: periodLabel(t, unit, period.key) });
  return points;
}

/** A day in the period that has this key. The 4th of January is always in the first week. */
function dayIn(key: string): string {
  const [year, week] = key.split("-W");
  if (!week) return `${key}-01-01`.slice(0, 10);
  return toPlainDate(`${year}-01-04`)
    .add({ weeks: Number(week) - 1 })
    .toString();
}
