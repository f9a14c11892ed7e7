import { currentCaller, HeavyWork } from "#framework/fairness";
import type { Rows, Scope } from "./scope.ts";

/** Sorting or grouping more rows than this keeps the database busy for long enough that others notice. */
export const LARGE_READ_ROWS = 20_000;

const reading = new HeavyWork({ atOnce: 3, maxWaiting: 20 });

/**
 * Runs `read`, which goes through all of `rows`. If those are many, a request first waits for its workspace's turn,
 * since a few such reads at once would take the database's processors from everyone else.
 */
export async function readInTurn<T>({ db }: Scope, rows: Rows, read: () => Promise<T>): Promise<T> {
  // A transaction must not wait, since the read ahead of it may need its locks or its connection.
  const mayWait = currentCaller()?.client !== undefined && db.transactionDepth === 0;
  const isLarge = mayWait && (await rows.countUpTo(LARGE_READ_ROWS + 1)) > LARGE_READ_ROWS;
  return isLarge ? reading.run(read) : read();
}
