import { type Sql, sql } from "#framework/database";
import { refuseEncrypted } from "../model/encryption.ts";
import type { Model } from "../model/model.ts";
import { comparable } from "./comparisons.ts";
import { groupsOf, isGrouped, isSame, selectedFields } from "./grouping.ts";
import { type Field, rootSource, type Selected, type Sort, type Source, type State } from "./state.ts";

const AND = sql` and `;
const SPACE = sql` `;
const allColumns = new WeakMap<Model, { dialect: unknown; spelt: Sql }>();

/** What keeps a table to its tenant and to its live rows, joined with the caller's own condition. */
function guarded(
  { alias, model }: Source,
  { scope, db: { dialect } }: State,
  trashed: State["trashed"],
  own: Sql | undefined,
  seeks = false,
): Sql | undefined {
  const parts: Sql[] = [];
  if (model.tenant && scope !== "across") {
    const key = sql.id(alias, "tenant_id");
    parts.push(seeks ? dialect.seekEqual(key, scope) : sql`${key} = ${scope}`);
  }
  if (model.deletedAt && trashed !== "with") {
    const marker = sql.id(alias, model.deletedAt);
    parts.push(trashed === "only" ? sql`${marker} is not null` : sql`${marker} is null`);
  }
  if (parts.length === 0) return own;
  if (own) parts.push(sql`(${own})`);
  return sql.join(parts, AND);
}

/** The `where` clause of any statement, with a space before it, or nothing. */
export function whereSql(state: State): Sql {
  const condition = guarded(rootSource(state), state, state.trashed, state.where, seeks(state));
  return condition ? sql` where ${condition}` : sql``;
}

const tableSql = ({ alias, model: { table } }: Pick<Source, "alias" | "model">): Sql =>
  alias === table ? sql.id(table) : sql`${sql.id(table)} as ${sql.id(alias)}`;

const labelled = ([label, field]: Selected): Sql => sql`${field.sql} as ${sql.id(label)}`;

function columnsSql({ db: { dialect }, model, alias, selection }: State): Sql {
  if (selection) return sql.join(selection.map(labelled));
  const known = alias === model.table ? allColumns.get(model) : undefined;
  if (known?.dialect === dialect) return known.spelt;
  const one = (name: string): Sql =>
    name === "id" && model.key !== name ? sql`${sql.id(alias, model.key)} as ${sql.id(name)}` : sql.id(alias, name);
  const spelt = sql.raw(sql.join(Object.keys(model.columns).map(one)).compile(dialect).text);
  if (alias === model.table) allColumns.set(model, { dialect, spelt });
  return spelt;
}

// A selected expression is named by its position. Its label may also be a column's name, and PostgreSQL can't
// tell that two bound values are the same.
function reference({ selection = [] }: State, field: Field): Sql {
  const index = field.name ? -1 : selection.findIndex(([, selected]) => selected === field);
  return index < 0 ? field.sql : sql.raw(String(index + 1));
}

function sortsSql(state: State, order: readonly Sort[]): Sql {
  const terms = order.map(({ field, direction }) => {
    const converted = comparable(state, field);
    const value = converted === field.sql ? reference(state, field) : converted;
    return field.nullable ? state.db.dialect.sortNullable(value, direction) : sql`${value} ${sql.raw(direction)}`;
  });
  return sql.join(terms);
}

/** Each row's place in `order`, from 1: among all the rows, or among those with the same `within`. */
export function placeOf(state: State, order: readonly Sort[], within?: Field): Field {
  const partition = within ? sql`partition by ${within.sql} ` : sql``;
  const sorts = sortsSql({ ...state, selection: undefined }, order);
  return {
    sql: sql`row_number() over (${partition}order by ${sorts})`,
    column: undefined,
    nullable: false,
    aggregate: true,
  };
}

// SQLite and MySQL take no offset without a limit.
const limitSql = ({ limit, offset }: State): Sql[] => [
  ...(limit !== undefined || offset ? [sql`limit ${limit ?? Number.MAX_SAFE_INTEGER}`] : []),
  ...(offset ? [sql`offset ${offset}`] : []),
];

