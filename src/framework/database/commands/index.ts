import type { CommandContext } from "./context.ts";
import { dbCopy } from "./db-copy.ts";
import { dbCreate } from "./db-create.ts";
import { dbDiff } from "./db-diff.ts";
import { dbExplain } from "./db-explain.ts";
import { migrate } from "./migrate.ts";
import { migrateRollback } from "./migrate-rollback.ts";
import { migrateStatus } from "./migrate-status.ts";

/** `migrate` and the other commands that work on the schema. */
export const databaseCommands = (context: CommandContext) =>
  [
    migrate(context),
    migrateRollback(context),
    migrateStatus(context),

    dbCopy(context),
    dbCreate(context),
    dbDiff(context),
    dbExplain(context),
  ] as const;
