import { sql } from "#framework/database";
import { hasIndexOn } from "../model/has-index-on.ts";
import { compare } from "./comparisons.ts";
import { Aggregate } from "./expressions.ts";
import { countRows, readRows } from "./reads.ts";
import { constrain, resolve, type State } from "./state.ts";

const EXACT_ROWS = 2000;
const TTL_SECONDS = 300;

/** A count that doesn't read all of a large table each time. Its older rows are counted once in a while, and the newer ones now. */
export async function roughCount(state: State): Promise<number> {
  const id = resolve(state, "id");
  const few = await countRows({ ...state, selection: [["id", id]], limit: EXACT_ROWS + 1 });
  if (few <= EXACT_ROWS) return few;
  if (!state.db.cache || id.column?.spec.type !== "id") return countRows(state);
  // Without an index of the tenant's ids, the newer rows are looked for at the end of the table, among all tenants'.
  const byKey = !hasIndexOn(state.model, "id");
  const newest = byKey ? sql`select max(id) from ${sql.id(state.model.table)}` : new Aggregate("max", "id");
  const selection: State["selection"] = [
    ["total", resolve(state, new Aggregate("count"))],
    ["newest", { ...resolve(state, newest), aggregate: true }],
  ];
  const [older] = (await readRows({ ...state, selection, order: [], cached: { ttlSeconds: TTL_SECONDS } })).rows;
  const newer = constrain({ ...state, byKey }, compare(state, id, ">", Number(older?.newest ?? 0)));
  return Number(older?.total) + (await countRows(newer));
}
