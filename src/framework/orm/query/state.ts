import type { EntryOptions } from "#framework/cache";
import { Column, type Database, type RowLock, type Sql, sql } from "#framework/database";
import { didYouMean, UsageError } from "#framework/errors";
import { refuseEncrypted } from "../model/encryption.ts";
import { type AnyColumn, type Model, storedName, type TenantRef } from "../model/model.ts";
import { Aggregate, isSql } from "./expressions.ts";

/** Whose rows a query may reach: one tenant's, every tenant's, or only those that belong to none. */
export type Scope = number | "across" | "none";

export interface Source {
  readonly alias: string;
  readonly model: Model;
  /** Joined with `leftJoin`, so that any of its columns may be null. */
  readonly optional: boolean;
}

/** An expression, resolved. `name` is set when it is a plain column. */
export interface Field {
  readonly sql: Sql;
  readonly column: AnyColumn | undefined;
  readonly nullable: boolean;
  readonly name?: string;
  readonly alias?: string;
  /** One of `aggregate`'s. */
  readonly aggregate?: boolean;
  /** SQL that the caller wrote. */
  readonly raw?: boolean;
}

/** A search of a model that has an index for it, or a subquery that selects the ids of all that may match. */
export type Shortcut = TextShortcut | IdsShortcut | { find: FindIds };

export interface IdsShortcut {
  ids: Sql;
  /** The query's other conditions, which is all that a row of those still has to meet. */
  others: Sql | undefined;
}

/** Gives the ids of at least every row that matches, or nothing if there are over `most`. With `hasDeleted`, deleted rows match too. @internal */
export type FindIds = (most: number, hasDeleted: boolean) => Promise<readonly unknown[] | undefined>;

export interface TextShortcut {
  columns: readonly string[];
  /** A matching row has each of these in one of the columns. */
  texts: readonly string[];
  condition: Sql;
  ignoresAccents: boolean;
}

const NO_SHORTCUTS: readonly Shortcut[] = [];

export type Selected = readonly [label: string, field: Field];
export type Sort = { readonly field: Field; readonly direction: "asc" | "desc" };

/** What a write's event says beyond its columns, for the audit trail. @internal */
export interface WriteNote {
  /** The name of the system actor that made it. */
  readonly system?: string;
  /** What changed, in place of the columns' names. With any, the event is emitted even if no column differs. */
  readonly changed?: readonly string[];
}

