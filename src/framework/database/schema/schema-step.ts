import type { Parameter, Sql } from "../sql.ts";
import type { ColumnSpec, Reference } from "./column.ts";
import type { IndexSpec } from "./table-spec.ts";

/** One change to the schema, as plain data. */
export type SchemaStep =
  | { kind: "createTable"; table: string; columns: Record<string, ColumnSpec>; indexes: readonly IndexSpec[] }
  | { kind: "renameTable"; table: string; to: string }
  | { kind: "dropTable"; table: string }
  | { kind: "addColumn"; table: string; name: string; column: ColumnSpec }
  | { kind: "alterColumn"; table: string; name: string; column: ColumnSpec }
  | { kind: "renameColumn"; table: string; name: string; to: string }
  | { kind: "dropColumn"; table: string; name: string }
  | { kind: "addIndex"; table: string; index: IndexSpec }
  | { kind: "renameIndex"; table: string; name: string; to: string }
  | { kind: "dropIndex"; table: string; name: string }
  | { kind: "addForeignKey"; table: string; name: string; references: Reference }
  | { kind: "dropForeignKey"; table: string; name: string }
  | SqlStep;

/** With `tagged`, that is what runs. `text` and `params` are then its spelling for no engine, which the checksum covers. */
export type SqlStep = { kind: "sql"; text: string; params?: readonly Parameter[]; tagged?: Sql };

/** Its SQL depends on what the server offers, so it is no `SchemaStep`. */
export type SearchStep = { kind: "searchIndex"; table: string; columns: readonly string[] };

export type AlterColumn = SchemaStep & { kind: "alterColumn" };
