import { ConflictError } from "#framework/errors";
import {
  type FieldSpec,
  type Fields,
  isDerived,
  Links,
  type Row,
  titleColumn,
  titleOf,
  type Values,
} from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { type Cells, cellOf, choiceIn, importedIn, isAsExported, tidyCell } from "./cells.ts";
import { isConverted, isToTheSecond } from "./converted.ts";
import type { ExportMark } from "./export-mark.ts";
import { isUntouched, type MarkedRow } from "./marked-row.ts";

/** How a row differs from its record, by the names of its columns. */
export interface Edits {
  /** What a person has changed. */
  edited: string[];
  /** What a person has changed, and an import doesn't set. */
  ignored: string[];
  /** What a spreadsheet has changed by itself. */
  converted: string[];
  /** What has changed in the record since the row was exported. */
  outdated: string[];
}

/** Compares a row with `now`, the cells that its record has today, and with what the record had when it was exported. */
export function editsOf(
  fields: Fields,
  row: MarkedRow,
  record: Row,
  { now, mark, t }: { now: Cells; mark: ExportMark | undefined; t: Translator },
): Edits {
  const edits: Edits = { edited: [], ignored: [], converted: [], outdated: [] };
  for (const [name, spec] of importedIn(fields)) {
    const [cell, stored] = [row.values[name], now[name] ?? ""];
    if (cell === undefined) continue;
    if (mark?.isOutdated(name, spec, record, stored)) edits.outdated.push(name);
    // Such a cell stays, even if its name is ambiguous, or of a row that has gone.
    if (isAsExported(cell, spec, stored, record[name]) || mark?.wrote(name, spec, cell)) continue;
    if ((mark && isUntouched(mark, name, spec, row)) || isBySpreadsheet(spec, cell, stored, row.isText(name)))
      edits.converted.push(name);
    else if (spec.input) edits.edited.push(name);
    else if (cell !== "") edits.ignored.push(name);
  }
  for (const [name, written = ""] of Object.entries(row.ignored)) {
    const [spec, stored] = [fields[name]?.spec, now[name] ?? ""];
    const cell = spec?.choices ? choiceIn(spec, written, t) : written;
    const isSame =
      isAsExported(cell, spec, stored, record[name]) || isToTheSecond(cell, stored) || isConverted(cell, stored, false);
    if (!isSame && !mark?.wrote(name, spec, cell)) edits.ignored.push(name);
  }
  return edits;
}

function isBySpreadsheet({ type, column }: FieldSpec, cell: string, stored: string, isText: boolean): boolean {
  if (type === "datetime") return isToTheSecond(cell, stored);
  return !/^(date|boolean)$/.test(column?.spec.type ?? "") && isConverted(cell, stored, isText);
}

/** The columns in which a new row has what its record won't: a later status and its number, a file, or another total. */
export const ignoredInNew = (fields: Fields, row: MarkedRow, record: Values, t: Translator): string[] =>
  Object.entries({ ...row.values, ...row.ignored }).flatMap(([name, cell = ""]) => {
    const spec = fields[name]?.spec;
    if (spec?.numbering?.on) return cell ? name : [];
    if (!(name in row.ignored)) return [];
    if (spec && isDerived(spec))
      return cell && tidyCell(spec, cell) !== tidyCell(spec, cellOf(spec, record[name], new Links())) ? name : [];
    if (spec?.moves) return cell && choiceIn(spec, cell, t) !== record[name] ? name : [];
    return (spec?.upload && cell) || (name === "total" && Number(cell)) ? name : [];
  });

/** The refusal of a row that was edited in the file, while its record was edited here. */
export function bothChanged(
  model: Model,
  fields: Fields,
  record: Row,
  outdated: readonly string[],
  t: Translator,
): ConflictError {
  const labels = outdated.map((name) => t.message(fields[name]?.spec.label ?? name));
  return new ConflictError(
    '":title" has changed since the export (:fields), and so has this row. Export it again, and make your change there.',
    { values: { title: titleOf(model, record), fields: labels.join(", ") } },
  );
}

/** Refuses a row that has nothing but an id in common with its record, as one from another system would. */
export function refuseStranger(
  model: Model,
  fields: Fields,
  record: Row,
  differing: readonly string[],
  { isExported }: { isExported: boolean },
): void {
  const title = titleColumn(model) ?? "";
  // A title that is itself the unique value may be renamed in our own export.
  const isUnique = (name: string): boolean => fields[name]?.spec.unique === true && (name !== title || !isExported);
  if (differing.includes(title) && differing.some(isUnique))
    throw new ConflictError(
      'The id :id is that of ":title", and this row looks like another record. Add ?match=id to change it anyway, or match by another column.',
      { values: { id: String(record.id), title: titleOf(model, record) } },
    );
}
