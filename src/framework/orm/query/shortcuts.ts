import { setImmediate } from "node:timers/promises";
import { type Sql, sql } from "#framework/database";
import { among, compare } from "./comparisons.ts";
import { isSummary } from "./grouping.ts";
import { selectSql } from "./select-sql.ts";
import { constrain, type IdsShortcut, resolve, type Shortcut, type State, type TextShortcut } from "./state.ts";
import { windowsOf } from "./text-pattern.ts";
import { decomposedPattern } from "./word-pattern.ts";

/** With more candidates than this, matches are common enough for the list's own index to find a page of them. */
const MAX_CANDIDATES = 1000;
/** So many of the first candidates may fail the other conditions, as deleted rows do. */
const SPARE_CANDIDATES = 200;
const MAX_INDEXED_TEXT = 200;
const FIRST_LISTED = 10_000;
const SLICE = { ms: 2, fewestRows: 2, mostRows: 128 };

/** `found` is set where the query's first `enough` rows are known already, and has their ids in order. */
export type Narrowed = State & { found?: readonly unknown[] };

/**
 * The same query, led to its rows by an index where few can match. Its conditions still decide. With `enough`, it may
 * give only the first so many rows.
 */
export async function narrowed(given: State, enough = Number.POSITIVE_INFINITY): Promise<Narrowed> {
  const { db, shortcuts = [] } = given;
  const state = { ...given, shortcuts: undefined };
  if (state.lock || state.cached) return state;
  let ids: readonly unknown[] | undefined;
  for (const shortcut of shortcuts) ids ??= await fewCandidates(state, shortcut);
  const blocks = db.dialect.name === "sqlite" && shortcuts.some((shortcut) => "texts" in shortcut);
  if (blocks && state.joins.length === 0 && !isSummary(state)) return inSlices(state, ids, enough);
  if (ids) return byIds(state, ids);
  const [listed] = shortcuts.filter((shortcut) => "ids" in shortcut);
  return (listed && (await fromTheEnd(state, listed, enough))) ?? state;
}

export const byIds = (state: State, ids: readonly unknown[]): State => ({
  ...constrain(state, among(state, resolve(state, "id"), ids)),
  byKey: true,
});

async function firstValues(state: State, statement: Sql): Promise<unknown[]> {
  return (await state.db.execute(statement, state)).rows.map((row) => Object.values(row)[0]);
}

async function fewCandidates(state: State, shortcut: Shortcut): Promise<readonly unknown[] | undefined> {
  if ("find" in shortcut) return shortcut.find(MAX_CANDIDATES, state.trashed !== "without");
  const candidates = "ids" in shortcut ? shortcut.ids : await indexed(state, shortcut);
  const ids =
    candidates &&
    (await firstValues(state, sql`select * from (${candidates}) as candidates limit ${MAX_CANDIDATES + 1}`));
  return ids && ids.length <= MAX_CANDIDATES ? ids.filter((id) => id !== null) : undefined;
}

/**
 * For a list in order of id that has many candidates, such as a product's orders: its first rows are among the first
 * candidates, if enough of those pass its conditions. An engine would otherwise read all the candidates.
 */
async function fromTheEnd(state: State, { ids, others }: IdsShortcut, enough: number): Promise<Narrowed | undefined> {
  const [first, second] = state.order;
  const isById = first?.field.name === "id" && first.field.alias === state.alias && !second;
  if (!isById || enough > 2 * MAX_CANDIDATES || state.joins.length > 0 || isSummary(state)) return undefined;
  const nearest = sql`select distinct * from (${ids}) as candidates order by 1 ${sql.raw(first.direction)} limit ${enough + SPARE_CANDIDATES}`;
  const near = byIds({ ...state, where: others }, await firstValues(state, nearest));
  const selection: State["selection"] = [["id", resolve(state, "id")]];
  const found = await firstValues(state, selectSql({ ...near, selection, limit: enough, offset: undefined }));
  return found.length === enough ? { ...byIds({ ...state, where: undefined }, found), found } : undefined;
}

function indexed(
  { db, model, scope }: State,
  { columns, texts, condition, ignoresAccents }: TextShortcut,
): Promise<Sql | undefined> | undefined {
  const usable = texts
    .filter((text) => text.length <= MAX_INDEXED_TEXT && !text.includes("\0"))
    .map((text) => ({ text: text.toWellFormed(), windows: windowsOf(text) }))
    .filter(({ windows }) => windows.length > 0);
  if (usable.length === 0) return undefined;
  const sought = {
    table: model.table,
    hasTenants: model.tenant,
    tenantId: model.tenant && typeof scope === "number" ? scope : undefined,
    windows: usable.flatMap(({ windows }) => windows),
    patterns: usable.map(({ text }) => decomposedPattern(text)),
    condition,
    ignoresAccents,
  };
  return db.searchIndexes.candidates(sought, columns);
}

// SQLite runs in this process, so the rows are tested a few at a time, and other requests are served in between.
async function inSlices(state: State, candidates: readonly unknown[] | undefined, enough: number): Promise<State> {
  const id = resolve(state, "id");
  const listed = (ids: readonly unknown[]): Sql =>
    sql`${id.sql} in (select value from json_each(${JSON.stringify(ids)}))`;
  const bare: State = { ...state, selection: [["id", id]], limit: undefined, offset: undefined, batched: true };
  async function idsOf(rows: State): Promise<unknown[]> {
    const [row] = await state.db.query(sql`select json_group_array(id) as ids from (${selectSql(rows)})`, rows);
    return JSON.parse(String(row?.ids));
  }
  // An order may name what is selected, which is left out here.
  const isOrdered = !state.selection || state.order.every(({ field }) => field.name !== undefined);
  const order: State["order"] = isOrdered && state.order.length > 0 ? state.order : [{ field: id, direction: "asc" }];
  const listing: State = {
    ...bare,
    order,
    where: candidates && listed(candidates),
    byKey: Boolean(candidates),
  };
  // A common word is found often enough among the first rows, so the rest are listed only if they are needed.
  const [first] = order;
  const startsShort = !candidates && enough < FIRST_LISTED && first?.field.name === "id";
  let all = await idsOf(startsShort ? { ...listing, limit: FIRST_LISTED } : listing);
  let hasRest = startsShort && all.length === FIRST_LISTED;
  const found: unknown[] = [];
  for (let [start, size] = [0, SLICE.fewestRows]; !(isOrdered && found.length >= enough); ) {
    if (start >= all.length && hasRest) {
      const beyond = compare(state, id, first?.direction === "asc" ? ">" : "<", all.at(-1));
      [all, start, hasRest] = [await idsOf(constrain(listing, beyond)), 0, false];
    }
    if (start >= all.length) break;
    const startedAt = performance.now();
    found.push(
      ...(await idsOf({ ...constrain(bare, listed(all.slice(start, start + size))), order: [], byKey: true })),
    );
    start += size;
    const fitting = Math.floor((size * SLICE.ms) / (performance.now() - startedAt));
    size = Math.max(SLICE.fewestRows, Math.min(fitting, size * 2, SLICE.mostRows));
    if (start < all.length) await setImmediate();
  }
  return { ...state, where: listed(found), byKey: found.length <= 2 * MAX_CANDIDATES };
}
