import { rmSync } from "node:fs";
import { type Database, sql } from "#framework/database";
import { connectTo, TestDatabase } from "../test-database.ts";
import type { TakeSnapshot } from "./snapshot.ts";

/** Migrates a second database as a template, since PostgreSQL won't clone one that is in use. It stays on the server. */
export const snapshotOfPostgres: TakeSnapshot = async (source, migrator) => {
  const { settings, clock } = migrator.db;
  if (await hasOwnSettings(migrator.db)) return undefined;
  const template = new TestDatabase(source.serverUrl);
  // Nothing disposes of a template, so its scratch folder goes now.
  rmSync(template.directory, { recursive: true });
  await template.create();
  try {
    await using db = connectTo({ ...settings, database: template.name, replica: undefined }, clock);
    await migrator.on(db).migrate();
  } catch {
    // The same migrations have just passed, so they need something that only the app's connection has, such as its key.
    await template[Symbol.asyncDispose]();
    return undefined;
  }
  return (target) => target.create(`template ${template.name}`);
};

// A clone doesn't get what `alter database` or `grant on database` gave its template.
async function hasOwnSettings(db: Database): Promise<boolean> {
  const found = await db.query(sql`
    select 1 from pg_database where datname = current_database()
    and (datacl is not null or oid in (select setdatabase from pg_db_role_setting))`);
  return found.length > 0;
}
