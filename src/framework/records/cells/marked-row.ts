import type { FieldSpec, Fields } from "#framework/fields/internal";
import { type CellRow, idIn, importedIn } from "./cells.ts";
import { ExportMark } from "./export-mark.ts";

/** A row with what its mark and the import's `match` say about it. */
export interface MarkedRow extends CellRow {
  readonly exported: ExportMark | undefined;
  /** Whether it was exported from another workspace or installation, whose ids mean nothing here. */
  readonly isFromElsewhere: boolean;
  /** Its mark, if it is from this workspace's export, still has its id, and is matched by that. */
  readonly own: ExportMark | undefined;
  /** The columns that may find its record, the first that does so deciding. */
  readonly keys: readonly (readonly [name: string, spec: FieldSpec | undefined])[];
}

/**
 * Gives the function that marks a row. `match` is `id`, `none` or a unique field. Without it a row goes by its id, and
 * then by any unique value that is typed. `origin` is that of this workspace's exports.
 */
export function rowMarker(
  fields: Fields,
  match: string | undefined,
  origin: string | undefined,
): (row: CellRow) => MarkedRow {
  const byId = ["id", undefined] as const;
  const unique = importedIn(fields).filter(([name, spec]) => spec.unique && (match ? name === match : spec.input));
  return (row) => {
    const exported = ExportMark.read(row.mark);
    const isFromElsewhere = exported !== undefined && exported.origin !== origin && match !== "id";
    const own =
      exported && exported.origin === origin && exported.isOfRecord(idIn(row.values.id)) ? exported : undefined;
    // A cell that is as it was exported stands for the record that had it then, whoever has it now.
    const edited = unique.filter(([name, spec]) => !own || !isUntouched(own, name, spec, row));
    const usesId = match ? match === "id" || edited.length < unique.length : !isFromElsewhere;
    return {
      ...row,
      exported,
      isFromElsewhere,
      own: usesId ? own : undefined,
      keys: usesId ? [byId, ...edited] : edited,
    };
  };
}

/** Whether a cell is as its export wrote it, or as a spreadsheet has saved that. */
export function isUntouched(mark: ExportMark, name: string, spec: FieldSpec | undefined, row: CellRow): boolean {
  const cell = row.values[name];
  return cell !== undefined && (mark.wrote(name, spec, cell) || (!row.isText(name) && mark.wroteAsText(name, cell)));
}

/** Whether every cell that an import reads is as its export wrote it. */
export const isWhollyUntouched = (mark: ExportMark, fields: Fields, row: CellRow): boolean =>
  importedIn(fields).every(([name, spec]) => row.values[name] === undefined || isUntouched(mark, name, spec, row));
