import type { EntryOptions } from "#framework/cache";
import {
  type Explanation,
  explain,
  type RowLock,
  type Sql,
  type SqlSource,
  type Statement,
  sql,
} from "#framework/database";
import { NotFoundError, UsageError } from "#framework/errors";
import { refuseEncrypted } from "../model/encryption.ts";
import type { ChangesOf, IdOf, Model, NewRowOf, Plain, RowOf } from "../model/model.ts";
import type { AnyRow } from "../model/row-reader.ts";
import { compare, type Operator } from "./comparisons.ts";
import { Conditions, type Group, type Named, type Qualified } from "./conditions.ts";
import { deleteRows } from "./deletes.ts";
import { type Expression, type FieldName, isSql, type ValueOf } from "./expressions.ts";
import { isSummary } from "./grouping.ts";
import { type CursorPage, cursorPaginate, type Page, paginate, wholeNumber } from "./pagination.ts";
import { aggregateRows, countRows, readRows } from "./reads.ts";
import { roughCount } from "./rough-count.ts";
import { selectSql } from "./select-sql.ts";
import { narrowed } from "./shortcuts.ts";
import {
  type AnyRelation,
  checkScope,
  type Field,
  namesIn,
  resolve,
  resolveAsStored,
  type Selected,
  type State,
} from "./state.ts";
import { streamRows } from "./stream.ts";
import { upsertRows } from "./upsert.ts";
import { insertBatches, insertRows, markDeleted, softDeleteColumn, updateRows } from "./writes.ts";

type Star<Name> = Name extends `${infer Alias}.${string}` ? `${Alias}.*` : "*";
type Starred<Fields, Wanted> = { [K in FieldName<Fields> as Star<K> extends Wanted ? Label<K> : never]: Fields[K] };
type Choice<Fields> = FieldName<Fields> | Star<FieldName<Fields>> | Record<string, Expression<Fields>>;
type Label<Name> = Name extends `${string}.${infer Column}` ? Column : Name & string;
type Chosen<Fields, List> = List extends readonly [infer First, ...infer Rest]
  ? (First extends `${string}*`
      ? Starred<Fields, First>
      : First extends string
        ? { [K in Label<First>]: ValueOf<Fields, First> }
        : { -readonly [K in keyof First]: ValueOf<Fields, First[K]> }) &
      Chosen<Fields, Rest>
  : unknown;
export type Loaded<Relations extends Record<string, AnyRelation>> = {
  [K in keyof Relations]: Exclude<Relations[K]["loads"], undefined>;
};
/** Two columns that must be equal, or a group of conditions. */
type On<Fields> = readonly [FieldName<Fields>, FieldName<Fields>] | Group<Fields>;
type NewName<M extends Model> = FieldName<NewRowOf<M>>;

const LOCKS: readonly RowLock[] = ["update", "update skip locked", "update nowait", "share"];

