import { UsageError } from "#framework/errors";
import type { Database } from "../database.ts";
import { type Column, type ColumnSpec, type OnDelete, referenceTo } from "../schema/column.ts";
import type { SchemaStep, SearchStep } from "../schema/schema-step.ts";
import { checkName, indexSpec } from "../schema/table-spec.ts";
import { Sql } from "../sql.ts";

export type DataStep = { kind: "run"; description: string; task: (db: Database) => Promise<unknown> };
export type Step = SchemaStep | SearchStep | DataStep;

type AnyColumn = Column<unknown, boolean>;
type Lists<Name> = readonly (readonly Name[])[];

// Checksums are made from this spelling, so it must never change.
const ANY_ENGINE = { quote: (name: string): string => `"${name}"`, placeholder: (): string => "?" };

/** Records the steps of a migration. Nothing runs until they are all known. */
export class SchemaBuilder {
  readonly steps: Step[] = [];

  createTable<Columns extends Record<string, AnyColumn>>(
    table: string,
    columns: Columns,
    keys: { indexes?: Lists<keyof Columns & string>; unique?: Lists<keyof Columns & string> } = {},
  ): void {
    const specs = Object.entries(columns).map(([name, column]) => [checkName(name), specOf(table, name, column)]);
    const indexes = [
      ...(keys.unique ?? []).map((names) => indexSpec(table, names, true)),
      ...(keys.indexes ?? []).map((names) => indexSpec(table, names, false)),
    ];
    this.steps.push({ kind: "createTable", table: checkName(table), columns: Object.fromEntries(specs), indexes });
  }

  renameTable(table: string, to: string): void {
    this.steps.push({ kind: "renameTable", table, to: checkName(to) });
  }

  dropTable(table: string): void {
    this.steps.push({ kind: "dropTable", table });
  }

  /** On a table that has rows, the column must be nullable or have a default. */
  addColumn(table: string, name: string, column: AnyColumn): void {
    this.steps.push({ kind: "addColumn", table, name: checkName(name), column: specOf(table, name, column) });
  }

  /** Replaces a column's type, nullability and default. Its keys and indexes stay, and so does every value, or it fails. */
  alterColumn(table: string, name: string, column: AnyColumn): void {
    const { references, ...spec } = column.spec;
    if (references) {
      const fix = "Change a foreign key with dropForeignKey and addForeignKey.";
      throw new UsageError("BAD_MIGRATION", `alterColumn can't make ${table}.${name} a key.`, fix);
    }
    this.steps.push({ kind: "alterColumn", table: checkName(table), name, column: spec });
  }

  renameColumn(table: string, name: string, to: string): void {
    this.steps.push({ kind: "renameColumn", table, name, to: checkName(to) });
  }

  /** Drops the column with its foreign key and every index that includes it. */
  dropColumn(table: string, name: string): void {
    this.steps.push({ kind: "dropColumn", table, name });
  }

  addIndex(table: string, columns: readonly string[], options: { unique?: boolean; name?: string } = {}): void {
    const index = indexSpec(table, columns, options.unique ?? false);
    this.steps.push({ kind: "addIndex", table, index: { ...index, name: checkName(options.name ?? index.name) } });
  }

  renameIndex(table: string, name: string, to: string): void {
    this.steps.push({ kind: "renameIndex", table, name, to: checkName(to) });
  }

  dropIndex(table: string, name: string): void {
    this.steps.push({ kind: "dropIndex", table, name });
  }

  /** Indexes these text columns for `search`, in place of any that were. With none, it drops that index. */
  searchIndex(table: string, columns: readonly string[]): void {
    this.steps.push({ kind: "searchIndex", table: checkName(table), columns: columns.map(checkName) });
  }

  /** Makes an existing column refer to the `id` of `target`. A foreign key is known by its column. */
  addForeignKey(
    table: string,
    name: string,
    target: string,
    options: { onDelete?: OnDelete; column?: string } = {},
  ): void {
    const references = referenceTo(target, options.onDelete ?? "restrict", options.column);
    this.steps.push({ kind: "addForeignKey", table: checkName(table), name, references });
  }

  dropForeignKey(table: string, name: string): void {
    this.steps.push({ kind: "dropForeignKey", table: checkName(table), name });
  }

  /** One statement, as text or with the `sql` tag. Bound values are part of the checksum, so they must be constants. */
  sql(statement: string | Sql): void {
    if (statement instanceof Sql) {
      const { text, params } = statement.compile(ANY_ENGINE);
      this.steps.push({ kind: "sql", text, ...(params.length > 0 && { params }), tagged: statement });
    } else this.steps.push({ kind: "sql", text: statement });
  }

  /** Code that moves data, run in its turn. Use raw SQL in it, since models will have changed when it runs later. */
  run(description: string, task: DataStep["task"]): void {
    this.steps.push({ kind: "run", description, task });
  }
}

function specOf(table: string, name: string, { spec }: AnyColumn): ColumnSpec {
  if (spec.references?.onDelete === "set null" && !spec.nullable) {
    throw new UsageError(
      "BAD_COLUMN",
      `${table}.${name} is set to null on delete, and can't be null.`,
      "Add .nullable().",
    );
  }
  return spec;
}
