import type { ColumnSpec } from "../../schema/column.ts";
import type { SchemaStep } from "../../schema/schema-step.ts";
import type { StoredTable, TableSpec } from "../../schema/table-spec.ts";
import { sql } from "../../sql.ts";
import { Ddl } from "../ddl.ts";
import type { Queryable } from "../engine.ts";
import { mysql } from "./dialect.ts";
import { DECLARED_AS, readDefinitions } from "./introspect.ts";
import { roomierStrings } from "./layout.ts";

const TYPES = {
  id: "bigint",
  integer: "bigint",
  bigint: "bigint",
  float: "double",
  boolean: "tinyint(1)",
  text: "mediumtext",
  // Compared byte by byte, which takes a fifth off the server's work for a table that is keyed by it.
  uuid: "char(36) character set ascii collate ascii_bin",
  json: "json",
  date: "date",
  datetime: "datetime(3)",
  binary: "mediumblob",
};

export function columnType(column: ColumnSpec): string {
  if (column.type === "string") return `varchar(${column.length})`;
  return column.type === "decimal" ? `decimal(${column.precision},${column.scale})` : TYPES[column.type];
}

// MariaDB's own check refuses JSON that is nested 32 deep, so a value with that many brackets isn't shown to it.
// The check must still be a call of json_valid(): that is how the server knows the column for JSON.
function jsonCheck(name: string): string {
  const value = mysql.quote(name);
  const brackets = `length(${value}) - length(replace(replace(${value}, '[', ''), '{', ''))`;
  return `check (json_valid(if(${brackets} > 30, '0', ${value})))`;
}

const declaredAs = (column: ColumnSpec): string => `comment '${DECLARED_AS}${columnType(column)}'`;

/** How columns are defined, so that a table holds on MySQL and MariaDB all that it holds on the other engines. */
export class Definitions {
  /** Compares text exactly, as the other engines do: letter case, accents and trailing spaces count. */
  readonly collation: string;
  readonly #db: Queryable;
  readonly #isMariadb: boolean;

  constructor(db: Queryable, isMariadb: boolean) {
    this.#db = db;
    this.#isMariadb = isMariadb;
    this.collation = isMariadb ? "utf8mb4_nopad_bin" : "utf8mb4_0900_bin";
  }

  /** The statements for the columns of this table. */
  ddl(table: Omit<TableSpec, "name"> = { columns: {}, indexes: [] }): Ddl {
    const roomier = roomierStrings(table);
    const storedAs = (column: ColumnSpec, name: string): ColumnSpec => roomier.get(name) ?? column;
    return new Ddl({
      dialect: mysql,
      columnType: (column, name) => columnType(storedAs(column, name)),
      countingKey: "bigint not null auto_increment primary key",
      inlineIndexes: true,
      tableOptions: ` engine=InnoDB default character set utf8mb4 collate ${this.collation}`,
      columnOptions: (name, column) => {
        if (roomier.has(name)) return declaredAs(column);
        return this.#isMariadb && column.type === "json" ? jsonCheck(name) : undefined;
      },
      literal: (value, column, name) => {
        if (value instanceof Date) return `'${value.toISOString().replace("T", " ").slice(0, -1)}'`;
        if (value instanceof Uint8Array) return `(x'${Buffer.from(value).toString("hex")}')`;
        if (typeof value !== "string") return undefined;
        const quoted = `'${value.replace(/['\\]/g, "$&$&")}'`;
        // MySQL takes a default for these types only as an expression.
        return /^(text|json)$/.test(storedAs(column, name).type) ? `(${quoted})` : quoted;
      },
    });
  }

  /** A new or altered column's definition, without its key, and the clauses that make room for it in its table. */
  async fitted(
    { table, name, column }: SchemaStep & { kind: "addColumn" | "alterColumn" },
    stored: StoredTable | undefined,
  ): Promise<{ ddl: Ddl; definition: string; others: string[] }> {
    const { primary, references } = stored?.columns[name] ?? column;
    const columns = { ...stored?.columns, [name]: { ...column, primary, references } };
    const after = { columns, indexes: stored?.indexes ?? [] };
    const ddl = this.ddl(after);
    const definition = ddl.columnDefinition(name, { ...column, primary: false }).replace(/ primary key$/, "");

    const roomier = [...roomierStrings(after)].filter(([other]) => other !== name);
    const current = roomier.length > 0 ? await readDefinitions(this.#db, table) : undefined;
    const others = roomier.flatMap(([other, storedAs]) => {
      const [own, old = ""] = [columns[other], current?.get(other)];
      const type = columnType(storedAs);
      if (!own || old.includes(`\` ${type}`)) return [];
      const [, start, fallback] = /^`\w+` \S+(.*?)(?: DEFAULT (.*?))?(?: COMMENT '(?:[^']|'')*')?$/s.exec(old) ?? [];
      const value = fallback && fallback !== "NULL" && storedAs.type === "text" ? `(${fallback})` : fallback;
      return [
        `modify column ${mysql.quote(other)} ${type}${start}${value ? ` default ${value}` : ""} ${declaredAs(own)}`,
      ];
    });
    return { ddl, definition, others };
  }

  /** Replaces MariaDB's own check on those JSON columns of these tables that still have it. */
  async allowDeepJson(tables: () => string[]): Promise<void> {
    if (!this.#isMariadb) return;
    const checks = await this.#db.query(sql`
      select table_name, check_clause from information_schema.check_constraints
      where constraint_schema = database() and check_clause like 'json_valid(\`%'`);
    for (const { table_name, check_clause } of checks) {
      const [table, name = ""] = [String(table_name), String(check_clause).split("`")[1]];
      const old = tables().includes(table) ? (await readDefinitions(this.#db, table)).get(name) : undefined;
      const ending = `CHECK (${check_clause})`;
      if (!old?.endsWith(ending)) continue;
      // Under the name "json" only the definition changes. As longtext, the table would be copied.
      const kept = old.slice(0, -ending.length).replace(/ longtext( CHARACTER SET \w+)?( COLLATE \w+)?/, " json");
      const text = `alter table ${mysql.quote(table)} modify column ${kept}${jsonCheck(name)}`;
      await this.#db.execute({ text, params: [] });
    }
  }
}
