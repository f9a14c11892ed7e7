import { type Database, Migrator, sql } from "#framework/database";
import type { TestDatabase } from "../test-database.ts";
import { snapshotOfMysql } from "./mysql.ts";
import { snapshotOfPostgres } from "./postgres.ts";
import type { Snapshot } from "./snapshot.ts";
import { snapshotOfSqlite } from "./sqlite.ts";

const TAKE_SNAPSHOT = { sqlite: snapshotOfSqlite, mysql: snapshotOfMysql, postgres: snapshotOfPostgres };

/** By `keyOf`. A key with no snapshot stands for migrations whose result can't be copied. */
const snapshots = new Map<string, Snapshot | undefined>();
const functionIds = new Map<unknown, number>();

/** Creates `database` and migrates it, or copies what the same migrations made earlier in this process. */
export async function migrateOnce(database: TestDatabase, migrator: Migrator): Promise<void> {
  // A stand-in may do anything, and the test's settings may have moved the app to another database.
  const isUsual = migrator.constructor === Migrator && migrator.db.settings.database === database.name;
  const key = isUsual ? keyOf(database, migrator) : undefined;
  const snapshot = key && snapshots.get(key);
  if (snapshot) {
    await snapshot(database);
    // As after migrating, the app has a connection open, or has failed to start.
    await migrator.db.execute(sql`select 1`);
    return;
  }
  await database.create();
  const applied = await migrator.migrate();
  if (!key || snapshots.has(key) || applied.length === 0) return;
  const takeSnapshot = TAKE_SNAPSHOT[migrator.db.settings.driver];
  snapshots.set(key, (await hasSeededRows(migrator.db)) ? undefined : await takeSnapshot(database, migrator));
}

/** All that decides what migrating an empty database leaves in it. */
function keyOf({ serverUrl }: TestDatabase, migrator: Migrator): string {
  const { settings, clock } = migrator.db;
  // Two functions with the same text may close over different values, so code is compared by identity.
  const migrations = migrator.fingerprints().map(({ code, ...rest }) => ({ ...rest, code: code && idOf(code) }));
  return JSON.stringify([serverUrl, settings.schema, clock.now(), migrations]);
}

function idOf(code: unknown): number | undefined {
  if (!functionIds.has(code)) functionIds.set(code, functionIds.size);
  return functionIds.get(code);
}

// Such rows may be random, or encrypted with a key that only this app has, so each app must seed its own.
async function hasSeededRows(db: Database): Promise<boolean> {
  for (const { name } of await (await db.dialect.schema(db)).tables()) {
    if (name !== "migrations" && (await db.query(sql`select 1 from ${sql.id(name)} limit 1`)).length > 0) return true;
  }
  return false;
}
