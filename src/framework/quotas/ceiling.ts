import type { Database } from "#framework/database";
import { aggregate, type Model, type TenantRef, TenantRepository } from "#framework/orm";
import { Sequence } from "#framework/records/tables";

type Counted = Model<string, true, { id: number }>;

/** The rows are counted again once so many have been added. */
const RECOUNT_ROWS = 1000;

/**
 * At least as many rows as a workspace has of a model, without counting them all: a stored count of those up to some
 * id, deleted ones included, plus those after it. Call it under the limit's lock. `added` is a row that the caller
 * wrote before it had the lock, which the stored count may have missed.
 */
export async function ceilingOf(
  db: Database,
  tenant: TenantRef,
  model: Model,
  added: number | undefined,
): Promise<number> {
  // The caller has seen that its key counts up.
  const live = new TenantRepository(db, model as Counted).forTenant(tenant).query();
  const rows = model.deletedAt ? live.withTrashed() : live;
  const counters = new TenantRepository(db, Sequence).forTenant(tenant).query();
  const names = [`#rows of ${model.table}`, `#rows of ${model.table} up to`];
  const stored = await counters.whereIn("name", names).get();
  const [count, upTo] = names.map((name) => stored.find((each) => each.name === name)?.last);
  if (count !== undefined && upTo !== undefined && (added === undefined || added > upTo)) {
    let newer = 0;
    // Apart, since the list's index has the live rows in order of id.
    for (const some of model.deletedAt ? [live, live.onlyTrashed()] : [live])
      newer += await some.where("id", ">", upTo).countUpTo(RECOUNT_ROWS);
    if (newer < RECOUNT_ROWS) return count + newer;
  }
  const { total = 0, newest } =
    (await rows.select({ total: aggregate.count(), newest: aggregate.max("id") }).first()) ?? {};
  const values = [total, newest ?? 0].map((last, place) => ({ name: String(names[place]), last }));
  await counters.upsert(values, { by: ["name"], update: ["last"] });
  return total;
}
