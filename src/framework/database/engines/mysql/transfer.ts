import { primaryKeyOf } from "../../schema/table-spec.ts";
import { type Parameter, sql } from "../../sql.ts";
import type { Queryable } from "../engine.ts";
import { assembleForeignKeys, batchesByKey, type Counter, type Transfer } from "../transfer.ts";
import { mysql } from "./dialect.ts";
import { readTables } from "./introspect.ts";

const { quote } = mysql;
// The keys whose values come back from the driver just as they sort.
const SOUGHT_TYPES = /^(id|integer|string|uuid|date|(tiny|small|medium)?int\b|(var)?char\(|(var)?binary\()/;

export function mysqlTransfer(db: Queryable): Transfer {
  const contents: Transfer["contents"] = async () => {
    const rows = await db.query(sql`
      select table_name as name, table_type as kind from information_schema.tables where table_schema = database()`);
    return rows.map(({ name, kind }) => ({ name: String(name), isView: kind === "VIEW" }));
  };
  return {
    holdsNul: true,
    keepingIds: sql``,
    beginReading: [
      "set transaction isolation level repeatable read",
      "start transaction with consistent snapshot, read only",
    ],
    contents,

    dropContents: async () => [
      "set foreign_key_checks = 0",
      ...(await contents()).map(({ name, isView }) => `drop ${isView ? "view" : "table"} ${quote(name)}`),
    ],

    // The schema's listing takes every char for a UUID, and every tinyint for a boolean.
    async tables() {
      const tables = await readTables(db);
      const mistaken = await db.query(sql`
        select table_name as table_name, column_name as column_name, column_type as sql_type
        from information_schema.columns where table_schema = database() and (
          data_type = 'char' and (column_type != 'char(36)' or collation_name != 'ascii_bin')
          or data_type = 'tinyint' and column_type != 'tinyint(1)')`);
      for (const { table_name, column_name, sql_type } of mistaken) {
        const column = tables.find(({ name }) => name === table_name)?.columns[String(column_name)];
        Object.assign(column ?? {}, { type: "text", foreignType: String(sql_type) });
      }
      return tables;
    },

    async generatedColumns() {
      const rows = await db.query(sql`
        select concat(table_name, '.', column_name) as name from information_schema.columns
        where table_schema = database() and generation_expression != ''`);
      return rows.map(({ name }) => String(name));
    },

    async foreignKeys() {
      const rows = await db.query(sql`
        select table_name as table_name, constraint_name as key_name, column_name as column_name,
          referenced_table_name as target, referenced_column_name as target_column
        from information_schema.key_column_usage
        where table_schema = database() and referenced_table_schema = database() order by ordinal_position`);
      return assembleForeignKeys(rows);
    },

    // MySQL 8 lists a counter as it was up to a day ago, so each is read from its table's definition.
    async counters() {
      const counters = new Map<string, Counter>();
      const columns = await db.query(sql`
        select table_name as table_name, column_name as column_name from information_schema.columns
        where table_schema = database() and extra like '%auto_increment%' order by 1`);
      for (const { table_name, column_name } of columns) {
        const [row] = await db.query(sql`show create table ${sql.id(String(table_name))}`);
        const [, next = "1"] = /^\) ENGINE=\w+ AUTO_INCREMENT=(\d+)/m.exec(String(row?.["Create Table"])) ?? [];
        counters.set(String(table_name), { column: String(column_name), last: BigInt(next) - 1n });
      }
      return counters;
    },

    async setCounter(table, { last }) {
      await db.execute(sql`alter table ${sql.id(table)} auto_increment = ${sql.raw(String(last + 1n))}`);
    },

    exactText: (column) => sql`concat(${sql.id(column)})`,

    batches(table, selected, size) {
      const key = primaryKeyOf(table).map((name) => {
        const { type = "", foreignType = type } = table.columns[name] ?? {};
        const bind = (value: Parameter) =>
          mysql.exact(value, { type: /^(id|integer)$/.test(type) ? "bigint" : "text" });
        return {
          column: sql.id(table.name, name),
          bind,
          canSeek: type !== "datetime" && SOUGHT_TYPES.test(foreignType),
        };
      });
      return batchesByKey(db, { table: table.name, selected, size }, key.every(({ canSeek }) => canSeek) ? key : []);
    },

    async rules() {
      const names = await db.query(sql`
        select trigger_name as name from information_schema.triggers where trigger_schema = database() order by action_order`);
      const triggers = await Array.fromAsync(names, async ({ name }) => {
        const [row] = await db.query(sql`show create trigger ${sql.id(String(name))}`);
        return { drop: `drop trigger ${quote(String(name))}`, create: String(row?.["SQL Original Statement"]) };
      });
      return {
        off: [
          // Otherwise a row whose id is 0 would be given another.
          "set foreign_key_checks = 0, sql_mode = concat(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO')",
          ...triggers.map(({ drop }) => drop),
        ],
        on: [
          "set foreign_key_checks = 1, sql_mode = replace(@@sql_mode, 'NO_AUTO_VALUE_ON_ZERO', '')",
          ...triggers.map(({ create }) => create),
        ],
      };
    },
  };
}
