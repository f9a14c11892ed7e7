import type { AlterColumn, SchemaStep } from "../../schema/schema-step.ts";
import { foreignKeyName, primaryKeyOf, type StoredTable } from "../../schema/table-spec.ts";
import { type Sql, sql } from "../../sql.ts";
import { type Conversion, type Queryable, type Recovery, type SchemaDialect, SPARE_COLUMN } from "../engine.ts";
import { withMigrationLock } from "../migration-lock.ts";
import { columnType, Definitions } from "./definitions.ts";
import { mysql } from "./dialect.ts";
import { readTables } from "./introspect.ts";
import { normalise } from "./normalise.ts";
import { mysqlRecovery } from "./recovery.ts";

// Otherwise a column that starts to count up would have its 0 replaced.
const KEEP_ZERO = ["set sql_mode = concat(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO')"];
const FORGET_ZERO = ["set sql_mode = replace(@@sql_mode, 'NO_AUTO_VALUE_ON_ZERO', '')"];
// The characters of a text or binary column that an index has room for, beside 650 of strings.
const INDEXED_PREFIX = 100;

export class MysqlSchema implements SchemaDialect {
  readonly columnType = columnType;
  readonly recovery: Recovery;
  readonly #db: Queryable;
  readonly #definitions: Definitions;

  static async open(db: Queryable): Promise<MysqlSchema> {
    const [server] = await db.query(sql`select version() as version`);
    return new MysqlSchema(db, /mariadb/i.test(String(server?.version)));
  }

  constructor(db: Queryable, isMariadb: boolean) {
    this.#db = db;
    this.recovery = mysqlRecovery(db);
    this.#definitions = new Definitions(db, isMariadb);
  }

