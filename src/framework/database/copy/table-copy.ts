import { hash } from "node:crypto";
import { ConflictError, DatabaseError, UsageError } from "#framework/errors";
import type { Row } from "../connections/driver.ts";
import { clashingKeyOf } from "../connections/pool.ts";
import type { ForeignKey } from "../engines/transfer.ts";
import type { ColumnSpec } from "../schema/column.ts";
import { primaryKeyOf, type StoredColumn, type StoredTable } from "../schema/table-spec.ts";
import { type Parameter, type Sql, sql } from "../sql.ts";
import type { Side } from "./side.ts";
import { comparable, describeType, flawOf, portableValue, sharedType, sortedJson, typeOf } from "./values.ts";

const ROWS_PER_BATCH = 500;
// What a batch would take if all its rows were as large as the table's largest.
const READ_BYTES = 32 * 1024 * 1024;
// MariaDB accepts 16 MB in one packet.
const INSERT_BYTES = 4 * 1024 * 1024;

/** How many rows a table has, and a sum of their hashes that their order leaves alone. */
export interface Digest {
  rows: number;
  sum: bigint;
}

type End = Side & { table: StoredTable };
type CopiedColumn = { name: string; type: ColumnSpec; inTarget: StoredColumn };
/** `number` counts from 1, in the order that the rows were read. */
type CopiedRow = { number: number; values: Parameter[] };

/** Moves one table's rows. Whatever reads the source or the target must be inside `reading` of it. */
export class TableCopy {
  readonly name: string;
  readonly #ends: { source: End; target: End };
  readonly #columns: CopiedColumn[];
  readonly #key: CopiedColumn[];
  readonly #signal: AbortSignal;

  /** `generated` are the target's columns that it computes by itself. */
  constructor(source: End, target: End, generated: readonly string[], signal: AbortSignal) {
    this.name = source.table.name;
    this.#ends = { source, target };
    this.#signal = signal;
    this.#columns = Object.entries(source.table.columns)
      .filter(([name]) => !generated.includes(`${this.name}.${name}`))
      .map(([name, column]) => {
        const inTarget = target.table.columns[name];
        if (inTarget) return { name, type: sharedType(column, inTarget), inTarget };
        const problem = `The source has the column ${this.name}.${name}, and the migrations don't make it.`;
        throw new UsageError("COPY_REFUSED", problem, "Drop it from the source, or have a migration add it.");
      });
    this.#key = this.#columns.filter(({ name }) => primaryKeyOf(source.table).includes(name));
  }

  /** Inserts the source's rows into the target, and gives their digest. */
  copy(): Promise<Digest> {
    return this.digest("source", async (rows) => {
      let [pending, bytes]: [CopiedRow[], number] = [[], 0];
      for (const row of rows) {
        const size = this.#checkedSize(row);
        if (bytes + size > INSERT_BYTES) {
          await this.#insert(pending);
          [pending, bytes] = [[], 0];
        }
        pending.push(row);
        bytes += size;
      }
      await this.#insert(pending);
    });
  }

