import { type Database, type Parameter, type Sql, sql } from "#framework/database";
import type { TakeSnapshot } from "./snapshot.ts";

/** MySQL can't clone a database, so this keeps the statements that create its finished tables. */
export const snapshotOfMysql: TakeSnapshot = async (_, { db }) => {
  if (await hasMoreThanTables(db)) return undefined;
  const [defaults] = await db.query(sql`
    select default_collation_name as name from information_schema.schemata where schema_name = database()`);
  const statements = [...(await createTables(db)), await insertHistory(db)];
  return (target) =>
    target.create(`collate ${defaults?.name}`, (server) =>
      server.withConnection(async () => {
        await server.execute(sql`use ${sql.id(target.name)}`);
        // A table may refer to one that is created after it. The setting ends with this connection.
        await server.execute(sql`set foreign_key_checks = 0`);
        for (const statement of statements) await server.execute(statement);
      }),
    );
};

async function hasMoreThanTables(db: Database): Promise<boolean> {
  const others = await db.query(sql`
    select 1 from information_schema.tables where table_schema = database() and table_type <> 'BASE TABLE'
    union select 1 from information_schema.triggers where trigger_schema = database()
    union select 1 from information_schema.routines where routine_schema = database()
    union select 1 from information_schema.events where event_schema = database()`);
  return others.length > 0;
}

async function createTables(db: Database): Promise<Sql[]> {
  return Array.fromAsync(await db.query(sql`show tables`), async (row) => {
    const [table] = await db.query(sql`show create table ${sql.id(String(Object.values(row)[0]))}`);
    return sql.raw(withInheritedCollation(String(table?.["Create Table"])));
  });
}

// MySQL shows a collation on columns that only inherit the table's. Given back as it is, it would become their own.
function withInheritedCollation(definition: string): string {
  const [, inherited] = /^\).* COLLATE=(\w+)/m.exec(definition) ?? [];
  return definition.replace(/^( {2}`[^`]+` \S+) COLLATE (\w+)/gm, (whole, column, collation) =>
    collation === inherited ? column : whole,
  );
}

async function insertHistory(db: Database): Promise<Sql> {
  const rows = await db.query<Record<string, Parameter>>(sql`select * from migrations order by id`);
  return sql`insert into migrations values ${sql.join(rows.map((row) => sql`(${sql.join(Object.values(row))})`))}`;
}
