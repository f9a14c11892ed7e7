import { UsageError } from "#framework/errors";
import type { Queryable } from "../engines/engine.ts";
import { sql } from "../sql.ts";

/** The target of `db:copy` has this table until the copy is whole. It has a row from when the target is migrated. */
export const COPY_MARKER = "plainwire_unfinished_copy";

export const START_AGAIN = "Drop that database, or for SQLite delete its file, and run db:copy again.";

/** Keeps the app from being run on what a killed copy has left. */
export async function refuseUnfinishedCopy(db: Queryable, tables: readonly { name: string }[]): Promise<void> {
  if (!tables.some(({ name }) => name === COPY_MARKER)) return;
  if ((await db.query(sql`select 1 from ${sql.id(COPY_MARKER)}`)).length === 0) return;
  const problem = `The database "${db.settings.database}" is the target of a db:copy that hasn't finished.`;
  throw new UsageError("COPY_UNFINISHED", problem, `If the copy was killed: ${START_AGAIN}`);
}