// The casts in this class only attach its types: the functions that do the work check every name at run time.
/** A query on one model, within one scope. `Fields` are the columns that it may name and `Row` is what it gives. */
export class Query<M extends Model, Fields = Named<M>, Row = RowOf<M>>
  extends Conditions<Fields>
  implements SqlSource<Row[keyof Row]>
{
  /** Columns by name, `"*"` or `"posts.*"` for all of one table, and labelled expressions: `select("*", { total: aggregate.sum("price") })`. */
  select<const List extends readonly [Choice<Fields>, ...Choice<Fields>[]]>(
    ...choices: List
  ): Query<M, Fields, Plain<Chosen<Fields, List>>> {
    const selection = choices.flatMap((choice): Selected[] =>
      typeof choice === "string"
        ? namesIn(this.state, choice).map((name) => [
            name.slice(name.indexOf(".") + 1),
            resolveAsStored(this.state, name),
          ])
        : Object.entries(choice).map(([label, expression]) => [
            checkLabel(label),
            resolveAsStored(this.state, expression),
          ]),
    );
    const twice = selection.find(([label], index) => selection.findIndex(([other]) => other === label) < index);
    if (twice)
      throw new UsageError("BAD_QUERY", `"${twice[0]}" is selected twice.`, "Label one: select({ other: ... }).");
    return new Query({ ...this.state, selection });
  }

  distinct(): this {
    return this.copy({ distinct: true });
  }

  /** Gives the table another name, for a subquery on the same table. Call it first. */
  as<Alias extends string>(alias: Alias): Query<M, Named<M, Alias>, Row> {
    const { where, selection, joins, order, groups, having } = this.state;
    if (where || selection || joins.length + order.length + groups.length + having.length > 0) {
      throw new UsageError("BAD_QUERY", "as() comes after calls that name columns.", "Call it first.");
    }
    return new Query({ ...this.state, alias: checkLabel(alias) });
  }

  /** The joined table is kept to the same tenant and to its live rows. Its columns are named `table.column`. */
  join<J extends Model, Alias extends string = J["table"]>(
    model: J,
    on: NoInfer<On<Fields & Qualified<J, Alias, never>>>,
    options: { as?: Alias } = {},
  ): Query<M, Fields & Qualified<J, NoInfer<Alias>, never>, Row> {
    return new Query(this.#joined(model, on, options.as, false));
  }

  /** Like `join`, but keeps rows that have no match, with `null` in the joined columns. */
  leftJoin<J extends Model, Alias extends string = J["table"]>(
    model: J,
    on: NoInfer<On<Fields & Qualified<J, Alias, never>>>,
    options: { as?: Alias } = {},
  ): Query<M, Fields & Qualified<J, NoInfer<Alias>, null>, Row> {
    return new Query(this.#joined(model, on, options.as, true));
  }

  groupBy(...expressions: (FieldName<Fields> | FieldName<Row> | SqlSource)[]): this {
    return this.copy({ groups: [...this.state.groups, ...expressions.map((each) => this.#labelOrField(each))] });
  }

  /** A condition on groups. Several are joined with `and`. */
  having(condition: SqlSource): this;
  having<const E extends Expression<Fields>>(expression: E, operator: Operator, value: ValueOf<Fields, E>): this;
  having(...args: unknown[]): this {
    const field = resolve(this.state, args[0]);
    const condition = args.length === 1 && isSql(args[0]) ? field.sql : compare(this.state, field, args[1], args[2]);
    return this.copy({ having: [...this.state.having, { field, condition }] });
  }

  /** By a column, a label from `select`, or an expression. Null sorts before every value, on every engine. */
  orderBy(expression: Expression<Fields> | FieldName<Row>, direction: "asc" | "desc" = "asc"): this {
    if (direction !== "asc" && direction !== "desc") {
      throw new UsageError("BAD_OPERATOR", "A sort has an unknown direction.", 'Use "asc" or "desc".');
    }
    return this.copy({ order: [...this.state.order, { field: this.#labelOrField(expression), direction }] });
  }

  limit(count: number): this {
    return this.copy({ limit: wholeNumber("limit", count, 0) });
  }

  offset(count: number): this {
    return this.copy({ offset: wholeNumber("offset", count, 0) });
  }

  /** Locks the rows until the transaction ends. On SQLite a transaction already locks everything. */
  lock(mode: RowLock = "update"): this {
    if (!LOCKS.includes(mode))
      throw new UsageError("BAD_OPERATOR", "Unknown lock.", `Use one of: ${LOCKS.join(", ")}.`);
    return this.copy({ lock: mode });
  }

  /** Includes soft-deleted rows. */
  withTrashed(): this {
    softDeleteColumn(this.state);
    return this.copy({ trashed: "with" });
  }

  /** Only soft-deleted rows. */
  onlyTrashed(): this {
    softDeleteColumn(this.state);
    return this.copy({ trashed: "only" });
  }

  /** Loads relations onto the rows, under the given keys, with one query for each. */
  with<Relations extends Record<string, AnyRelation<M>>>(
    relations: Relations,
  ): Query<M, Fields, Plain<Row & Loaded<Relations>>> {
    const taken = Object.keys(relations).find((name) => name in this.state.model.columns);
    if (taken) throw new UsageError("BAD_RELATION", `"${taken}" is a column.`, "Load the relation under another key.");
    return new Query({ ...this.state, relations: { ...this.state.relations, ...relations } });
  }

  /** Says why the query is run, for logs and diagnostics. */
  withPurpose(purpose: string): this {
    return this.copy({ purpose });
  }

  /** Reads from the replica, which may lag, if there is one and no transaction is open. */
  fromReplica(): this {
    return this.copy({ replica: true });
  }

  /** Keeps the results, and those of relations, in the tenant's cache. Writes don't drop them; flush the tags. */
  cached(options: EntryOptions & { ttlSeconds: number }): this {
    return this.copy({ cached: options });
  }

  /** Says that an `update` or `delete` with no condition is meant. It stays within the tenant. */
  everyRow(): this {
    return this.copy({ everyRow: true });
  }

  /** Runs the query and gives all its rows. */
  async get(): Promise<Row[]> {
    return (await readRows(this.state)).rows as Row[];
  }

  async first(): Promise<Row | undefined> {
    return (await this.limit(Math.min(1, this.state.limit ?? 1)).get())[0];
  }

  /** Throws `NotFoundError`, which is a 404, if there is no row. */
  async firstOrFail(): Promise<Row> {
    const row = await this.first();
    if (row === undefined) throw new NotFoundError();
    return row;
  }

  /** One column's values. */
  async pluck<K extends FieldName<Fields>>(field: K): Promise<Fields[K][]> {
    const { rows } = await readRows({
      ...this.state,
      selection: [["value", resolveAsStored(this.state, field)]],
      relations: undefined,
    });
    return rows.map(({ value }) => value as Fields[K]);
  }

  async exists(): Promise<boolean> {
    return (await countRows({ ...this.state, limit: Math.min(1, this.state.limit ?? 1) })) > 0;
  }

  /** How many rows `get` would give. */
  count(): Promise<number> {
    return countRows(this.state);
  }

  /** `count`, but it stops at `most` and reads no further. @internal */
  countUpTo(most: number): Promise<number> {
    const { state } = this.limit(most);
    return countRows({ ...state, selection: [["id", resolve(state, "id")]] });
  }

  /** The same rows, found through their indexes now, for use as a subquery. @internal */
  async narrowed(): Promise<this> {
    return this.state.shortcuts?.length ? this.copy(await narrowed(this.state)) : this;
  }

  /** The same rows in no order, if conditions are all that chooses them. @internal */
  unordered(): this | undefined {
    const { state } = this;
    const isPlain = state.joins.length === 0 && !isSummary(state) && !state.selection && !state.relations;
    return isPlain && state.limit === undefined && !state.offset ? this.copy({ order: [] }) : undefined;
  }

  /** `count` for a figure on a page. Above 2,000 rows, one that has been deleted or changed may count as it was for five minutes more. */
  roughCount(): Promise<number> {
    return roughCount(this.state);
  }

  /** Like `avg`, `min` and `max`, it is `null` when there are no values. */
  sum<K extends FieldName<Fields>>(field: K): Promise<Fields[K] | null> {
    return aggregateRows(this.state, "sum", field) as Promise<Fields[K] | null>;
  }

  avg(field: FieldName<Fields>): Promise<number | null> {
    return aggregateRows(this.state, "avg", field) as Promise<number | null>;
  }

  min<K extends FieldName<Fields>>(field: K): Promise<Fields[K] | null> {
    return aggregateRows(this.state, "min", field) as Promise<Fields[K] | null>;
  }

  max<K extends FieldName<Fields>>(field: K): Promise<Fields[K] | null> {
    return aggregateRows(this.state, "max", field) as Promise<Fields[K] | null>;
  }

  /** A numbered page, with the total. `perPage` is at most 1,000. `countUpTo` spares a long list the counting of all its rows. */
  paginate({
    page = 1,
    perPage = 20,
    countUpTo,
  }: {
    page?: number;
    perPage?: number;
    countUpTo?: number;
  } = {}): Promise<Page<Row>> {
    return paginate(this.state, page, perPage, countUpTo) as Promise<Page<Row>>;
  }

  /** The page after a cursor. Unlike a numbered page, it neither slows with depth nor shifts when rows are added. */
  cursorPaginate({ after, perPage = 20 }: { after?: string; perPage?: number } = {}): Promise<CursorPage<Row>> {
    return cursorPaginate(this.state, after, perPage) as Promise<CursorPage<Row>>;
  }

  /** Each row once, for `for await`, a batch at a time. The loop may write. Order by indexed columns, or not at all. */
  stream({ batchSize = 1000 }: { batchSize?: number } = {}): AsyncGenerator<Row> {
    return streamRows(this.state, batchSize) as AsyncGenerator<Row>;
  }

  /** Inserts a row and gives its id. */
  async insert(values: NewRowOf<M>): Promise<IdOf<M>> {
    return (await insertRows(this.state, [values as AnyRow]))[0]?.id as IdOf<M>;
  }

  /** `insertMany`, which gives the ids in the order of the rows. On MySQL that takes a statement for each. @internal */
  async insertForIds(rows: readonly NewRowOf<M>[]): Promise<IdOf<M>[]> {
    return (await insertRows(this.state, rows as AnyRow[])).map(({ id }) => id as IdOf<M>);
  }

  /** Inserts all the rows or none, in batches within the engine's limits, and gives their number. */
  insertMany(rows: readonly NewRowOf<M>[]): Promise<number> {
    return insertBatches(this.state, rows as AnyRow[]);
  }

  /**
   * Inserts rows, or where one with the same unique key `by` exists, sets its `update` columns: by default all
   * that were given. That also restores a deleted row. With `update: []`, an existing row is left alone.
   */
  upsert(
    rows: readonly NewRowOf<M>[],
    options: { by: readonly NewName<M>[]; update?: readonly NewName<M>[] },
  ): Promise<void> {
    return upsertRows(this.state, rows as AnyRow[], options);
  }

  /** Gives the number of rows matched, as `delete`, `forceDelete` and `restore` do. With no condition, each needs `everyRow()`. */
  update(changes: ChangesOf<M>): Promise<number> {
    return updateRows(this.state, changes);
  }

  /** Removes the rows, or marks them if the model has soft deletes. */
  delete(): Promise<number> {
    return this.state.model.deletedAt ? markDeleted(this.state, true) : deleteRows(this.state);
  }

  /** Removes the rows for good. Add `withTrashed` or `onlyTrashed` to reach those already marked. */
  forceDelete(): Promise<number> {
    return deleteRows(this.state);
  }

  /** Brings back the soft-deleted rows that match. */
  restore(): Promise<number> {
    return markDeleted(this.state, false);
  }

  /** The statement as it would be sent. */
  toSql(): Statement {
    return this.asSql().compile(this.state.db.dialect);
  }

  /** The query as a fragment, which is how it serves as a subquery. */
  asSql(): Sql<Row[keyof Row]> {
    return selectSql(this.state) as Sql<Row[keyof Row]>;
  }

  /** Asks the engine how it would run the query, without running it. */
  explain(): Promise<Explanation> {
    return explain(this.state.db, this);
  }

  #joined<All>(model: Model, on: On<All>, as: string | undefined, optional: boolean): State {
    const { state } = this;
    const alias = checkLabel(as ?? model.table);
    checkScope(model, state.scope);
    if ([state, ...state.joins].some((source) => source.alias === alias)) {
      throw new UsageError("BAD_QUERY", `"${alias}" is in this query already.`, 'Join it with { as: "other" }.');
    }
    const joinedOn = (condition: Sql, equal?: [Field, Field]): State => ({
      ...state,
      joins: [...state.joins, { alias, model, optional, on: condition, equal }],
    });
    const open = joinedOn(sql``);
    const group: Group<All> = typeof on === "function" ? on : (all) => all.whereColumn(on[0], "=", on[1]);
    const condition = this.grouped(group, open) ?? sql`1 = 1`;
    return joinedOn(condition, typeof on === "function" ? undefined : [resolve(open, on[0]), resolve(open, on[1])]);
  }

  #labelOrField(expression: unknown): Field {
    const field = this.state.selection?.find(([label]) => label === expression)?.[1] ?? resolve(this.state, expression);
    refuseEncrypted(field);
    return field;
  }
}

function checkLabel(label: string): string {
  if (/^[a-z]\w{0,62}$/i.test(label)) return label;
  throw new UsageError("BAD_NAME", "A label or alias is not a plain name.", "Use letters, digits and underscores.");
}
