import { sql } from "../../sql.ts";
import type { Hazard, Queryable } from "../engine.ts";

const MEGABYTE = 2 ** 20;
const ROOMY_LOG_BYTES = 1024 * MEGABYTE;

/**
 * When MariaDB's redo log is full, writers wait for a checkpoint in a loop that doesn't sleep (`log_t::checkpoint_margin`).
 * On one core they can starve the threads that would write it. The first release with that loop isn't known, and nor is
 * one that fixes it, so every MariaDB gets the warning.
 */
export async function findHazards(db: Queryable): Promise<Hazard[]> {
  // Unlike `select @@name`, this doesn't fail on a server that lacks one of the variables.
  const rows = await db.query(
    sql`show global variables where variable_name in ('version', 'thread_pool_size', 'innodb_log_file_size')`,
  );
  const settings = Object.fromEntries(rows.map((row) => [String(row.Variable_name), String(row.Value)]));
  const { version = "" } = settings;
  const logBytes = Number(settings.innodb_log_file_size);
  // Unless it is configured, the pool's size is the number of cores that the server may use.
  const hasOneCore = settings.thread_pool_size === "1";
  if (!/mariadb/i.test(version) || !hasOneCore || logBytes >= ROOMY_LOG_BYTES) return [];
  return [
    {
      problem:
        `MariaDB ${version.split("-")[0]} seems to have one core, and its redo log is ${Math.floor(logBytes / MEGABYTE)} MB. ` +
        "Heavy writes that fill the log can hang such a server, as seen in 10.11.18, 10.11.19 and 11.8.10.",
      fix: "Set innodb_log_file_size to 1G or more. See docs/queries.md.",
    },
  ];
}
