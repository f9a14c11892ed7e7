import { primaryKeyOf, type StoredTable } from "../../schema/table-spec.ts";
import { type Parameter, type Sql, sql } from "../../sql.ts";
import { type Queryable, SEARCH_PREFIX } from "../engine.ts";
import { assembleForeignKeys, batchesByKey, type Transfer } from "../transfer.ts";
import { sqlite } from "./dialect.ts";
import { readTables } from "./introspect.ts";

const { quote } = sqlite;
const bind = (value: Parameter): Sql => sql`${value}`;

export function sqliteTransfer(db: Queryable): Transfer {
  const contents: Transfer["contents"] = async () => {
    const rows = await db.query(sql`
      select name, type from pragma_table_list where schema = 'main' and type != 'shadow' and name not glob 'sqlite_*'`);
    return rows.map(({ name, type }) => ({ name: String(name), isView: type === "view" }));
  };
  const tables = async (): Promise<StoredTable[]> => {
    const names = (await contents()).map(({ name }) => name);
    const found = (await readTables((statement) => db.query(statement))).filter(({ name }) => names.includes(name));
    // An integer counts up only if it is the whole key.
    for (const { columns } of found.filter((table) => primaryKeyOf(table).length > 1)) {
      for (const [name, column] of Object.entries(columns))
        if (column.type === "id") columns[name] = { ...column, type: "integer" };
    }
    return found;
  };
  return {
    holdsNul: true,
    keepingIds: sql``,
    beginReading: ["begin"],
    contents,
    tables,

    dropContents: async () => [
      "pragma foreign_keys = off",
      ...(await contents()).map(({ name, isView }) => `drop ${isView ? "view" : "table"} ${quote(name)}`),
    ],

    async generatedColumns() {
      const rows = await db.query(sql`
        select t.name || '.' || c.name as name from sqlite_schema t, pragma_table_xinfo(t.name) c
        where t.type = 'table' and c.hidden in (2, 3)`);
      return rows.map(({ name }) => String(name));
    },

    async foreignKeys() {
      const rows = await db.query(sql`
        select t.name as table_name, f.id as key_name, f."from" as column_name, f."table" as target,
          coalesce(f."to", (select name from pragma_table_info(f."table") where pk = f.seq + 1)) as target_column
        from sqlite_schema t, pragma_foreign_key_list(t.name) f where t.type = 'table' order by f.seq`);
      return assembleForeignKeys(rows);
    },

    async counters() {
      const hasAny = (await db.query(sql`select 1 from sqlite_schema where name = 'sqlite_sequence'`)).length > 0;
      const rows = hasAny ? await db.query(sql`select name, seq from sqlite_sequence`) : [];
      return new Map(
        (await tables()).flatMap(({ name, columns }) => {
          const column = Object.keys(columns).find((each) => columns[each]?.type === "id");
          const last = BigInt(String(rows.find((row) => row.name === name)?.seq ?? 0));
          return column ? [[name, { column, last }]] : [];
        }),
      );
    },

    async setCounter(table, { last }) {
      await db.execute(sql`delete from sqlite_sequence where name = ${table}`);
      await db.execute(sql`insert into sqlite_sequence (name, seq) values (${table}, ${last})`);
    },

    // The driver would replace bytes that aren't UTF-8, and a cast would cut a float to 15 digits.
    exactText: (column) =>
      sql`iif(typeof(${sql.id(column)}) = 'text', cast(${sql.id(column)} as blob), ${sql.id(column)})`,

    async *batches(table, selected, size) {
      const [listed] = await db.query(sql`select wr as lacks_rowid from pragma_table_list(${table.name})`);
      const key = listed?.lacks_rowid ? primaryKeyOf(table).map((name) => sql.id(name)) : [sql`_rowid_`];
      yield* batchesByKey(
        db,
        { table: table.name, selected, size },
        key.map((column) => ({ column, bind })),
      );
    },

    async rules() {
      const triggers = await db.query(sql`
        select name, sql from sqlite_schema where type = 'trigger' and name not glob ${`${SEARCH_PREFIX}*`} order by rowid`);
      return {
        off: ["pragma foreign_keys = off", ...triggers.map(({ name }) => `drop trigger ${quote(String(name))}`)],
        on: [...triggers.map((row) => String(row.sql)), "pragma foreign_keys = on"],
      };
    },
  };
}
