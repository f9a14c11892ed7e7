import { currentCaller, HeavyWork } from "#framework/fairness";
import type { Model } from "#framework/orm";
import { isIndexedSort } from "./indexes.ts";
import type { Rows, Scope } from "./scope.ts";

/** Sorting more rows than this with no index takes the database over a tenth of a second. */
export const LARGE_SORT_ROWS = 20_000;

const sorting = new HeavyWork({ atOnce: 3, maxWaiting: 20 });

/**
 * Runs `read`, which sorts `rows`. A request's large sort waits for its workspace's turn, since a few at once would
 * take the database's processors from everyone else.
 */
export async function sortInTurn<T>(
  { db }: Scope,
  { model, rows, sort }: { model: Model; rows: Rows; sort: string | undefined },
  read: () => Promise<T>,
): Promise<T> {
  // A transaction must not wait, since the sort ahead of it may need its locks or its connection.
  const mayWait = currentCaller()?.client !== undefined && db.transactionDepth === 0;
  if (!mayWait || isIndexedSort(model, sort ?? "id")) return read();
  const isLarge = (await rows.countUpTo(LARGE_SORT_ROWS + 1)) > LARGE_SORT_ROWS;
  return isLarge ? sorting.run(read) : read();
}
