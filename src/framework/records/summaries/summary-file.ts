import type { Translator } from "#framework/i18n";
import type { Group } from "./summarise.ts";
import type { LabelledGroup, Summary } from "./summary.ts";
import { labelIn } from "./summary-views.ts";

type Cell = string | { number: string };

/** A summary as a spreadsheet's rows, with the totals last. A period is its key, which sorts. */
export function summarySheet(t: Translator, { groups, totals, plan }: Summary): { headings: string[]; rows: Cell[][] } {
  const { dimensions, sums, currency } = plan;
  const figuresOf = (group: Group): Cell[] => [
    ...(currency ? [group.currency ?? ""] : []),
    { number: String(group.count) },
    ...sums.map(({ path }) => ({ number: String(group.sums[path]) })),
  ];
  const namesOf = ({ key, label, split, splitLabel }: LabelledGroup): Cell[] =>
    dimensions.map(({ unit }, place) => String((unit ? [key, split][place] : null) ?? [label, splitLabel][place]));
  const total = dimensions.map((_, place) => (place === 0 ? t.message("Total") : ""));
  return {
    headings: [
      ...dimensions.map((each) => labelIn(t, each)),
      ...(currency ? [t.message("Currency")] : []),
      t.message("Count"),
      ...sums.map((each) => labelIn(t, each)),
    ],
    rows: [
      ...groups.map((group) => [...namesOf(group), ...figuresOf(group)]),
      ...(dimensions.length > 0 ? totals : []).map((group) => [...total, ...figuresOf(group)]),
    ],
  };
}
