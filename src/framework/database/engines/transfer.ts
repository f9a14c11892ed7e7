import type { Row } from "../connections/driver.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import { type Parameter, type Sql, sql } from "../sql.ts";

export interface ForeignKey {
  table: string;
  columns: string[];
  target: string;
  targetColumns: string[];
}

/** What gives a table's rows their ids. `last` is the highest that it has given, or 0. */
export interface Counter {
  column: string;
  last: bigint;
}

/** An engine's side of `db:copy`. */
export interface Transfer {
  /** Whether text may have the null character. */
  readonly holdsNul: boolean;
  /** Goes before an insert's `values`, so that the ids in it are kept. */
  readonly keepingIds: Sql;
  /** Opens a transaction that writes nothing, and sees the database as it is at one moment. */
  readonly beginReading: readonly string[];
  /** The tables and views, apart from the engine's own. */
  contents(): Promise<{ name: string; isView: boolean }[]>;
  /** The statements that drop all of those. */
  dropContents(): Promise<string[]>;
  /** The tables, with the true type of each column that raw SQL made. */
  tables(): Promise<StoredTable[]>;
  /** The columns that the database computes, each as `table.column`. */
  generatedColumns(): Promise<string[]>;
  foreignKeys(): Promise<ForeignKey[]>;
  /** By table. */
  counters(): Promise<Map<string, Counter>>;
  setCounter(table: string, counter: Counter): Promise<void>;
  /** A column as text or as the bytes of that, with nothing rounded or replaced on the way. */
  exactText(column: string): Sql;
  /** Every row of a table, `size` at a time. It needs the transaction of `beginReading`. */
  batches(table: StoredTable, selected: Sql, size: number): AsyncGenerator<Row[]>;
  /** The statements that turn this connection's foreign keys and the triggers off, and those that turn them on again. */
  rules(): Promise<{ off: string[]; on: string[] }>;
}

/** Gathers a listing that has a row for each column of each foreign key. */
export const assembleForeignKeys = (rows: readonly Row[]): ForeignKey[] =>
  Array.from(Map.groupBy(rows, (row) => `${row.table_name}.${row.key_name}`).values(), (parts) => ({
    table: String(parts[0]?.table_name),
    columns: parts.map((row) => String(row.column_name)),
    target: String(parts[0]?.target),
    targetColumns: parts.map((row) => String(row.target_column)),
  }));

/** A table's rows in the order of a key, each batch sought from the last. With no key they are counted off, which is slower. */
export async function* batchesByKey(
  db: { query(statement: Sql): Promise<Row[]> },
  { table, selected, size }: { table: string; selected: Sql; size: number },
  key: readonly { column: Sql; bind: (value: Parameter) => Sql }[],
): AsyncGenerator<Row[]> {
  const aliasOf = (place: number): string => `plainwire_key_${place}`;
  const aliases = key.map((_, place) => sql.id(aliasOf(place)));
  const list = sql.join([selected, ...key.map(({ column }, place) => sql`${column} as ${sql.id(aliasOf(place))}`)]);
  const order = key.length > 0 ? sql`order by ${sql.join(aliases)}` : sql``;
  const after = (row: Row): Sql =>
    key.reduceRight((rest, { column, bind }, place) => {
      // A driver gives only what it takes.
      const value = bind(row[aliasOf(place)] as Parameter);
      return place === key.length - 1
        ? sql`${column} > ${value}`
        : sql`(${column} > ${value} or ${column} = ${value} and ${rest})`;
    }, sql``);

  for (let [where, offset] = [sql``, 0]; ; ) {
    const rows = await db.query(
      sql`select ${list} from ${sql.id(table)} ${where} ${order} limit ${size} offset ${offset}`,
    );
    const last = rows.at(-1);
    if (last) yield rows;
    if (!last || rows.length < size) return;
    if (key.length > 0) where = sql`where ${after(last)}`;
    else offset += size;
  }
}