  async digest(end: "source" | "target", onBatch?: (rows: CopiedRow[]) => Promise<void>): Promise<Digest> {
    const { transfer, table } = this.#ends[end];
    const digest = { rows: 0, sum: 0n };
    for await (const batch of transfer.batches(table, this.#selected(end), await this.#batchSize(end))) {
      this.#signal.throwIfAborted();
      const rows = batch.map((stored) => this.#portable(stored, ++digest.rows));
      for (const row of rows) digest.sum += BigInt(`0x${hash("sha256", JSON.stringify(this.#comparable(row)))}`);
      await onBatch?.(rows);
    }
    return digest;
  }

  /** For a table whose digests differ: refuses the first value that the target has changed, or else the table. */
  async refuseDifference(): Promise<never> {
    const { db } = this.#ends.target;
    const keyOf = (row: CopiedRow): string => JSON.stringify(this.#comparable(row, this.#key));
    const matches = (row: CopiedRow): Sql => {
      const equals = this.#key.map(
        (column) => sql`${sql.id(column.name)} = ${db.dialect.exact(this.#valueOf(row, column), column.type)}`,
      );
      return sql`(${sql.join(equals, sql` and `)})`;
    };
    const compare = async (rows: CopiedRow[]): Promise<void> => {
      const found = await db.query(
        sql`select ${this.#selected("target")} from ${sql.id(this.name)} where ${sql.join(rows.map(matches), sql` or `)}`,
      );
      const copies = Map.groupBy(
        found.map((stored) => this.#portable(stored, 0)),
        keyOf,
      );
      for (const row of rows) {
        const [copy] = copies.get(keyOf(row)) ?? [];
        const [before, after] = [this.#comparable(row), copy && this.#comparable(copy)];
        const changed = after ? this.#columns.filter((_, place) => before[place] !== after[place]) : this.#key;
        if (changed.length > 0) throw this.#refusal(row, changed, "doesn't come back from the target as it was");
      }
    };
    if (this.#key.length > 0) await this.digest("source", compare);
    const fix = "Check that nothing else writes to the target, and that its columns hold the source's values exactly.";
    throw new UsageError("COPY_DIFFERS", `The target's rows of ${this.name} differ from the source's.`, fix);
  }

  /** Refuses a copied row that refers to none. Foreign keys are off meanwhile, so that rows can come in any order. */
  async checkReferences({ columns, target, targetColumns }: ForeignKey): Promise<void> {
    const own = columns.map((name) => sql.id(this.name, name));
    const given = own.map((column) => sql`${column} is not null`);
    const same = own.map((column, place) => sql`${sql.id("plainwire_parent", targetColumns[place] ?? "")} = ${column}`);
    const [stored] = await this.#ends.target.db.query(sql`
      select ${this.#selected("target")} from ${sql.id(this.name)} where ${sql.join(given, sql` and `)}
      and not exists (select 1 from ${sql.id(target)} as plainwire_parent where ${sql.join(same, sql` and `)}) limit 1`);
    if (!stored) return;
    const named = columns.map((name) => ({ name }));
    throw this.#refusal(this.#portable(stored, 0), named, `refers to a row of ${target} that doesn't exist`);
  }

  #selected(end: "source" | "target"): Sql {
    const { transfer, table } = this.#ends[end];
    return sql.join(
      this.#columns.map(({ name, inTarget }) => {
        const column = table.columns[name] ?? inTarget;
        const { type } = typeOf(column);
        const asText =
          type !== "binary" && (column.foreignType !== undefined || /^(string|text|json|datetime)$/.test(type));
        return asText ? sql`${transfer.exactText(name)} as ${sql.id(name)}` : sql.id(name);
      }),
    );
  }

  async #batchSize(end: "source" | "target"): Promise<number> {
    const { db, transfer } = this.#ends[end];
    const most = Math.min(ROWS_PER_BATCH, this.#ends.target.db.capabilities.maxParameters / this.#columns.length);
    const sizes = this.#columns
      .filter(({ type }) => /^(text|json|binary)$/.test(type.type))
      .map(({ name }) => sql`coalesce(octet_length(${transfer.exactText(name)}), 0)`);
    const largest = sql`select max(${sql.join(sizes, sql` + `)}) as bytes from ${sql.id(this.name)}`;
    const bytes = sizes.length > 0 ? Number((await db.query(largest))[0]?.bytes) : 0;
    return Math.max(1, Math.floor(Math.min(most, READ_BYTES / bytes)));
  }

  #portable(stored: Row, number: number): CopiedRow {
    const values = this.#columns.map(({ name, type }) => portableValue(stored[name], type));
    const row = { number, values: values.map((value) => value ?? null) };
    const unfit = this.#columns[values.indexOf(undefined)];
    if (!unfit) return row;
    // The key may be the very value that doesn't fit.
    const named = {
      number,
      values: this.#columns.map(({ name }) => String(portableValue(stored[name], { type: "text" }))),
    };
    throw this.#refusal(named, [unfit], `has a value that ${describeType(unfit.type)} can't hold exactly`);
  }

  #checkedSize(row: CopiedRow): number {
    let bytes = 0;
    for (const [place, column] of this.#columns.entries()) {
      const value = row.values[place] ?? null;
      const flaw = flawOf(value, column.inTarget, this.#ends.target.transfer.holdsNul);
      if (flaw) throw this.#refusal(row, [column], flaw);
      bytes += typeof value === "string" || value instanceof Uint8Array ? Buffer.byteLength(value) : 8;
    }
    return bytes;
  }

  async #insert(rows: readonly CopiedRow[]): Promise<void> {
    const [first, second] = rows;
    if (!first) return;
    const { db, transfer } = this.#ends.target;
    const names = sql.join(this.#columns.map(({ name }) => sql.id(name)));
    const values = sql.join(rows.map((row) => sql`(${sql.join(row.values)})`));
    try {
      await db.execute(sql`insert into ${sql.id(this.name)} (${names}) ${transfer.keepingIds} values ${values}`);
    } catch (error) {
      if (!(error instanceof ConflictError || error instanceof DatabaseError)) throw error;
      if (!second) throw this.#refusalBy(error, first);
      // The statement has inserted nothing, and doesn't say which row is at fault.
      for (const row of rows) await this.#insert([row]);
    }
  }

  #refusalBy(error: Error, row: CopiedRow): UsageError {
    const clashing = clashingKeyOf(error)?.columns.map((name) => ({ name }));
    if (clashing)
      return this.#refusal(row, clashing, "is unique, and the target takes its value for the same as another row's");
    const broken = this.#columns.filter((column) => {
      const value = this.#valueOf(row, column);
      return column.type.type === "json" && typeof value === "string" && sortedJson(value) === undefined;
    });
    if (broken.length > 0) return this.#refusal(row, broken, "isn't JSON");
    return this.#refusal(row, [], `is refused by the target (${Object(error.cause).message ?? error.message})`);
  }

  // The value isn't repeated, since the message may be logged.
  #refusal(row: CopiedRow, columns: readonly { name: string }[], problem: string): UsageError {
    const key = this.#key.map((column) => `${column.name} ${comparable(this.#valueOf(row, column), column.type)}`);
    const unkeyed = row.number > 0 ? `row ${row.number} of a table with no key` : "a row of a table with no key";
    const what = columns.map(({ name }) => `${this.name}.${name}`).join(", ") || this.name;
    const where = key.length > 0 ? `the row with ${key.join(", ")}` : unkeyed;
    return new UsageError("ROWS_DONT_FIT", `${what} ${problem}, in ${where}.`, "Correct that row in the source.");
  }

  #valueOf({ values }: CopiedRow, column: CopiedColumn): Parameter {
    return values[this.#columns.indexOf(column)] ?? null;
  }

  #comparable(row: CopiedRow, columns = this.#columns): (string | null)[] {
    return columns.map((column) => comparable(this.#valueOf(row, column), column.type));
  }
}
