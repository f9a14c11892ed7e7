import { createBulkRuns, createHistory, createImports, createSequences } from "./migrations.ts";
import { BulkRun, HistoryRow, PendingImport, Sequence } from "./models.ts";

export { HistoryRow, PendingImport, Sequence };

/** What records keep beside an app's own tables. */
export const recordTables = {
  models: [Sequence, PendingImport, HistoryRow, BulkRun],
  migrations: [createSequences, createImports, createHistory, createBulkRuns],
};
