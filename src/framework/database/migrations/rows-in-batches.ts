import type { Database } from "../database.ts";
import { type Sql, sql } from "../sql.ts";

const BATCH_SIZE = 200;

/** For a migration's `run` step: the rows of a select that has `id` and ends in its `where` clause, in the order of their ids. @internal */
export async function* rowsInBatches<Row extends { id: number }>(db: Database, select: Sql): AsyncGenerator<Row> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const batch = sql`${select} and id > ${after} order by id limit ${sql.raw(String(BATCH_SIZE))}`;
    const rows: Row[] = await db.query<Row>(batch, { batched: true });
    yield* rows;
    after = rows[BATCH_SIZE - 1]?.id;
  }
}
