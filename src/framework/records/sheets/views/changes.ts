import type { Fields } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Translator } from "#framework/i18n";
import { badge, pagination, table } from "#framework/ui";
import { type Content, html } from "#framework/view";
import { readerOf } from "../../access/actor.ts";
import { isHiddenField } from "../../access/field-rights.ts";
import type { RecordReport } from "../../cells/outcome.ts";
import { aroundDifference } from "../../compare.ts";
import type { BatchNotes } from "../batch-log.ts";
import { labelOf, typeOf } from "../columns.ts";

export const REPORTS_ON_A_PAGE = 50;
const SHOWN_CHARACTERS = 120;

type Change = RecordReport["changes"][number];

/** A cell in the standard form of its type, as the reader would write it. */
export function shownCell(t: Translator, fields: Fields, name: string, cell: string): string {
  const [type, choices = {}] = [typeOf(fields, name), fields[name]?.spec.choices];
  if (cell === "") return "";
  if (type === "date") return t.date(cell);
  if (type === "datetime") return t.dateTime(new Date(cell));
  if (type === "boolean") return t.message(cell === "true" ? "Yes" : "No");
  return Object.hasOwn(choices, cell) ? t.message(choices[cell] ?? cell) : cell;
}

/** One page of the stored records that an import would change, or would leave although their rows differ. */
export function changedRecords(
  request: Request,
  fields: Fields,
  reports: BatchNotes["reports"],
  { page, total }: { page: number; total: number },
): Content {
  if (total === 0) return undefined;
  const { t } = request;
  const caption = t.message("Changes to existing records");
  type Line = BatchNotes["reports"][number] & { change?: Change };
  const lines = reports.flatMap((report): Line[] => [
    ...(report.isOutdated ? [report] : []),
    // The reader may have lost a field since the file was checked.
    ...report.changes
      .filter(({ name }) => !isHiddenField(readerOf(request), fields, name))
      .map((change) => ({ ...report, change })),
  ]);
  const value = (change: Change, side: "from" | "to"): string =>
    aroundDifference(
      shownCell(t, fields, change.name, change[side]),
      change[side === "to" ? "from" : "to"],
      SHOWN_CHARACTERS,
    ) || t.message("(empty)");
  const unsaved = { ignored: t.message("Ignored"), converted: t.message("Ignored: a spreadsheet has reformatted it") };
  const outcome = ({ change }: Line): Content =>
    change
      ? html`${value(change, "to")} ${change.unsaved && badge(unsaved[change.unsaved], "warning")}`
      : html`<span class="muted">${t.message("Skipped: the record has changed since the export")}</span>`;
  const columns = [
    { label: t.message("Row"), cell: ({ row }: Line) => row },
    { label: t.message("Record"), cell: ({ title }: Line) => title },
    { label: t.message("Field"), cell: ({ change }: Line) => change && labelOf(fields, change.name, t) },
    { label: t.message("Old value"), cell: ({ change }: Line) => change && value(change, "from") },
    { label: t.message("New value"), cell: outcome },
  ];
  return html`<section class="related">
    <div class="related-header"><h2>${caption}</h2></div>
    ${table(request, { caption, rows: lines, columns })}
    ${pagination(request, { page, lastPage: Math.ceil(total / REPORTS_ON_A_PAGE) })}
  </section>`;
}
