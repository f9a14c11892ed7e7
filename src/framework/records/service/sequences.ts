import { type Database, sql } from "#framework/database";
import type { Values } from "#framework/fields/internal";
import { type Model, type Query, TenantRepository } from "#framework/orm";
import { Sequence } from "../tables/models.ts";
import { rowsOf, type Scope, withDeleted } from "./scope.ts";

/** The numbers that the framework keeps for a workspace, by name. */
export const countersOf = ({ db, actor }: Scope): Query<typeof Sequence> =>
  new TenantRepository(db, Sequence).forTenant(Object(actor.tenant)).query();

/** Gives a counter, which starts at `first`. Others who ask for it wait until the transaction ends. */
export async function lockCounter(scope: Scope, name: string, first = 0): Promise<number> {
  const own = countersOf(scope).where("name", name).lock();
  const found = await own.first();
  if (found) return found.last;
  await countersOf(scope).upsert([{ name, last: first }], { by: ["name"], update: ["name"] });
  return (await own.firstOrFail()).last;
}

/** The name of the counter of a sequence field. */
export const counterName = (model: Model, column: string): string => `${model.table}.${column}`;

/**
 * Gives each row that has no number the next one, above `past` and all that the others have. Other saves wait until the
 * transaction ends, so no number is skipped.
 */
export async function giveNumbers(scope: Scope, model: Model, column: string, rows: Values[], past = 0): Promise<void> {
  const name = counterName(model, column);
  const counted = await lockCounter(scope, name);
  // Rows may have been numbered by a migration, or by hand.
  const highest = Number((await withDeleted(rowsOf(scope, model), model).max(column)) ?? 0);
  let last = Math.max(counted, highest, ...rows.map((row) => Number(row[column] ?? 0)));
  for (const row of rows.filter((each) => (each[column] ?? null) === null)) {
    last = Math.max(last, past) + 1;
    row[column] = last;
  }
  await countersOf(scope).where("name", name).update({ last });
}

/** For the migration that adds a sequence to a table: numbers each tenant's rows from 1, oldest first. */
export async function numberRows(db: Database, table: string, column: string): Promise<void> {
  const counts = new Map<unknown, number>();
  for (const { id, tenant_id } of await db.query(sql`select id, tenant_id from ${sql.id(table)} order by id`)) {
    const number = (counts.get(tenant_id) ?? 0) + 1;
    counts.set(tenant_id, number);
    await db.execute(sql`update ${sql.id(table)} set ${sql.id(column)} = ${number} where id = ${Number(id)}`);
  }
}
