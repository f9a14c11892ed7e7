import { User } from "#framework/accounts";
import { sql } from "#framework/database";
import { ValidationError } from "#framework/errors";
import { startOfDay } from "#framework/i18n";
import { belongsTo, type Conditions, type Model, type Page } from "#framework/orm";
import { fieldOfType, titleColumn } from "../display.ts";
import { type Fields, type Row, specsOf } from "../field.ts";
import { type Filter, filtersOf, type ListQuery } from "../list-query.ts";
import { partOf, targetOf } from "../parts.ts";
import { searchOf } from "../schemas.ts";
import { complete } from "./load.ts";
import { sortKey } from "./names.ts";
import { holds, loose, mayRead, type Rows, reached, reachOf, rowsOf, type Scope } from "./scope.ts";

const PER_PAGE = 20;
const NUMBER = /^#?\d{1,15}$/;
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
  const { q } = query;
  if (!q) return rows;
  const [first, ...rest]: string[] = searchOf(fields);
  const mayBeNumber = fieldOfType(fields, "sequence") && NUMBER.test(q);
  // Outside a group, it can use the index.
  return first && !mayBeNumber
    ? rows.search([first, ...rest], q)
    : rows.where((any) => searched(scope, model, fields, any, q));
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

// A record with no text of its own, such as an order, is found by the names of what it refers to.
function searched(scope: Scope, model: Model, fields: Fields, none: Conditions<Row>, q: string): Conditions<Row> {
  const [first, ...rest]: string[] = searchOf(fields);
  const number = fieldOfType(fields, "sequence")?.[0] ?? (first ? undefined : "id");
  let any = first ? none.search([first, ...rest], q) : none.whereIn("id", []);
  if (number && NUMBER.test(q)) any = any.orWhere(number, Number(q.replace("#", "")));
  for (const [name, spec] of first ? [] : specsOf(fields)) {
    const target = /^(reference|member)$/.test(spec.type) ? targetOf(model, spec) : undefined;
    const title = target && titleColumn(target);
    if (
      !target ||
      !title ||
      target === model ||
      target.columns[title]?.spec.type === "integer" ||
      !mayRead(scope, target)
    )
      continue;
    const relation = belongsTo(loose(model), loose(target), name);
    any = any.orWhere((all) =>
      all.whereHas(relation, (others) => reached(scope, target, others.search([title], q) as never)),
    );
  }
  return any;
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