  // The engine gives a foreign key an index of the same name when no other serves it. Nobody declared those.
  async tables(): Promise<StoredTable[]> {
    const declared = (table: StoredTable): StoredTable["indexes"] =>
      table.indexes.filter(({ name }) => !name.endsWith("_fk"));
    return (await readTables(this.#db)).map((table) => ({ ...table, indexes: declared(table) }));
  }

  async statements(step: SchemaStep): Promise<string[]> {
    if (step.kind === "sql") return [step.text];
    const ddl = this.#definitions.ddl();
    const { quote } = mysql;
    const alter = `alter table ${quote(step.table)}`;
    const stored = async (): Promise<StoredTable | undefined> =>
      (await readTables(this.#db)).find(({ name }) => name === step.table);
    const dropKey = (name: string): string => `${alter} drop foreign key ${quote(name)}`;
    switch (step.kind) {
      case "createTable":
        return this.#definitions.ddl(step).statements(step, () => this.tables());
      case "addColumn": {
        const fitted = await this.#definitions.fitted(step, await stored());
        const [add] = await fitted.ddl.statements(step, () => this.tables());
        return [[add, ...fitted.others].join(", ")];
      }
      case "alterColumn": {
        const table = await stored();
        const { definition, others } = await this.#definitions.fitted(step, table);
        const { drops, adds } = reindexing(step, step.column.type === "text" ? table : undefined);
        const modify = `${alter} ${[...drops, `modify column ${definition}`, ...others, ...adds].join(", ")}`;
        return step.column.type === "id" ? [...KEEP_ZERO, modify, ...FORGET_ZERO] : [...ddl.fillNulls(step), modify];
      }
      case "renameIndex":
        return [`${alter} rename index ${quote(step.name)} to ${quote(step.to)}`];
      case "dropForeignKey":
        return [dropKey((await stored())?.foreignKeyNames[step.name] ?? foreignKeyName(step.table, step.name))];
      case "dropIndex":
        return this.#dropIndex(step.table, step.name, await stored());
      case "dropColumn": {
        const table = await stored();
        const key = table?.foreignKeyNames[step.name];
        const statements = key ? [dropKey(key)] : [];
        if (key) delete table.foreignKeyNames[step.name];
        for (const index of table?.indexes.filter(({ columns }) => columns.includes(step.name)) ?? []) {
          statements.push(...this.#dropIndex(step.table, index.name, table));
          table?.indexes.splice(table.indexes.indexOf(index), 1);
        }
        return [...statements, `${alter} drop column ${quote(step.name)}`];
      }
      default:
        return ddl.statements(step, () => this.tables());
    }
  }

  // One statement swaps the columns, so the table has either the old one or the new.
  async conversion(step: AlterColumn): Promise<Conversion> {
    const { quote } = mysql;
    const table = (await readTables(this.#db)).find(({ name }) => name === step.table);
    const [alter, spare] = [`alter table ${quote(step.table)}`, quote(SPARE_COLUMN)];
    const names = Object.keys(table?.columns ?? {});
    const previous = names[names.indexOf(step.name) - 1];
    const { definition, others } = await this.#definitions.fitted(step, table);
    const { drops, adds } = reindexing(step, table);
    const change = `change column ${spare} ${definition} ${previous ? `after ${quote(previous)}` : "first"}`;
    const swap = [...drops, `drop column ${quote(step.name)}`, change, ...others, ...adds, "algorithm = copy"];
    const undo = [`${alter} drop column ${spare}`];
    return {
      begin: [
        `lock tables ${quote(step.table)} write`,
        ...KEEP_ZERO,
        ...(names.includes(SPARE_COLUMN) ? undo : []),
        `${alter} add column ${spare} ${step.column.type === "binary" ? "mediumblob" : "mediumtext character set utf8mb4"}`,
      ],
      finish: [`${alter} ${swap.join(", ")}`],
      undo,
      end: ["unlock tables", ...FORGET_ZERO],
    };
  }

  rowLocator(column: string): Sql {
    return sql`coalesce(sha2(concat(${sql.id(column)}), 256), '')`;
  }

  asText(column: string): Sql {
    return sql`concat(${sql.id(column)})`;
  }

  normalise(tables: readonly StoredTable[]): Promise<void> {
    return normalise(this.#db, tables, this.#definitions.collation);
  }

  modernise(tables: () => string[]): Promise<void> {
    return this.#definitions.allowDeepJson(tables);
  }

  preview(steps: readonly SchemaStep[]): Promise<string[][]> {
    return Array.fromAsync(steps, (step) => this.statements(step));
  }

  exclusively<T>(task: () => Promise<T>): Promise<T> {
    // Lock names are shared by the whole server, and may have 64 characters.
    const name = `${this.#db.settings.database.slice(-53)}.migrations`;
    const tryLock = async (): Promise<boolean> =>
      (await this.#db.query(sql`select get_lock(${name}, 0) as locked`))[0]?.locked === 1;
    return withMigrationLock(this.#db, tryLock, task, sql`select release_lock(${name})`);
  }

  async verify(): Promise<void> {}

  // A foreign key can't be left without an index, so the last one that serves it is replaced by a bare one.
  #dropIndex(tableName: string, name: string, table: StoredTable | undefined): string[] {
    const { quote } = mysql;
    const first = table?.indexes.find((index) => index.name === name)?.columns[0] ?? "";
    const needed =
      table?.foreignKeyNames[first] && table.indexes.filter(({ columns }) => columns[0] === first).length === 1;
    // In one statement MariaDB makes this a rename, which fails if it still has statistics under the new name.
    const replacement = needed ? [`add index ${quote(foreignKeyName(tableName, first))} (${quote(first)})`] : [];
    return [...replacement, `drop index ${quote(name)}`].map((change) => `alter table ${quote(tableName)} ${change}`);
  }
}

// The clauses that take a column out of its keys and indexes, and those that put it back with its new type.
function reindexing({ name, column }: AlterColumn, table?: StoredTable): { drops: string[]; adds: string[] } {
  const { quote } = mysql;
  const specs = { ...table?.columns, [name]: column };
  const list = (names: readonly string[], unique: boolean): string =>
    names
      .map((each) => {
        const large = !unique && /^(text|binary)$/.test(specs[each]?.type ?? "");
        return quote(each) + (large ? `(${INDEXED_PREFIX})` : "");
      })
      .join(", ");
  const indexes = table?.indexes.filter(({ columns }) => columns.includes(name)) ?? [];
  const drops = indexes.map((index) => `drop index ${quote(index.name)}`);
  const adds = indexes.map(
    (index) => `add ${index.unique ? "unique " : ""}index ${quote(index.name)} (${list(index.columns, index.unique)})`,
  );
  const key = table ? primaryKeyOf(table) : [];
  if (!key.includes(name)) return { drops, adds };
  return { drops: [...drops, "drop primary key"], adds: [...adds, `add primary key (${list(key, true)})`] };
}