/** All that a query has been told. Each builder call makes a new one. */
export interface State {
  readonly db: Database;
  readonly model: Model;
  readonly alias: string;
  readonly scope: Scope;
  /** `equal` is set when a join is on two columns and nothing else. */
  readonly joins: readonly (Source & { readonly on: Sql; readonly equal?: readonly [Field, Field] })[];
  /** The caller's conditions. The tenant's is added around them when the SQL is written, so no `or` can escape it. */
  readonly where: Sql | undefined;
  /** Ways to the few rows that can meet `where`. There is none once it has an `or`. */
  readonly shortcuts: readonly Shortcut[] | undefined;
  /** `where` names the rows by id, and they are to be read that way. */
  readonly byKey: boolean;
  /** `where` says where in the order to go on, and an index is to be entered there. */
  readonly continues?: boolean;
  readonly trashed: "without" | "with" | "only";
  readonly selection: readonly Selected[] | undefined;
  readonly distinct: boolean;
  readonly groups: readonly Field[];
  readonly having: readonly { readonly field: Field; readonly condition: Sql }[];
  readonly order: readonly Sort[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  readonly lock: RowLock | undefined;
  readonly relations: Readonly<Record<string, AnyRelation>> | undefined;
  readonly everyRow: boolean;
  readonly purpose: string | undefined;
  readonly replica: boolean;
  readonly batched: boolean;
  readonly cached: EntryOptions | undefined;
  /** Who a repository's writes are by, for their events. */
  readonly actorId: number | undefined;
  readonly note?: WriteNote;
  /** What was given to `forTenant`, for those events too. */
  readonly tenant: TenantRef | undefined;
}

/** What a query needs to follow a relation. It is declared with `State`, since each holds the other. */
export interface Link<From extends Model, To extends Model, Count> {
  readonly from: From;
  readonly to: To;
  readonly count: Count;
  /** The column of `from` that the related rows are found by. */
  readonly localKey: string;
  /** The column that holds the same value: of `to`, or of the linking model if there is one. */
  readonly foreignKey: string;
  readonly through?: { readonly model: Model; readonly toKey: string };
  readonly refine: (related: State) => State;
  /** Its query selects one aggregate as `total`, which is loaded in place of a row. */
  readonly isTotal?: boolean;
}

export type AnyRelation<From extends Model = Model, Count extends "one" | "many" = "one" | "many"> = {
  readonly link: Link<From, Model, Count>;
  readonly loads?: unknown;
};

export function initialState(db: Database, model: Model, scope: Scope): State {
  checkScope(model, scope);
  return {
    db,
    model,
    alias: model.table,
    scope,
    joins: [],
    where: undefined,
    shortcuts: NO_SHORTCUTS,
    byKey: false,
    trashed: "without",
    selection: undefined,
    distinct: false,
    groups: [],
    having: [],
    order: [],
    limit: undefined,
    offset: undefined,
    lock: undefined,
    relations: undefined,
    everyRow: false,
    purpose: undefined,
    replica: false,
    batched: false,
    cached: undefined,
    actorId: undefined,
    tenant: undefined,
  };
}

export function checkScope(model: Model, scope: Scope): void {
  if (!model.tenant || scope !== "none") return;
  throw new UsageError(
    "TENANT_REQUIRED",
    `The rows of "${model.table}" belong to tenants, and this query names none.`,
    "Start from a TenantRepository, with forTenant(tenant), or with acrossTenants() if you mean every tenant.",
  );
}

export const rootSource = ({ alias, model }: State): Source => ({ alias, model, optional: false });

/** Adds a condition that holds whatever the conditions so far say. */
export const constrain = (state: State, condition: Sql): State => ({
  ...state,
  where: both(state.where, condition),
  shortcuts: alsoMeeting(state.shortcuts, condition),
});

const both = (first: Sql | undefined, second: Sql): Sql => (first ? sql`(${first}) and ${second}` : second);

/** A query's shortcuts, once it has this condition too. */
export const alsoMeeting = (shortcuts: State["shortcuts"], condition: Sql): State["shortcuts"] =>
  shortcuts?.length
    ? shortcuts.map((each) => ("ids" in each ? { ...each, others: both(each.others, condition) } : each))
    : shortcuts;

export function columnOf(model: Model, name: string): AnyColumn {
  const column = model.columns[name];
  if (column) return column;
  const known = Object.keys(model.columns);
  const fix = `${didYouMean(name, known)}Its columns are: ${known.join(", ")}.`;
  throw new UsageError("UNKNOWN_COLUMN", `"${model.table}" has no column "${name.slice(0, 100)}".`, fix);
}

export function fieldOf({ alias, model, optional }: Source, name: string): Field {
  const column = columnOf(model, name);
  return {
    sql: sql.id(alias, storedName(model, name)),
    column,
    name,
    alias,
    nullable: optional || column.spec.nullable === true,
  };
}

/** Resolves `title`, `tags.name`, an aggregate, raw SQL or a subquery. Only declared columns get through. */
export function resolve(state: State, expression: unknown): Field {
  const field = resolveAsStored(state, expression);
  refuseEncrypted(field);
  return field;
}

/** `resolve` for a field that is only read or tested for null, and so may be encrypted. */
export function resolveAsStored(state: State, expression: unknown): Field {
  if (typeof expression === "string") {
    const dot = expression.indexOf(".");
    if (dot < 0) return fieldOf(rootSource(state), expression);
    const alias = expression.slice(0, dot);
    const source = alias === state.alias ? rootSource(state) : state.joins.find((join) => join.alias === alias);
    if (source) return fieldOf(source, expression.slice(dot + 1));
    throw new UsageError("UNKNOWN_COLUMN", `"${alias.slice(0, 100)}" is not a table of this query.`, "Join it first.");
  }
  if (expression instanceof Aggregate) return resolveAggregate(state, expression);
  if (!isSql(expression)) {
    throw new UsageError("UNKNOWN_COLUMN", "A column was expected.", "Pass its name, an aggregate or the sql tag.");
  }
  const inner = stateOf(state, expression);
  const own = sql`(${expression})`;
  return { sql: own, column: inner?.selection?.[0]?.[1].column, nullable: true, raw: !inner };
}

/** The columns that `*` or `posts.*` stands for. Any other name stands for itself. */
export function namesIn({ alias, model, joins }: State, name: string): string[] {
  const table = name === "*" ? alias : /^(.*)\.\*$/.exec(name)?.[1];
  const source = table === alias ? { model } : joins.find((join) => join.alias === table);
  return source ? Object.keys(source.model.columns).map((column) => `${table}.${column}`) : [name];
}

/** The state of a subquery, or `undefined` for raw SQL. A subquery for another tenant is refused. */
export function stateOf(outer: State, source: object): State | undefined {
  const inner: State | undefined = Object(source).state;
  if (typeof inner?.scope === "number" && typeof outer.scope === "number" && inner.scope !== outer.scope) {
    const fix = "Build both for the same tenant, or use acrossTenants() for one.";
    throw new UsageError("TENANT_MISMATCH", "A query and its subquery are for different tenants.", fix);
  }
  return inner;
}

const COUNT = new Column({ type: "integer" });
const AVERAGE = new Column({ type: "float" });
export const NUMERIC: readonly string[] = ["id", "integer", "bigint", "float", "decimal"];
const ORDERED: readonly string[] = [...NUMERIC, "string", "text", "date", "datetime"];

export function resolveAggregate(state: State, { name, field, distinct }: Aggregate, over?: Sql): Field {
  if (field === undefined) return { sql: sql`count(*)`, column: COUNT, nullable: false, aggregate: true };
  const { sql: own, column = COUNT } = resolve(state, field);
  if (name === "count")
    return {
      sql: distinct ? sql`count(distinct ${own})` : sql`count(${own})`,
      column: COUNT,
      nullable: false,
      aggregate: true,
    };
  const { spec, behaviour } = column;
  if (!(name === "sum" || name === "avg" ? NUMERIC : ORDERED).includes(spec.type)) {
    throw new UsageError(
      "BAD_QUERY",
      `${name}() can't be taken of the ${spec.type} column "${field}".`,
      "Pick another.",
    );
  }
  // A total can be wider than its column.
  const result = spec.type === "decimal" ? new Column({ ...spec, precision: 65 }, behaviour) : column;
  return {
    sql: state.db.dialect.aggregate(name, over ?? own, spec),
    column: name === "avg" ? AVERAGE : result,
    nullable: true,
    aggregate: true,
  };
}
