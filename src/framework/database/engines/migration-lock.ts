import { setTimeout } from "node:timers/promises";
import { UnavailableError } from "#framework/errors";
import type { Sql } from "../sql.ts";
import type { Queryable } from "./engine.ts";

const WAIT_SECONDS = 60;

/** Holds one connection, waits for `tryLock` to succeed on it, runs `task`, and ends with the `unlock` statement. */
export function withMigrationLock<T>(
  db: Queryable,
  tryLock: () => Promise<boolean>,
  task: () => Promise<T>,
  unlock: Sql,
): Promise<T> {
  return db.withConnection(async () => {
    const deadline = performance.now() + WAIT_SECONDS * 1000;
    while (!(await tryLock())) {
      if (performance.now() > deadline) {
        throw new UnavailableError(
          `Another process has been migrating for over ${WAIT_SECONDS} seconds. Let it finish.\nIf it was killed, the server is still running its last statement. Wait for that, and try again.`,
        );
      }
      await setTimeout(50);
    }
    try {
      return await task();
    } finally {
      await db.execute(unlock).catch((error) => {
        // A lost connection has taken its lock with it.
        if (!(error instanceof UnavailableError)) throw error;
      });
    }
  });
}
