import type { Migrator } from "#framework/database";
import type { TestDatabase } from "../test-database.ts";

/** Creates `target` as a copy of a migrated database. */
export type Snapshot = (target: TestDatabase) => Promise<void>;

/** Takes a snapshot of `source`, which `migrator` has just migrated. Gives nothing if a copy would differ from it. */
export type TakeSnapshot = (source: TestDatabase, migrator: Migrator) => Promise<Snapshot | undefined>;
