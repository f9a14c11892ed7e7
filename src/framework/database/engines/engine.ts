import type { Driver, QueryResult, Row } from "../connections/driver.ts";
import type { ColumnSpec } from "../schema/column.ts";
import type { AlterColumn, SchemaStep } from "../schema/schema-step.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import type { DatabaseSettings } from "../settings.ts";
import type { Sql, Statement } from "../sql.ts";
import type { Dialect } from "./dialect.ts";
import type { Transfer } from "./transfer.ts";

/** A dialect, with the parts of its engine that are loaded on first use. */
export interface Engine extends Dialect {
  /** Where its driver has fewer than `DB_POOL_SIZE`. @internal */
  readonly maxConnections?: number;
  driver(settings: DatabaseSettings): Promise<Driver>;
  schema(db: Queryable): Promise<SchemaDialect>;
  plan(db: Queryable, statement: Statement): Promise<PlanStep[]>;
  trigrams(db: Queryable): Promise<Trigrams>;
  transfer(db: Queryable): Promise<Transfer>;
  /** The known bugs that this server is exposed to, given its version and settings. */
  hazards?(db: Queryable): Promise<Hazard[]>;
}

/** A known bug of a database server, and how to avoid it. */
export interface Hazard {
  problem: string;
  fix: string;
}

/** Starts the name of all that a search index adds to the database. The schema's listing leaves those out. */
export const SEARCH_PREFIX = "plainwire_search";

/** What is looked for in a search index. */
export interface Sought {
  table: string;
  hasTenants: boolean;
  /** None across tenants, and for a table that has none. */
  tenantId: number | undefined;
  /** A matching row has, for each of these, one of its spellings. Each spells three letters. */
  windows: readonly (readonly string[])[];
  /** The exact condition, for an engine whose index reads it. */
  condition: Sql;
  /** For such an engine's folded index: regular expressions that a matching row meets, taken apart (NFD) and without accents. */
  patterns: readonly string[];
  /** Whether a row matches with other accents than were typed. Only a folded index finds those. */
  ignoresAccents: boolean;
}

/** A table's search index. */
export interface StoredIndex {
  columns: string[];
  /** Whether it holds its text without accents. Those that earlier releases built don't. */
  isFolded: boolean;
}

/** An engine's index of every three letters in some columns. The database keeps it up, whoever writes the rows. */
export interface Trigrams {
  /** The index of each table that has one. */
  stored(): Promise<Map<string, StoredIndex>>;
  /** Why there can be no such index here, if there can't. With `install`, it first tries to mend that. */
  lack(options?: { install: boolean }): Promise<string | undefined>;
  /** The statements that index a table's rows. */
  add(table: string, columns: readonly string[], hasTenants: boolean): Promise<string[]>;
  drop(table: string): string[];
  /** Selects the `id` of at least every row that matches, unless the index is of no use here. */
  candidates(sought: Sought, index: StoredIndex, inTransaction: boolean): Sql | undefined;
}

/** What an engine needs of a `Database` to read its plans, and to read and lock its schema. */
export interface Queryable {
  readonly settings: DatabaseSettings;
  query(statement: Sql): Promise<Row[]>;
  execute(source: Sql | Statement): Promise<QueryResult>;
  transaction<T>(task: () => Promise<T>): Promise<T>;
  withConnection<T>(task: () => Promise<T>): Promise<T>;
  create(): Promise<boolean>;
}

/** Holds a column's converted values until they replace the old ones. */
export const SPARE_COLUMN = "plainwire_converted";

/** The SQL on either side of filling the spare column. */
export interface Conversion {
  /** Keeps other writers out, and adds the spare column. */
  begin: string[];
  /** Gives the column its new definition and the spare one's values, and drops that. */
  finish: string[];
  /** After a failure, where no transaction undoes `begin`. */
  undo?: string[];
  /** Last, whatever happened. */
  end?: string[];
}

/** What it takes to go on with a migration that stopped halfway, on an engine that can't undo one. */
export interface Recovery {
  /**
   * What a raw statement does. `schema` commits at once. A `setting` lasts for the session, and may be repeated.
   * `locking` opens a transaction or locks tables. Any `other` can be run in a transaction.
   */
  kindOf(text: string): "schema" | "setting" | "locking" | "other";
  /** Changes when the definition of anything that the statement names does. */
  fingerprint(text: string): Promise<string>;
  /** Whether a `schema` statement can be run again, if its fingerprint is as it was before. */
  isRepeatable(text: string): boolean;
  /** A variable or temporary table that the statements in `done` made, and that the `remaining` ones need. */
  lostWithSession(done: readonly string[], remaining: readonly string[]): string | undefined;
  hasTable(name: string): Promise<boolean>;
  /** Ends what `locking` statements began, and commits none of it. */
  unlock(): Promise<void>;
}

/** An engine's side of migrations. */
export interface SchemaDialect {
  /** Only where a failed migration isn't undone. */
  readonly recovery?: Recovery;
  /** The type of a column, as SQL. Two columns with the same answer are stored alike. */
  columnType(column: ColumnSpec): string;
  tables(): Promise<StoredTable[]>;
  /** The SQL for a step, given the schema as it is now. */
  statements(step: SchemaStep): Promise<string[]>;
  /** The SQL for an `alterColumn` whose values must be written anew. */
  conversion(step: AlterColumn, table: StoredTable): Promise<Conversion>;
  /** Tells a row that has no key from those with another value in this column. */
  rowLocator(column: string): Sql;
  /** A column whose type the builder lacks, as text. */
  asText(column: string): Sql;
  /** Puts what raw SQL has written to these tables into the form that a model writes. */
  normalise(tables: readonly StoredTable[]): Promise<void>;
  /** Brings what an earlier version of the framework made of these tables up to date. */
  modernise?(tables: () => string[]): Promise<void>;
  /** The SQL for steps that follow each other, with none of it run on the database. */
  preview(steps: readonly SchemaStep[]): Promise<string[][]>;
  /** Runs `task` while no other process migrates. The lock ends with the connection that holds it. */
  exclusively<T>(task: () => Promise<T>): Promise<T>;
  /** Throws if the migration that is about to commit has broken the data. */
  verify(): Promise<void>;
}

/** One line of an engine's query plan. */
export interface PlanStep {
  /** The line in the engine's own words. */
  detail: string;
  /** The table read, under its alias if it has one. */
  table?: string;
  index?: string;
  /** The engine's estimate, where it gives one. */
  rows?: number;
  fullScan: boolean;
  sort: boolean;
  temporaryTable: boolean;
}
