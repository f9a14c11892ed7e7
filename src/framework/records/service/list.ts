import { User } from "#framework/accounts";
import type { Sql } from "#framework/database";
import { sql } from "#framework/database";
import { ValidationError } from "#framework/errors";
import { type Fields, type Row, titleColumn } from "#framework/fields/internal";
import { startOfDay } from "#framework/i18n";
import { type CursorPage, hasIndexOn, type Model, type Page, UnfitOrder } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { fieldsFor, hideFields, mayReadField } from "../access/field-rights.ts";
import { holds, mayRead } from "../access/rights.ts";
import { onlyVisible, visibleRows } from "../access/visible-rows.ts";
import { type Filter, filtersOf, type ListQuery } from "../list-query.ts";
import { partOf, targetOf } from "../parts.ts";
import { isIndexedSort } from "./indexes.ts";
import { readInTurn } from "./large-reads.ts";
import { complete } from "./load.ts";
import { choosable, sortKey } from "./names.ts";
import { type Rows, rowsOf, type Scope, say, withDeleted } from "./scope.ts";
import { searched } from "./search.ts";
import { tagged } from "./tags.ts";

export const PER_PAGE = 20;
/** A page says "1,000+" rather than count further. */
export const COUNTED_ON_A_PAGE = 1000;
const DAY_MS = 24 * 60 * 60 * 1000;

// As for a name that no field has, so that it tells nothing about a hidden one's values.
const NO_SUCH = "Choose one that exists.";

/** Conditions of a service's own. */
export type Narrowing = (rows: Rows) => Rows;

/** The rows of a list, in no order. */
export function matching(scope: Scope, model: Model, fields: Fields, query: ListQuery): Rows {
  let rows = query.deleted ? inTrash(scope, model) : visibleRows(scope, model);
  for (const filter of filtersOf(fields)) {
    const value = Object.hasOwn(query, filter.param) ? query[filter.param] : undefined;
    if (value === undefined) continue;
    if (!mayReadField(scope.actor, filter.within?.[1] ?? filter.spec))
      throw new ValidationError({ [filter.param]: [NO_SUCH] });
    rows = filtered(scope, model, rows, filter, value);
  }
  rows = ledByDates(scope, model, fields, rows, query);
  return query.q ? searched(scope, model, fieldsFor(scope.actor, fields), rows, query.q) : rows;
}

/** Asked for the newest rows in a range of dates, an engine may go through all the newest rather than use the dates' index. */
function ledByDates(scope: Scope, model: Model, fields: Fields, rows: Rows, query: ListQuery): Rows {
  const ranges = filtersOf(fields).filter(
    ({ test, param, name }) => test !== "is" && query[param] !== undefined && hasIndexOn(model, name),
  );
  if (ranges.length === 0) return rows;
  const inRange = ranges.reduce(
    (some, each) => filtered(scope, model, some, each, query[each.param]),
    rowsOf(scope, model),
  );
  return rows.ledBy(async (most, hasDeleted) => {
    if (hasDeleted) return undefined;
    const ids = await inRange
      .orderBy(ranges[0]?.name ?? "id")
      .limit(most + 1)
      .pluck("id");
    return ids.length > most ? undefined : ids;
  });
}

/** The deleted rows that are the actor's to restore. */
function inTrash(scope: Scope, model: Model): Rows {
  if (!model.deletedAt) return visibleRows(scope, model).whereIn("id", []);
  const [rows, { id }] = [visibleRows(scope, model).onlyTrashed(), scope.actor.user];
  const { author, deleter, isDeclared } = accessOf(model);
  if (!author || holds(scope.actor, model, "moderate")) return rows;
  if (!deleter) return rows.where(author, id);
  // A row from before the deleter's column doesn't say who deleted it.
  const theirs = rows.where((any) => any.where(deleter, id).orWhere((all) => all.whereNull(deleter).where(author, id)));
  return isDeclared ? theirs : theirs.where(author, id);
}

function filtered(scope: Scope, model: Model, rows: Rows, { name, spec, within, test }: Filter, value: unknown): Rows {
  if (spec.type === "tags") return rows.whereIdIn(tagged(scope, model, spec, String(value)));
  const list = within?.[1] ?? (spec.part && spec);
  if (list) {
    const { model: part, key, otherKey } = partOf(model, list);
    return rows.whereIdIn(
      rowsOf(scope, part)
        .where(within ? name : otherKey, value)
        .select(key),
    );
  }
  if (test === "is") return rows.where(name, value);
  if (spec.type === "date" || typeof value !== "string") return rows.where(name, test === "from" ? ">=" : "<=", value);
  const { actor } = scope;
  const zone = actor.t?.timeZone ?? actor.user.time_zone ?? "UTC";
  // No moment is stored outside these years, and a day at their edge may begin beyond them.
  if (value <= "1000-01-01" || value >= "9999-12-31")
    return (test === "from") === value < "5" ? rows.whereNotNull(name) : rows.whereIn("id", []);
  if (test === "from") return rows.where(name, ">=", startOfDay(value, zone));
  return rows.where(name, "<", startOfDay(new Date(Date.parse(value) + DAY_MS).toISOString().slice(0, 10), zone));
}

