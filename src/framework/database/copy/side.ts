import type { Database } from "../database.ts";
import type { Transfer } from "../engines/transfer.ts";
import { sql } from "../sql.ts";

/** The source or the target of a copy. */
export interface Side {
  db: Database;
  transfer: Transfer;
}

export const sideOf = async (db: Database): Promise<Side> => ({ db, transfer: await db.dialect.transfer(db) });

export async function executeAll({ db }: Side, statements: readonly string[]): Promise<void> {
  for (const text of statements) await db.execute({ text, params: [] });
}

/** Runs `task` with the database as it is at one moment. It keeps no writer waiting. */
export const reading = <T>(side: Side, task: () => Promise<T>): Promise<T> =>
  side.db.withConnection(async () => {
    await executeAll(side, side.transfer.beginReading);
    try {
      return await task();
    } finally {
      // It fails only on a lost connection, which has ended the transaction.
      await side.db.execute(sql`rollback`).catch(() => {});
    }
  });
