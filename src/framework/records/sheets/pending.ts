import type { Database } from "#framework/database";
import { Repository, type RowOf } from "#framework/orm";
import { excerptOf, type Sheet, type SheetQuestion, textOf } from "#framework/sheets/internal";
import { PendingImport } from "../tables/models.ts";
import type { Progress } from "./counts.ts";
import type { RecordSheet } from "./record-sheet.ts";

const SAMPLE_ROWS = 5;

/** A file is pruned after a day, so an import is offered for a little less. */
export const KEPT_SECONDS = 23 * 3600;

/** How a file was read. `sample` has its first rows, each with a cell for each of the `columns`. */
export type Preview = Pick<Sheet, "columns" | "ignored" | "tab" | "count"> & {
  sample: { row: number; cells: string[] }[];
  /** The whole header, as it is written. */
  headings?: string[];
  isOwnExport?: boolean;
};

/** Its progress is that of the check until the import begins, and then of that. What is optional, an earlier release didn't store. */
export interface Details extends Progress {
  /** What its sender called the file. */
  name: string;
  /** Where the file and its errors are. */
  folder: string;
  path: string;
  fixed: Record<string, number>;
  /** The file is read with these to the end, whatever its sender chooses in the meantime. */
  reader: { locale: string; time_zone: string };
  appCurrency: string | undefined;
  formats: Record<string, string>;
  /** The names of the routes that a message may offer, since a job has no request to ask. */
  routes?: string[];
  /** The column that finds a row's record, or `none`. */
  match?: string;
  questions?: readonly SheetQuestion[];
  preview?: Preview;
  problem?: string;
  /** What a failed one was doing, and can go on with. */
  stoppedIn?: "checking" | "importing";
}

/** A file on its way in. */
export type Pending = Omit<RowOf<typeof PendingImport>, "details"> & { details: Details };

export const isRunning = ({ state }: Pending): boolean => state === "checking" || state === "importing";

/** Whether its counts and notes are those of the check or of the import. */
export const stageOf = ({ state, details }: Pending): "checking" | "importing" =>
  /^check/.test(state === "failed" ? (details.stoppedIn ?? "") : state) ? "checking" : "importing";

export async function previewOf(sheet: RecordSheet): Promise<Preview> {
  const { columns, ignored, tab, count, isOwnExport } = sheet;
  const sample: Preview["sample"] = [];
  for await (const { number, values } of sheet.rows()) {
    const cells = columns.map(({ name }) => excerptOf(values[name]));
    if (sample.push({ row: number, cells }) === SAMPLE_ROWS) break;
  }
  return { columns, ignored, tab, count, sample, isOwnExport, headings: sheet.headings.map(textOf) };
}

export async function forgetOldImports(db: Database): Promise<void> {
  const all = new Repository(db, PendingImport).query();
  await all.where("created_at", "<", db.clock.after(-2 * KEPT_SECONDS)).delete();
}