/** In the order that `sort` names. A reference goes by the name of its row. */
export function sorted(scope: Scope, model: Model, fields: Fields, rows: Rows, sort = "-id"): Rows {
  const [name, direction] = sort.startsWith("-") ? ([sort.slice(1), "desc"] as const) : ([sort, "asc"] as const);
  const spec = Object.hasOwn(fields, name) ? fields[name]?.spec : undefined;
  // `queryOf` doesn't know whether the model has timestamps, nor who asks.
  if (!(name in model.columns) || (spec && !mayReadField(scope.actor, spec)))
    throw new ValidationError({ sort: [NO_SUCH] });
  if (name === "id") return rows.orderBy("id", direction);
  const target = spec && targetOf(model, spec);
  const key = (target && nameOfReference(scope, sql.id(model.table, name), target)) ?? sortKey(model, name);
  return rows.orderBy(key, direction).orderBy("id", direction);
}

/** The sort key of the row that a column refers to. One that is hidden from the actor has none, or the order would hint at its name. */
function nameOfReference(scope: Scope, reference: Sql, target: Model): Sql | undefined {
  const title = target === User ? "name" : titleColumn(target);
  if (!title || !mayRead(scope.actor, target)) return undefined;
  const [column, id] = [sql.id("sorted", title), sql.id("sorted", target.key)];
  const key = target.columns[title]?.spec.type === "integer" ? column : sortKey(target, title, "sorted");
  const all = rowsOf(scope, target);
  const isNarrowed = onlyVisible(scope, target, all) !== all;
  const known = isNarrowed ? sql` and ${id} in (${withDeleted(choosable(scope, target), target).select("id")})` : sql``;
  return sql`(select ${key} from ${sql.id(target.table)} ${sql.id("sorted")} where ${id} = ${reference}${known})`;
}

/** Gives `read` a list's rows in their order. If no index has that order, a long list first waits for its turn. */
function readSorted<T>(
  scope: Scope,
  model: Model,
  fields: Fields,
  query: ListQuery,
  narrow: Narrowing,
  read: (inOrder: Rows) => Promise<T>,
): Promise<T> {
  const rows = narrow(matching(scope, model, fields, query));
  const inOrder = sorted(scope, model, fields, rows, query.sort);
  return isIndexedSort(model, query.sort) ? read(inOrder) : readInTurn(scope, rows, () => read(inOrder));
}

/** One page of a list. It makes the same queries however many rows there are. */
export async function listRows(
  scope: Scope,
  model: Model,
  fields: Fields,
  query: ListQuery,
  narrow: Narrowing = (rows) => rows,
  countUpTo = Number.POSITIVE_INFINITY,
): Promise<Page<Row>> {
  const { page = 1, per_page: perPage = PER_PAGE } = query;
  const read = (rows: Rows): Promise<Page<Row>> => rows.paginate({ page, perPage, countUpTo });
  const found = await readSorted(scope, model, fields, query, narrow, read);
  return { ...found, items: await readable(scope, model, fields, found.items) };
}

/** The page that follows a cursor, or with `""` the first. It counts nothing, and skips no rows to get there. */
export async function listRowsAfter(
  scope: Scope,
  model: Model,
  fields: Fields,
  query: ListQuery,
  narrow: Narrowing,
  cursor: string,
): Promise<CursorPage<Row>> {
  const read = (rows: Rows): Promise<CursorPage<Row>> =>
    rows.cursorPaginate({ after: cursor, perPage: query.per_page ?? PER_PAGE });
  const found = await readSorted(scope, model, fields, query, narrow, read).catch((error) => {
    if (!(error instanceof UnfitOrder)) throw error;
    throw new ValidationError({
      sort: [
        say(scope, "This list takes no cursor in that order. Sort by the id, a number or a date, or ask for a page."),
      ],
    });
  });
  return { ...found, items: await readable(scope, model, fields, found.items) };
}

async function readable(scope: Scope, model: Model, fields: Fields, rows: Row[]): Promise<Row[]> {
  return (await complete(scope, model, fields, rows)).map((row) => hideFields(scope.actor, fields, row));
}
