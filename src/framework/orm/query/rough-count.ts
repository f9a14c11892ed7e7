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
  const selection: State["selection"] = [
    ["total", resolve(state, new Aggregate("count"))],
    ["newest", resolve(state, new Aggregate("max", "id"))],
  ];
  const [older] = (await readRows({ ...state, selection, order: [], cached: { ttlSeconds: TTL_SECONDS } })).rows;
  return Number(older?.total) + (await countRows(constrain(state, compare(state, id, ">", older?.newest ?? 0))));
}
