import { createBulkRuns, createDocumentTables, createHistory, createImports, createSequences } from "./migrations.ts";
import { BulkRun, FrozenCopy, HistoryRow, PendingImport, Sequence, WorkspaceProfile } from "./models.ts";

export { FrozenCopy, HistoryRow, PendingImport, Sequence };

/** What records keep beside an app's own tables. */
export const recordTables = {
  models: [Sequence, PendingImport, HistoryRow, BulkRun, WorkspaceProfile, FrozenCopy],
  migrations: [createSequences, createImports, createHistory, createBulkRuns, createDocumentTables],
};
