import { createImports, createSequences } from "./migrations.ts";
import { PendingImport, Sequence } from "./models.ts";

export { PendingImport, Sequence };

/** What records keep beside an app's own tables. */
export const recordTables = { models: [Sequence, PendingImport], migrations: [createSequences, createImports] };
