import type { ForeignKey } from "../engines/transfer.ts";
import type { ColumnSpec } from "../schema/column.ts";
import type { SchemaStep } from "../schema/schema-step.ts";
import { indexSpec, primaryKeyOf, type StoredColumn, type StoredTable } from "../schema/table-spec.ts";
import { typeOf } from "./values.ts";

// MySQL has no key on text of any length, and no engine but PostgreSQL has a decimal of any size.
const KEYED_TEXT: ColumnSpec = { type: "string", length: 255 };
const ANY_DECIMAL: ColumnSpec = { type: "decimal", precision: 35, scale: 15 };

/**
 * The steps that make these tables, which no migration does, from what every engine tells of a table: its columns,
 * key, indexes and foreign keys of one column. `counted` gives the column that counts up in a table.
 */
export function stepsToCreate(
  tables: readonly StoredTable[],
  foreignKeys: readonly ForeignKey[],
  counted: (table: string) => string | undefined,
): SchemaStep[] {
  const simpleKeys = foreignKeys.filter(({ columns }) => columns.length === 1);
  const creations = tables.map((table): SchemaStep => {
    const specOf = (name: string, column: StoredColumn): ColumnSpec => {
      if (primaryKeyOf(table).join() === name && counted(table.name) === name) return { type: "id", primary: true };
      const { nullable, primary, references } = column;
      const own = typeOf(column);
      const isReferredTo = simpleKeys.some(
        ({ target, targetColumns }) => target === table.name && targetColumns[0] === name,
      );
      if (own.type === "text" && (primary || references || isReferredTo)) return { ...KEYED_TEXT, nullable, primary };
      return { ...(own.type === "decimal" && !own.precision ? ANY_DECIMAL : own), nullable, primary };
    };
    const columns = Object.fromEntries(
      Object.entries(table.columns).map(([name, column]) => [name, specOf(name, column)]),
    );
    // An index's name need be unique only in its table on one engine, and may be reserved on another.
    const indexes = table.indexes.map(({ columns, unique }) => indexSpec(table.name, columns, unique));
    const distinct = new Map(indexes.map((index) => [index.name, index]));
    return { kind: "createTable", table: table.name, columns, indexes: [...distinct.values()] };
  });
  const references = simpleKeys.flatMap(
    ({ table, columns: [name = ""], target, targetColumns: [column] }): SchemaStep[] => {
      const onDelete = tables.find((each) => each.name === table)?.columns[name]?.references?.onDelete;
      return onDelete ? [{ kind: "addForeignKey", table, name, references: { table: target, onDelete, column } }] : [];
    },
  );
  return [...creations, ...references];
}
