import { User } from "#framework/accounts";
import { sql } from "#framework/database";
import { ValidationError } from "#framework/errors";
import { type Fields, type Row, titleColumn } from "#framework/fields/internal";
import { startOfDay } from "#framework/i18n";
import type { Model, Page } from "#framework/orm";
import { type Filter, filtersOf, type ListQuery } from "../list-query.ts";
import { partOf, targetOf } from "../parts.ts";
import { complete } from "./load.ts";
import { sortKey } from "./names.ts";
import { holds, type Rows, reachOf, rowsOf, type Scope } from "./scope.ts";
import { searched } from "./search.ts";

const PER_PAGE = 20;
const DAY_MS = 24 * 60 * 60 * 1000;

/** The rows of a list, in no order. */
export function matching(scope: Scope, model: Model, fields: Fields, query: ListQuery): Rows {
  let rows = reachOf(scope, model);
  if (query.deleted) {
    if (!model.deletedAt) return rows.whereIn("id", []);
    rows = rows.onlyTrashed();
    const { id } = scope.actor.user;
    if (model.columns.author_id && !holds(scope, model, "moderate")) {
      rows = rows.where("author_id", id);
      if (model.columns.deleted_by) rows = rows.where((any) => any.whereNull("deleted_by").orWhere("deleted_by", id));
    }
  }
  for (const filter of filtersOf(fields)) {
    const value = Object.hasOwn(query, filter.param) ? query[filter.param] : undefined;
    if (value !== undefined) rows = filtered(scope, model, rows, filter, value);
  }
  return query.q ? searched(scope, model, fields, rows, query.q) : rows;
}

function filtered(scope: Scope, model: Model, rows: Rows, { name, spec, within, test }: Filter, value: unknown): Rows {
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
export function sorted(model: Model, fields: Fields, rows: Rows, sort = "-id"): Rows {
  const [name, direction] = sort.startsWith("-") ? ([sort.slice(1), "desc"] as const) : ([sort, "asc"] as const);
  // `queryOf` doesn't know whether the model has timestamps.
  if (!(name in model.columns)) throw new ValidationError({ sort: ["Choose one that exists."] });
  const spec = Object.hasOwn(fields, name) ? fields[name]?.spec : undefined;
  const target = spec && targetOf(model, spec);
  const title = target === User ? "name" : target && titleColumn(target);
  if (name === "id") return rows.orderBy("id", direction);
  if (!target || !title) return rows.orderBy(sortKey(model, name), direction).orderBy("id", direction);
  const column = sql.id("sorted", title);
  const key = target.columns[title]?.spec.type === "integer" ? column : sortKey(target, title, "sorted");
  const named = sql`(select ${key} from ${sql.id(target.table)} ${sql.id("sorted")} where ${sql.id("sorted", target.key)} = ${sql.id(model.table, name)})`;
  return rows.orderBy(named, direction).orderBy("id", direction);
}

/** One page of a list. It makes the same queries however many rows there are. */
export async function listRows(
  scope: Scope,
  model: Model,
  fields: Fields,
  query: ListQuery,
  narrow = (rows: Rows) => rows,
  countUpTo = Number.POSITIVE_INFINITY,
): Promise<Page<Row>> {
  const { page = 1, per_page: perPage = PER_PAGE } = query;
  const rows = narrow(matching(scope, model, fields, query));
  const found = await sorted(model, fields, rows, query.sort).paginate({ page, perPage, countUpTo });
  return { ...found, items: await complete(scope, model, fields, found.items) };
}
