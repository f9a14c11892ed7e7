import { hash } from "node:crypto";
import { sql } from "../../sql.ts";
import { type Queryable, SEARCH_PREFIX, type Trigrams } from "../engine.ts";
import { postgres } from "./dialect.ts";
import { indexedText } from "./folding.ts";

const { quote } = postgres;
const nameOf = (table: string): string =>
  quote(`${SEARCH_PREFIX}_${table.slice(0, 36)}_${hash("sha256", table).slice(0, 8)}`);

/** A GIN index of `pg_trgm`, which answers regular expressions. An unfolded index is on the columns themselves. */
export function postgresTrigrams(db: Queryable): Trigrams {
  const homeOfExtension = async (): Promise<unknown> =>
    (
      await db.query(sql`select extnamespace::regnamespace::text as name from pg_extension where extname = 'pg_trgm'`)
    )[0]?.name;
  return {
    async stored() {
      const rows = await db.query(sql`
        select t.relname as table_name, a.attname as column_name, pg_get_expr(x.indexprs, x.indrelid) as expression
        from pg_class i join pg_index x on x.indexrelid = i.oid join pg_class t on t.oid = x.indrelid
        cross join unnest(x.indkey) with ordinality k(attnum, place)
        left join pg_attribute a on a.attrelid = t.oid and a.attnum = k.attnum
        where starts_with(i.relname, ${SEARCH_PREFIX}) and t.relnamespace = to_regnamespace(quote_ident(current_schema()))
        order by k.place`);
      const byTable = Map.groupBy(rows, (row) => String(row.table_name));
      return new Map(
        Array.from(byTable, ([table, own]) => {
          const expression = own[0]?.expression;
          const names = expression
            ? Array.from(String(expression).matchAll(/COALESCE\(\(?"?(\w+)/g), ([, name = ""]) => name)
            : own.map((row) => String(row.column_name));
          return [table, { columns: [...new Set(names)], isFolded: Boolean(expression) }];
        }),
      );
    },

    async lack({ install } = { install: false }) {
      if (await homeOfExtension()) return undefined;
      // In a savepoint, since a refusal would end the migration's transaction.
      if (install) await db.transaction(() => db.execute(sql`create extension if not exists pg_trgm`)).catch(() => {});
      return (await homeOfExtension())
        ? undefined
        : 'This user may not add the extension. Have "create extension pg_trgm" run by one who may.';
    },

    async add(table, columns) {
      const home = await homeOfExtension();
      // Every search reads the whole list of rows that wait to be indexed, which is 4 MB by default.
      return [
        `create index ${nameOf(table)} on ${quote(table)} using gin (${indexedText(columns.map(quote))} ${home}.gin_trgm_ops) with (gin_pending_list_limit = 256)`,
      ];
    },

    drop: (table) => [`drop index ${nameOf(table)}`],

    candidates({ table, tenantId, condition, patterns }, { columns, isFolded }) {
      const text = sql.raw(indexedText(columns.map(quote)));
      const conditions = [
        ...(tenantId === undefined ? [] : [sql`tenant_id = ${tenantId}`]),
        ...(isFolded ? patterns.map((pattern) => sql`${text} ~ ${pattern}`) : [condition]),
      ];
      return sql`select id from ${sql.id(table)} where ${sql.join(conditions, sql` and `)}`;
    },
  };
}