// Engines refuse to sort distinct rows by what isn't in them, or pick a row by chance. Here each is where it first appears.
function firstAppearances(state: State, extra: readonly Selected[]): Sql {
  const labels = [
    ...(state.selection?.map(([label]) => label) ?? Object.keys(state.model.columns)),
    ...extra.map(([label]) => label),
  ];
  const names = sql.join(labels.map((label) => sql.id(label)));
  const groups = isGrouped(state)
    ? groupsOf(
        state,
        extra.map(([, field]) => field),
      )
    : [];
  const all = { ...state, distinct: false, groups, order: [], limit: undefined, offset: undefined };
  const placed = selectSql(all, [...extra, ["_place", placeOf(state, state.order)]]);
  const statement = sql`select ${names} from (${placed}) as placed group by ${names} order by min(${sql.id("_place")})`;
  return sql.join([statement, ...limitSql(state)], SPACE);
}

const NONE = sql``;

/** The columns before the first sort column in an index that gives one tenant's page in order, if there is one. */
function leadingColumns({ model, scope, trashed, order: [first], limit, joins, distinct, byKey }: State): string[] {
  if (!first || typeof scope !== "number" || limit === undefined || joins.length > 0 || distinct || byKey) return [];
  const leading = ["tenant_id", ...(model.deletedAt && trashed === "without" ? [model.deletedAt] : [])];
  const fits = ({ columns }: Model["schema"]["indexes"][number]): boolean =>
    [...leading, first.field.name].every((name, place) => columns[place] === name);
  return model.schema.indexes.some(fits) ? leading : [];
}

/** Whether the tenant is named in the way that lets a batch start in the middle of an index. See `seekEqual`. */
const seeks = (state: State): boolean =>
  Boolean(state.continues) && !state.byKey && (state.order[0]?.field.name === "id" || leadingColumns(state).length > 0);

// Some engines take the order of an index on (tenant_id, deleted_at, x) only if the sort names the others too.
function indexLead(state: State): Sql {
  const { db, alias, continues, order } = state;
  const direction = order[0]?.direction ?? "asc";
  if (db.dialect.nullFixesOrder && !continues) return NONE;
  const terms = leadingColumns(state).flatMap((name) => {
    if (name !== "tenant_id") return sql`${db.dialect.sortNullable(sql.id(alias, name), direction)}, `;
    return continues ? sql`${sql.id(alias, name)} ${sql.raw(direction)}, ` : [];
  });
  return sql.join(terms, NONE);
}

/** The `select` statement. `extra` columns ride along for the ORM's own use. */
export function selectSql(state: State, extra: readonly Selected[] = []): Sql {
  const { dialect } = state.db;
  if (state.distinct) for (const [, field] of state.selection ?? []) refuseEncrypted(field);
  if (state.distinct && state.order.some(({ field }) => !selectedFields(state).some((each) => isSame(each, field))))
    return firstAppearances(state, extra);
  const columns = extra.length === 0 ? columnsSql(state) : sql.join([columnsSql(state), ...extra.map(labelled)]);
  const from = [state.byKey ? sql`${tableSql(state)}${dialect.byKey}` : tableSql(state)];
  for (const join of state.joins) {
    const on = guarded(join, state, "without", join.on) ?? join.on;
    from.push(sql`${join.optional ? sql`left` : sql`inner`} join ${tableSql(join)} on ${on}`);
  }
  const clauses = [
    state.distinct ? sql`select distinct` : sql`select`,
    sql`${columns} from ${sql.join(from, SPACE)}${whereSql(state)}`,
  ];
  const grouped = isGrouped(state);
  // All the rows as one group have no order, and engines refuse one.
  const order = grouped && state.groups.length === 0 ? [] : state.order;
  const groups = grouped
    ? groupsOf(
        { ...state, order },
        extra.map(([, field]) => field),
      )
    : [];
  if (state.groups.length > 0) clauses.push(sql`group by ${sql.join(groups.map((field) => reference(state, field)))}`);
  if (state.having.length > 0)
    clauses.push(
      sql`having ${sql.join(
        state.having.map(({ condition }) => condition),
        AND,
      )}`,
    );
  if (order.length > 0) clauses.push(sql`order by ${grouped ? NONE : indexLead(state)}${sortsSql(state, order)}`);
  clauses.push(...limitSql(state));
  if (state.lock) clauses.push(dialect.lock(state.lock, state.alias));
  return sql.join(clauses, SPACE);
}
