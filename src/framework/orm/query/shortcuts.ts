import { setImmediate } from "node:timers/promises";
import { type Sql, sql } from "#framework/database";
import { among } from "./comparisons.ts";
import { isSummary } from "./grouping.ts";
import { selectSql } from "./select-sql.ts";
import { constrain, resolve, type State, type TextShortcut } from "./state.ts";
import { windowsOf } from "./text-pattern.ts";
import { decomposedPattern } from "./word-pattern.ts";

/** With more candidates than this, matches are common enough for the list's own index to find a page of them. */
const MAX_CANDIDATES = 1000;
const MAX_INDEXED_TEXT = 200;
const SLICE = { ms: 2, fewestRows: 2, mostRows: 128 };

/**
 * The same query, led to its rows by an index where few can match. Its conditions still decide. With `enough`, it may
 * give only the first so many rows.
 */
export async function narrowed(given: State, enough = Number.POSITIVE_INFINITY): Promise<State> {
  const { db, shortcuts = [] } = given;
  const state = { ...given, shortcuts: undefined };
  if (state.lock || state.cached) return state;
  let ids: unknown[] | undefined;
  for (const shortcut of shortcuts) {
    const candidates = "ids" in shortcut ? shortcut.ids : await indexed(state, shortcut);
    const rows =
      candidates &&
      (await db.execute(sql`select * from (${candidates}) as candidates limit ${MAX_CANDIDATES + 1}`, state)).rows;
    if (!rows || rows.length > MAX_CANDIDATES) continue;
    ids = rows.flatMap((row) => Object.values(row)[0] ?? []);
    break;
  }
  const blocks = db.dialect.name === "sqlite" && shortcuts.some((shortcut) => "texts" in shortcut);
  if (blocks && state.joins.length === 0 && !isSummary(state)) return inSlices(state, ids, enough);
  return ids ? { ...constrain(state, among(state, resolve(state, "id"), ids)), byKey: true } : state;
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
async function inSlices(state: State, candidates: unknown[] | undefined, enough: number): Promise<State> {
  const id = resolve(state, "id");
  const listed = (ids: readonly unknown[]): Sql =>
    sql`${id.sql} in (select value from json_each(${JSON.stringify(ids)}))`;
  const bare: State = { ...state, selection: [["id", id]], limit: undefined, offset: undefined, batched: true };
  async function idsOf(rows: State): Promise<unknown[]> {
    const [row] = await state.db.query(sql`select json_group_array(id) as ids from (${selectSql(rows)})`, rows);
    return JSON.parse(String(row?.ids));
  }
  // An order may name what is selected, which is left out here.
  const isOrdered = !state.selection;
  const all = await idsOf({
    ...bare,
    order: isOrdered ? state.order : [],
    where: candidates && listed(candidates),
    byKey: Boolean(candidates),
  });
  const found: unknown[] = [];
  for (let [start, size] = [0, SLICE.fewestRows]; start < all.length && !(isOrdered && found.length >= enough); ) {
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
