import type { ColumnSpec } from "../schema/column.ts";
import type { DatabaseSettings } from "../settings.ts";
import type { Parameter, Sql } from "../sql.ts";

/** How far a transaction is kept from the changes of others that run at the same time. */
export type Isolation = "read uncommitted" | "read committed" | "repeatable read" | "serializable";
/** How `query.lock()` holds its rows, and what it does about rows that are locked already. @internal */
export type RowLock = "update" | "no key update" | "update skip locked" | "update nowait" | "share";
/** The aggregates that every engine has. @internal */
export type AggregateFunction = "count" | "sum" | "avg" | "min" | "max";
/** The keys and positions that lead to a value inside JSON, such as `["sizes", 0]`. @internal */
export type JsonPath = readonly (string | number)[];

/** Regular expressions in the syntax that all engines share, with any text between one and the next. */
interface TextPattern {
  readonly parts: readonly string[];
  /** Whether the first must be at the start of the text, and the last at its end. */
  readonly atStart: boolean;
  readonly atEnd: boolean;
}

/** What the engine in use can do, as `db.capabilities` gives it. */
export interface Capabilities {
  /** `insert ... returning`. */
  readonly returning: boolean;
  /** Locks on single rows. Without them, a transaction locks the whole database. */
  readonly rowLocks: boolean;
  readonly skipLocked: boolean;
  /** Whether a failed migration is undone. */
  readonly transactionalDdl: boolean;
  readonly maxParameters: number;
}

/** How one engine spells what the engines spell differently. */
export interface Dialect {
  readonly name: DatabaseSettings["driver"];
  readonly capabilities: Capabilities;
  quote(name: string): string;
  placeholder(position: number): string;
  decimal?(placeholder: string): string;
  /** The statements that open a transaction. */
  begin(isolation: Isolation | undefined): string[];
  /** A bound value that compares and adds exactly, with a column of this type. */
  exact(value: Parameter, column: ColumnSpec): Sql;
  /** An expression in the form that compares and sorts by its value. */
  comparable(expression: Sql, column: ColumnSpec): Sql;
  /** A computed value in the form that the column stores. */
  storable(expression: Sql, column: ColumnSpec): Sql;
  add(expression: Sql, amount: Parameter, column: ColumnSpec): Sql;
  aggregate(name: AggregateFunction, expression: Sql, column: ColumnSpec): Sql;
  /** A match that ignores letter case, with `\` as the escape character. */
  like(expression: Sql, pattern: string): Sql;
  /** Whether text has a match of each regular expression, in their order. */
  matches(expression: Sql, pattern: TextPattern): Sql;
  /** A quoted text column as a value that sorts by the code points of its folded text (see folding.ts). It can be indexed. */
  sortKey(column: string): string;
  /** Equality on an index's first column, written so that a range on its second is sought and not filtered. Sort by both. */
  seekEqual(expression: Sql, value: string | number): Sql;
  /** Deletes the rows with these UUIDs that meet `condition`. It reads no other row, and so waits for no other's lock. */
  seekDelete(table: string, ids: readonly string[], condition: Sql): Sql;
  /** A sort term for an expression that may be null, with null before every value. */
  sortNullable(expression: Sql, direction: "asc" | "desc"): Sql;
  /** Whether it sees that "x is null" leaves one value, and so takes the order of an index that starts with x. */
  readonly nullFixesOrder: boolean;
  /** After a table's name: has its rows found by their ids, whatever other index would suit the order. */
  readonly byKey: Sql;
  lock(mode: RowLock, alias: string): Sql;
  /**
   * The end of an insert that updates `columns` of the row with the same `keys`, and touches no other row.
   * Given `tenantOf`, the table, it also never changes another tenant's row with those keys.
   */
  onConflict(keys: readonly string[], columns: readonly string[], tenantOf?: string, primaryKey?: string): Sql;
  /** Whether such an insert fails on a clash with another unique key, even one that its update would not cause. */
  readonly failsOnAnyClash: boolean;
  jsonContains(expression: Sql, json: string): Sql;
  /** Compares the value at a path with one of the same JSON type. It is null where the types differ. */
  jsonCompare(expression: Sql, path: JsonPath, operator: Sql, value: string | number | boolean): Sql;
}
