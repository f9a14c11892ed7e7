import type { ColumnSpec, Reference } from "../schema/column.ts";
import { defaultOf } from "../schema/conversion.ts";
import type { AlterColumn, SchemaStep } from "../schema/schema-step.ts";
import { foreignKeyName, type IndexSpec, primaryKeyOf, type StoredTable } from "../schema/table-spec.ts";
import type { Parameter } from "../sql.ts";
import type { Dialect } from "./dialect.ts";

interface Style {
  dialect: Dialect;
  columnType(column: ColumnSpec, name: string): string;
  /** The whole definition of `column.id()`. */
  countingKey: string;
  /** Whether a foreign key is part of its column's definition, or a named constraint. */
  inlineReferences?: boolean;
  /** Whether a new table's indexes are part of its statement, so that it is never there without them. */
  inlineIndexes?: boolean;
  tableOptions?: string;
  /** Ends a column's definition. */
  columnOptions?(name: string, column: ColumnSpec): string | undefined;
  /** Follows each column of an index that may be null. */
  indexOrder?: string;
  /** A default value as SQL, where the standard spelling won't do. */
  literal(value: Parameter, column: ColumnSpec, name: string): string | undefined;
}

/** The steps that no two engines spell alike, and that each one's schema.ts therefore handles. */
type SharedStep = Exclude<SchemaStep, { kind: "alterColumn" | "renameIndex" | "dropForeignKey" }>;

/** The schema statements that the engines share. */
export class Ddl {
  readonly #style: Style;
  readonly #quote: (name: string) => string;

  constructor(style: Style) {
    this.#style = style;
    this.#quote = style.dialect.quote;
  }

  async statements(step: SharedStep, tables: () => Promise<StoredTable[]>): Promise<string[]> {
    if (step.kind === "sql") return [step.text];
    const quote = this.#quote;
    const table = quote(step.table);
    switch (step.kind) {
      case "createTable": {
        const columns = Object.entries(step.columns);
        const key = primaryKeyOf(step).map(quote);
        const [inline, separate] = this.#style.inlineIndexes ? [step.indexes, []] : [[], step.indexes];
        const parts = [
          ...columns.map(([name, column]) =>
            this.columnDefinition(name, key.length > 1 ? { ...column, primary: false } : column),
          ),
          ...(key.length > 1 ? [`primary key (${key.join(", ")})`] : []),
          ...inline.map(
            ({ name, columns, unique }) =>
              `${unique ? "unique " : ""}index ${quote(name)} (${columns.map(quote).join(", ")})`,
          ),
          ...columns.flatMap(([name, { references }]) => this.#constraint(step.table, name, references)),
        ];
        const create = `create table ${table} (\n  ${parts.join(",\n  ")}\n)${this.#style.tableOptions ?? ""}`;
        return [create, ...separate.map((index) => this.createIndex(step.table, index, step.columns))];
      }
      case "renameTable":
        return [`alter table ${table} rename to ${quote(step.to)}`];
      case "dropTable":
        return [`drop table ${table}`];
      case "addColumn": {
        const parts = [
          `column ${this.columnDefinition(step.name, step.column)}`,
          ...this.#constraint(step.table, step.name, step.column.references),
        ];
        return [`alter table ${table} add ${parts.join(", add ")}`];
      }
      case "renameColumn":
        return [`alter table ${table} rename column ${quote(step.name)} to ${quote(step.to)}`];
      case "dropColumn": {
        const indexes = (await tables()).find(({ name }) => name === step.table)?.indexes ?? [];
        const drops = indexes
          .filter(({ columns }) => columns.includes(step.name))
          .map(({ name }) => this.dropIndex(name));
        return [...drops, `alter table ${table} drop column ${quote(step.name)}`];
      }
      case "addIndex":
        return [
          this.createIndex(step.table, step.index, (await tables()).find(({ name }) => name === step.table)?.columns),
        ];
      case "dropIndex":
        return [this.dropIndex(step.name)];
      case "addForeignKey":
        return [`alter table ${table} add ${this.#constraint(step.table, step.name, step.references)}`];
    }
  }

  columnDefinition(name: string, column: ColumnSpec): string {
    if (column.type === "id") return `${this.#quote(name)} ${this.#style.countingKey}`;
    const value = this.defaultValue(name, column);
    const parts = [
      this.#quote(name),
      this.#style.columnType(column, name),
      !column.nullable && "not null",
      value !== undefined && `default ${value}`,
      column.primary && "primary key",
      this.#style.inlineReferences && column.references && this.references(column.references),
      this.#style.columnOptions?.(name, column),
    ];
    return parts.filter(Boolean).join(" ");
  }

  /** Schema statements take no bound values, so a default is written out. */
  defaultValue(name: string, column: ColumnSpec): string | undefined {
    const value = defaultOf(name, column);
    if (value === null) return undefined;
    const text = value instanceof Date ? value.toISOString() : value;
    return (
      this.#style.literal(value, column, name) ??
      (typeof text === "string" ? `'${text.replaceAll("'", "''")}'` : `${text}`)
    );
  }

  /** Gives the rows that have no value the default, before a column stops being nullable. */
  fillNulls({ table, name, column }: AlterColumn): string[] {
    const value = column.nullable ? undefined : this.defaultValue(name, column);
    const target = this.#quote(name);
    return value === undefined ? [] : [`update ${this.#quote(table)} set ${target} = ${value} where ${target} is null`];
  }

  references({ table, onDelete, column = "id" }: Reference): string {
    // "no action" refuses like "restrict", but lets one cascade remove both the row and what refers to it.
    const rule = onDelete === "cascade" || onDelete === "set null" ? onDelete : "no action";
    return `references ${this.#quote(table)} (${this.#quote(column)}) on delete ${rule}`;
  }

  createIndex(table: string, { name, columns, unique }: IndexSpec, specs: Record<string, ColumnSpec> = {}): string {
    const parts = columns.map(
      (column) => this.#quote(column) + ((specs[column]?.nullable && this.#style.indexOrder) || ""),
    );
    const on = `${this.#quote(table)} (${parts.join(", ")})`;
    return `create ${unique ? "unique " : ""}index ${this.#quote(name)} on ${on}`;
  }

  dropIndex(name: string): string {
    return `drop index ${this.#quote(name)}`;
  }

  #constraint(table: string, column: string, references: Reference | undefined): string[] {
    if (!references || this.#style.inlineReferences) return [];
    const name = this.#quote(foreignKeyName(table, column));
    return [`constraint ${name} foreign key (${this.#quote(column)}) ${this.references(references)}`];
  }
}
