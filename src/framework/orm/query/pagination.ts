import { type Sql, sql } from "#framework/database";
import { BadRequestError, UsageError } from "#framework/errors";
import type { AnyRow } from "../model/row-reader.ts";
import { bound, comparable, NOTHING } from "./comparisons.ts";
import { isSummary, totalOrder } from "./grouping.ts";
import { countRows, readRows } from "./reads.ts";
import { byIds, type Narrowed, narrowed } from "./shortcuts.ts";
import { constrain, resolve, type Sort, type State } from "./state.ts";

/** One numbered page of rows, with the total. Pages count from 1. */
export interface Page<Row> {
  items: Row[];
  total: number;
  page: number;
  perPage: number;
  /** At least 1. */
  lastPage: number;
  /** Set if `countUpTo` cut the counting short. There are then more rows than `total`, and pages after `lastPage`. */
  more?: true;
}

/** One page of rows, with the cursor that leads to the next. */
export interface CursorPage<Row> {
  items: Row[];
  /** Pass it as `after` to get the next page. `null` on the last one. */
  nextCursor: string | null;
}

/** A query's order can't be continued from a row, as a cursor and a stream must. @internal */
export class UnfitOrder extends UsageError {
  constructor(problem: string, fix: string) {
    super("BAD_QUERY", problem, fix);
  }
}

const MAX_PER_PAGE = 1000;

export function wholeNumber(name: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
  throw new UsageError("BAD_VALUE", `${name} must be a whole number ${range}.`, "Check input with a schema first.");
}

export async function paginate(given: State, page: number, perPage: number, countUpTo?: number): Promise<Page<AnyRow>> {
  const offset = (wholeNumber("page", page, 1) - 1) * wholeNumber("perPage", perPage, 1, MAX_PER_PAGE);
  const reachable = Number.isSafeInteger(offset + 2 * perPage);
  // Always as far as the next page.
  const most =
    countUpTo === undefined || countUpTo === Number.POSITIVE_INFINITY || !reachable
      ? undefined
      : Math.max(wholeNumber("countUpTo", countUpTo, 1), offset + 2 * perPage);
  const ordered = { ...given, order: totalOrder(given) };
  const state: Narrowed = given.shortcuts?.length ? await narrowed(ordered, most && most + 1) : ordered;
  const { found } = state;
  const onPage = found
    ? { ...byIds({ ...state, where: undefined }, found.slice(offset, offset + perPage)), offset: undefined }
    : { ...state, offset };
  const items = reachable ? (await readRows({ ...onPage, limit: perPage })).rows : [];
  // A page that isn't full is the last, so the total is known unless a count is asked for.
  const isLast = countUpTo === undefined && items.length < perPage && (items.length > 0 || page === 1);
  const selection: State["selection"] = most && !isSummary(state) ? [["id", resolve(state, "id")]] : state.selection;
  const counted = isLast
    ? offset + items.length
    : (found?.length ??
      (await countRows({ ...state, selection, limit: most && most + 1, offset: undefined, lock: undefined })));
  const total = Math.min(counted, most ?? counted);
  return {
    items,
    total,
    page,
    perPage,
    lastPage: Math.max(1, Math.ceil(total / perPage)),
    ...(counted > total && { more: true }),
  };
}

/** The order of a cursor or a stream. */
export function keyOrder(state: State): Sort[] {
  const order = totalOrder(state);
  const usable = ({ field }: Sort): boolean =>
    !!field.name && !/^(text|json|binary)$/.test(field.column?.spec.type ?? "");
  if (!isSummary(state) && order.every(usable)) return order;
  const problem = "A cursor or a stream continues from a row's sort columns, and this query has none that can serve.";
  const fix = "Order by columns that aren't text, JSON or binary, without groupBy() or distinct(). Or use paginate().";
  throw new UnfitOrder(problem, fix);
}

/** The rows that sort after `values`. Null sorts before every value. */
export function after(state: State, order: Sort[], values: unknown[]): Sql {
  let rest: Sql | undefined;
  for (const [index, { field, direction }] of [...order.entries()].reverse()) {
    const own = comparable(state, field);
    const isNull = sql`${field.sql} is null`;
    if (values[index] === null) {
      const tied = rest ? sql`${isNull} and ${rest}` : NOTHING;
      rest = direction === "asc" ? sql`(not ${isNull} or ${tied})` : sql`(${tied})`;
      continue;
    }
    const [value, sign] = [bound(state, field, values[index]), sql.raw(direction === "asc" ? ">" : "<")];
    const past = sql`${own} ${sign} ${value}`;
    // Leading with a plain range lets an index find the starting point.
    rest = rest ? sql`${own} ${sign}= ${value} and (${past} or ${rest})` : past;
    rest = field.nullable && direction === "desc" ? sql`(${rest} or ${isNull})` : sql`(${rest})`;
  }
  return rest ?? NOTHING;
}

const from = (state: State, start: Sql | undefined): State =>
  start ? { ...constrain(state, start), continues: true } : state;

/** Rows from `start` on, each with its sort values as tags. */
export const readAfter = (
  state: State,
  order: Sort[],
  start: Sql | undefined,
  limit: number,
): ReturnType<typeof readRows> =>
  readRows(
    { ...from(state, start), order, limit, shortcuts: undefined },
    order.map(({ field }) => field),
  );

export async function cursorPaginate(
  state: State,
  cursor: string | undefined,
  perPage: number,
): Promise<CursorPage<AnyRow>> {
  const order = keyOrder(state);
  if (order.some(({ field }) => field.column?.behaviour.hidden)) {
    throw new UnfitOrder("A cursor shows its sort values, and one is hidden.", "Order by another column.");
  }
  const start = cursor ? readCursor(state, order, cursor) : undefined;
  const limit = wholeNumber("perPage", perPage, 1, MAX_PER_PAGE) + 1;
  const rest = { ...from(state, start), order, offset: undefined };
  const { rows, tags } = await readAfter(
    rest.shortcuts?.length ? await narrowed(rest, limit) : rest,
    order,
    undefined,
    limit,
  );
  if (rows.length <= perPage) return { items: rows, nextCursor: null };
  const values = tags[perPage - 1]?.map((value) => (typeof value === "bigint" ? String(value) : value));
  return { items: rows.slice(0, perPage), nextCursor: Buffer.from(JSON.stringify(values)).toString("base64url") };
}

// A cursor comes from a visitor. It can only move the start, since its values are bound and the scope is added after.
function readCursor(state: State, order: Sort[], cursor: string): Sql {
  try {
    const stored: unknown = JSON.parse(Buffer.from(cursor, "base64url").toString());
    if (Array.isArray(stored) && stored.length === order.length) {
      const values = stored.map((value, index) => {
        const type = typeof value === "string" && order[index]?.field.column?.spec.type;
        return type === "datetime" ? new Date(value) : type === "bigint" ? BigInt(value) : value;
      });
      return after(state, order, values);
    }
  } catch {
    // Reported below.
  }
  throw new BadRequestError("The cursor is not valid for this list. Start again from the first page.");
}
