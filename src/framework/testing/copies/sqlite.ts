import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "#framework/database";
import type { TakeSnapshot } from "./snapshot.ts";

/** Keeps the file's bytes in memory. */
export const snapshotOfSqlite: TakeSnapshot = async (source, { db }) => {
  // The open file can't be read directly: part of it is in the write-ahead log, and closing it would drop SQLite's locks.
  const path = join(source.directory, "snapshot.sqlite");
  await db.execute(sql`vacuum into ${path}`);
  const bytes = readFileSync(path);
  rmSync(path);
  return async (target) => writeFileSync(target.name, bytes);
};
