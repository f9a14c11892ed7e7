import { type Fields, plainText } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { type Column, emptyState, select, table } from "#framework/ui";
import { type Content, html } from "#framework/view";
import type { Group } from "./summarise.ts";
import type { LabelledGroup, Summary } from "./summary.ts";
import {
  type Dimension,
  dimensionsOf,
  MAX_SUMS,
  type SummaryQuery,
  type Summed,
  summablesOf,
} from "./summary-query.ts";

const ROWS_ON_A_PAGE = 500;
const UNIT_LABELS = { day: ":name (day)", week: ":name (week)", month: ":name (month)", year: ":name (year)" };

/** What a summary calls a field. */
export function labelIn(t: Translator, { spec, within, unit }: Dimension): string {
  const name = within ? `${t.message(within.label)}: ${t.message(spec.label)}` : t.message(spec.label);
  return unit ? t.message(UNIT_LABELS[unit], { name }) : name;
}

/** Such as "Total by Customer". */
export function summaryTitle(t: Translator, model: Model, { plan }: Summary): string {
  const [[by], many] = [plan.dimensions, t.message(model.display?.many ?? model.table)];
  const what =
    plan.sums.length > 0 ? `${many}: ${plan.sums.map(({ spec }) => t.message(spec.label)).join(", ")}` : many;
  return by ? t.message(":what by :by", { what, by: labelIn(t, { ...by, within: undefined }) }) : what;
}

/** One of a group's sums, as the reader writes it. */
export const sumText = (
  { t, appCurrency }: Request,
  { path, spec }: Summed,
  { sums, currency = appCurrency }: Group,
): string => plainText(spec, sums[path], { t, currency });

/** A row for each group, and beneath them the totals. */
export function summaryTable(request: Request, { groups, totals, plan }: Summary, caption: string): Content {
  const { t } = request;
  const [by, split] = plan.dimensions;
  const figures = (label: string, text: (group: Group) => string): Column<LabelledGroup> => ({
    label,
    kind: "number",
    cell: text,
    footer: by && totals.map(text),
  });
  const columns: (Column<LabelledGroup> | undefined | "")[] = [
    by && { label: labelIn(t, by), cell: ({ label }) => label, footer: totals.map(() => t.message("Total")) },
    split && { label: labelIn(t, split), cell: ({ splitLabel }) => splitLabel },
    plan.currency && {
      label: t.message("Currency"),
      cell: ({ currency }) => currency,
      footer: by && totals.map(({ currency }) => currency),
    },
    figures(t.message("Count"), ({ count }) => t.number(count)),
    ...plan.sums.map((summed) => figures(labelIn(t, summed), (group) => sumText(request, summed, group))),
  ];
  const empty = emptyState(t.message("Nothing matches"), t.message("Try other words or filters."));
  return [
    table(request, {
      caption,
      rows: groups.slice(0, ROWS_ON_A_PAGE),
      columns: columns.filter((each) => !!each),
      empty,
    }),
    groups.length > ROWS_ON_A_PAGE &&
      html`<p class="meta">${t.message("These are the first :count groups. The totals and the export have them all.", { count: ROWS_ON_A_PAGE })}</p>`,
  ];
}

/** The controls that choose what is grouped and added up. `fields` are those that the reader may read. */
export function summaryControls(
  request: Request,
  model: Model,
  fields: Fields,
  { by, split, sum = "" }: SummaryQuery,
): Content {
  const { t } = request;
  const groupings = dimensionsOf(model, fields).map((each) => [each.path, labelIn(t, each)] as const);
  const summables = summablesOf(fields);
  const together = (some: readonly Summed[]): [string, string] => [
    some.map(({ path }) => path).join(),
    some.map((each, place) => labelIn(t, place === 0 ? each : { ...each, within: undefined })).join(", "),
  ];
  // A trial balance is two amounts of the lines side by side.
  const amounts = Map.groupBy(
    summables.filter(({ spec }) => spec.money),
    ({ spec, within }) => `${within?.label} ${spec.money?.currency}`,
  );
  const chosen = sum.split(",").flatMap((path) => summables.filter((each) => each.path === path));
  const sums = new Map(
    [...summables.map((each) => [each]), ...amounts.values(), chosen]
      .filter(({ length }) => length > 0 && length <= MAX_SUMS)
      .map(together),
  );
  const nothing = ["", t.message("Nothing")] as const;
  return [
    select(request, { name: "by", label: t.message("Group by"), value: by, choices: [nothing, ...groupings] }),
    select(request, { name: "split", label: t.message("Split by"), value: split, choices: [nothing, ...groupings] }),
    sums.size > 0 &&
      select(request, { name: "sum", label: t.message("Add up"), value: sum, choices: [nothing, ...sums] }),
  ];
}
