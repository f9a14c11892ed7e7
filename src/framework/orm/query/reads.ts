import { hash } from "node:crypto";
import { type AggregateFunction, type Sql, sql } from "#framework/database";
import { UsageError } from "#framework/errors";
import { decryptRow } from "../model/encryption.ts";
import { type AnyRow, rowReader } from "../model/row-reader.ts";
import { loadRelations } from "../relations/relation-loading.ts";
import { Aggregate } from "./expressions.ts";
import { isGrouped, isSummary } from "./grouping.ts";
import { selectSql } from "./select-sql.ts";
import { narrowed } from "./shortcuts.ts";
import { type Field, resolve, resolveAggregate, type Selected, type State } from "./state.ts";

const readerOf = (selection: readonly Selected[]): ReturnType<typeof rowReader> =>
  rowReader(selection.map(([label, { column }]) => [label, column]));

function run(state: State, statement: Sql): ReturnType<State["db"]["execute"]> {
  if (state.lock && state.db.transactionDepth === 0) {
    throw new UsageError("LOCK_OUTSIDE_TRANSACTION", "A row lock ends with its transaction.", "Use db.transaction().");
  }
  // A transaction must see its own writes, and must not put them where others would see them before the commit.
  return state.cached && state.db.transactionDepth === 0
    ? runCached(state, statement)
    : state.db.execute(statement, state);
}

// The driver's rows are what is cached, so that hidden and computed fields are made afresh for each reader.
function runCached(state: State, source: Sql): ReturnType<State["db"]["execute"]> {
  const { db, scope, cached } = state;
  if (!db.cache)
    throw new UsageError("NO_CACHE", `The database "${db.name}" has no cache.`, "Pass it one in bootstrap.ts.");
  const statement = source.compile(db.dialect);
  const { host, port, database, schema } = db.settings;
  const values = statement.params.map((value) => [
    typeof value,
    value instanceof Uint8Array ? [...value] : value instanceof Date ? [value.getTime()] : String(value),
  ]);
  const key = `query:${hash("sha256", JSON.stringify([host, port, database, schema, statement.text, values, cached?.ttlSeconds, cached?.tags]), "base64url")}`;
  const view = typeof scope === "number" ? db.cache.forTenant({ id: scope }) : db.cache;
  return view.remember(key, () => db.execute(statement, state), cached);
}

// An aggregate can't carry a limit or a lock on the rows beneath it, so those go into a subquery.
const picksRows = ({ limit, offset, lock }: State): boolean =>
  limit !== undefined || Boolean(offset) || lock !== undefined;

const rowsNeeded = ({ offset = 0, limit = Number.POSITIVE_INFINITY }: State): number => offset + limit;

/** The query's rows, decoded and with their relations. `tags` holds each row's values of the `extra` fields. */
export async function readRows(
  given: State,
  extra: readonly Field[] = [],
): Promise<{ rows: AnyRow[]; tags: unknown[][] }> {
  const state = given.shortcuts?.length ? await narrowed(given, rowsNeeded(given)) : given;
  const riders = extra.map((field, index): Selected => [`_extra_${index}`, field]);
  const { rows } = await run(state, selectSql(state, riders));
  const tags: unknown[][] = [];
  if (riders.length > 0) {
    const [readRiders, labels] = [readerOf(riders), riders.map(([label]) => label)];
    // Last first, which lets the engine keep the object's fast shape.
    const lastFirst = labels.toReversed();
    for (const row of rows) {
      readRiders(row);
      tags.push(labels.map((label) => row[label]));
      for (const label of lastFirst) delete row[label];
    }
  }
  const read = state.selection ? readerOf(state.selection) : state.model.read;
  const encrypted =
    state.selection?.filter(([, { column }]) => column?.behaviour.encrypted).map(([label]) => label) ??
    state.model.encrypted;
  for (const row of rows) read(decryptRow(state.db, row, encrypted));
  if (state.relations && rows.length > 0) await loadRelations(state, rows, readRows);
  return { rows, tags };
}

/** How many rows the query gives, whatever its joins, groups and limits. */
export async function countRows(given: State): Promise<number> {
  const state = given.shortcuts?.length ? await narrowed(given, rowsNeeded(given)) : given;
  const unordered = state.lock ? state : { ...state, order: [] };
  const total: Selected = ["total", resolve(state, new Aggregate("count"))];
  // Groups can be counted without saying what to select from each.
  const bare = isGrouped(state) && !state.selection ? { ...unordered, distinct: false, selection: [total] } : unordered;
  const plain = !isSummary(state) && !state.selection && !picksRows(state);
  const statement = plain
    ? selectSql({ ...bare, selection: [total] })
    : sql`select count(*) as total from (${selectSql(bare)}) as counted`;
  return Number((await run(state, statement)).rows[0]?.total);
}

/** One aggregate over the rows that the query gives. */
export async function aggregateRows(state: State, name: AggregateFunction, field: string): Promise<unknown> {
  if (isSummary({ ...state, selection: undefined })) {
    const fix = `Select it for each group instead: select({ total: aggregate.${name}("${field}") }).`;
    throw new UsageError("BAD_QUERY", `${name}() gives one value, and this query is grouped or distinct.`, fix);
  }
  const limited = picksRows(state);
  const result = resolveAggregate(state, new Aggregate(name, field), limited ? sql.id("picked", "value") : undefined);
  const statement = limited
    ? sql`select ${result.sql} as result from (${selectSql({ ...state, selection: [["value", resolve(state, field)]] })}) as picked`
    : selectSql({ ...state, selection: [["result", result]], order: [] });
  const [row = {}] = (await run(state, statement)).rows;
  return readerOf([["result", result]])(row).result;
}
