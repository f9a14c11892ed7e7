import type { SchemaDialect } from "../engines/engine.ts";
import { dataLossesOf } from "./data-loss.ts";
import { type Migration, recordSteps } from "./migration.ts";

/** A pending migration that is applied only when someone runs `migrate`. @internal */
export interface Hold {
  readonly name: string;
  /** What it would lose, such as `every row of notes`. With none, it is held because it is still being written. */
  readonly losses: readonly string[];
  /** The pending migrations after it, which wait too. */
  readonly later: readonly string[];
}

/** Judges a migration just before its turn, when the schema is as that migration will find it. */
export type HoldCheck = (migration: Migration, later: readonly string[]) => Promise<Hold | undefined>;

/** The check for one run of migrations that nobody asked for. A database is new if it has had no migration yet. */
export async function holdCheck(schema: SchemaDialect, { isNew }: { isNew: boolean }): Promise<HoldCheck> {
  // All that a new database can lose is in tables that something else made.
  const foreignTables = new Set(isNew ? (await schema.tables()).map(({ name }) => name.toLowerCase()) : []);
  return async ({ name, up, draft }, later) => {
    const steps = recordSteps(name, up);
    for (const step of steps) {
      if (step.kind === "renameTable" && foreignTables.has(step.table.toLowerCase())) {
        foreignTables.add(step.to.toLowerCase());
      }
    }
    const losses = (await dataLossesOf(steps, schema))
      .filter(({ tables }) => !isNew || tables.some((table) => foreignTables.has(table)))
      .map(({ description }) => description);
    const isBlank = steps.length === 0;
    // A draft or a blank may have been committed long ago, and that must not stop a new database.
    const isUnfinished = isNew ? isBlank && later.length === 0 : isBlank || draft;
    return losses.length > 0 || isUnfinished ? { name, losses, later } : undefined;
  };
}
