import { sql } from "../../sql.ts";
import type { Queryable } from "../engine.ts";
import { assembleForeignKeys, type Counter, type Transfer } from "../transfer.ts";
import { postgres } from "./dialect.ts";
import { PostgresSchema } from "./schema.ts";

const { quote } = postgres;
// What an extension has put in the schema is neither the app's nor in its way.
const OURS = sql`t.relnamespace = to_regnamespace(quote_ident(current_schema()))
  and not exists (select from pg_depend d where d.objid = t.oid and d.deptype = 'e')`;
const KINDS: Record<string, string> = { r: "table", p: "table", v: "view", m: "materialized view" };

export function postgresTransfer(db: Queryable): Transfer {
  const relations = async (): Promise<{ name: string; kind: string | undefined }[]> => {
    const rows = await db.query(sql`
      select t.relname, t.relkind from pg_class t where ${OURS} and t.relkind in ('r', 'p', 'v', 'm') and not t.relispartition`);
    return rows.map(({ relname, relkind }) => ({ name: String(relname), kind: KINDS[String(relkind)] }));
  };
  const columns = sql`pg_class t join pg_attribute a on a.attrelid = t.oid and a.attnum > 0 and not a.attisdropped`;
  return {
    holdsNul: false,
    keepingIds: sql`overriding system value`,
    beginReading: ["begin isolation level repeatable read read only"],
    contents: async () => (await relations()).map(({ name, kind }) => ({ name, isView: kind !== "table" })),
    dropContents: async () =>
      (await relations()).map(({ name, kind }) => `drop ${kind} if exists ${quote(name)} cascade`),

    async tables() {
      const names = (await relations()).map(({ name }) => name);
      return (await new PostgresSchema(db).tables()).filter(({ name }) => names.includes(name));
    },

    async generatedColumns() {
      const rows = await db.query(sql`
        select t.relname || '.' || a.attname as name from ${columns} where ${OURS} and a.attgenerated != ''`);
      return rows.map(({ name }) => String(name));
    },

    async foreignKeys() {
      const rows = await db.query(sql`
        select t.relname as table_name, c.conname as key_name, a.attname as column_name, r.relname as target, b.attname as target_column
        from pg_class t join pg_constraint c on c.conrelid = t.oid and c.contype = 'f' and c.conparentid = 0
        join pg_class r on r.oid = c.confrelid and r.relnamespace = t.relnamespace
        cross join unnest(c.conkey, c.confkey) with ordinality k(own, theirs, place)
        join pg_attribute a on a.attrelid = t.oid and a.attnum = k.own
        join pg_attribute b on b.attrelid = r.oid and b.attnum = k.theirs
        where ${OURS} order by k.place`);
      return assembleForeignKeys(rows);
    },

    async counters() {
      const counters = new Map<string, Counter>();
      const rows = await db.query(sql`
        select t.relname, a.attname, pg_get_serial_sequence(t.oid::regclass::text, a.attname) as sequence
        from ${columns} where ${OURS} and t.relkind in ('r', 'p') order by 1, a.attnum desc`);
      for (const { relname, attname, sequence } of rows.filter((row) => row.sequence)) {
        // The server has quoted the name.
        const [row] = await db.query(
          sql`select last_value - (not is_called)::int as last from ${sql.raw(String(sequence))}`,
        );
        counters.set(String(relname), { column: String(attname), last: BigInt(String(row?.last)) });
      }
      return counters;
    },

    async setCounter(table, { column, last }) {
      await db.execute(sql`select setval(pg_get_serial_sequence(${quote(table)}, ${column}), ${last})`);
    },

    exactText: (column) => sql`${sql.id(column)}::text`,

    async *batches(table, selected, size) {
      await db.execute(sql`declare plainwire_rows no scroll cursor for select ${selected} from ${sql.id(table.name)}`);
      for (;;) {
        const rows = await db.query(sql`fetch ${sql.raw(String(size))} from plainwire_rows`);
        if (rows.length === 0) break;
        yield rows;
      }
      await db.execute(sql`close plainwire_rows`);
    },

    // Only a superuser may turn foreign keys off, so they are dropped and made again.
    async rules() {
      const rows = await db.query(sql`
        select format('alter table %I drop constraint %I', t.relname, c.conname) as turn_off,
          format('alter table %I add constraint %I %s', t.relname, c.conname, pg_get_constraintdef(c.oid)) as turn_on
        from pg_class t join pg_constraint c on c.conrelid = t.oid and c.contype = 'f' and c.conparentid = 0 where ${OURS}
        union all
        select format('alter table %I disable trigger %I', t.relname, g.tgname), format('alter table %I enable trigger %I', t.relname, g.tgname)
        from pg_class t join pg_trigger g on g.tgrelid = t.oid and not g.tgisinternal and g.tgenabled = 'O' where ${OURS}`);
      return { off: rows.map((row) => String(row.turn_off)), on: rows.map((row) => String(row.turn_on)) };
    },
  };
}
