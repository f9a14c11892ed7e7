import { existsSync } from "node:fs";
import { expect, inject, test } from "vitest";
import { column, Database, defineMigration, Migrator, sql } from "#framework/database";
import { freshDatabase, startTestApp } from "#framework/testing";
import { createApp } from "../../../bootstrap.ts";
import { loadConfig } from "../../../config.ts";
import { startApp } from "../../support/app.ts";
import { connect, engine } from "../../support/database.ts";

const databaseServer = inject("databaseServer");
const query = (app, statement) => app.make(Database).query(statement);
const names = async (app) => (await query(app, sql`select name from things order by id`)).map(({ name }) => name);

/** Options for an app whose only migration creates `things`, and then takes any `more` steps. */
function withThings(more = () => {}) {
  const things = defineMigration("things", {
    up(schema) {
      schema.createTable("things", { id: column.id(), name: column.string(200) });
      more(schema);
    },
    down: (schema) => schema.dropTable("things"),
  });
  return {
    swap: (container) => container.singleton(Migrator, (c) => new Migrator(c.make(Database), { app: [things] })),
  };
}

/** The same, with a count of how often the migration has run. */
function counted() {
  const options = { runs: 0, ...withThings((schema) => schema.run("count", async () => options.runs++)) };
  return options;
}

async function contentsOf(app) {
  const db = app.make(Database);
  const tables = await (await db.dialect.schema(db)).tables();
  const definition = async (name) => engine === "mysql" && db.query(sql`show create table ${sql.id(name)}`);
  const details = await Array.fromAsync(tables, async ({ name }) => [
    await db.query(sql`select * from ${sql.id(name)}`),
    await definition(name),
  ]);
  return { tables, details, searched: await db.searchIndexes.stored(), status: await app.make(Migrator).status() };
}

test("a copy has the tables, indexes and history of a database that was migrated", async () => {
  await startApp();
  const [copy, migrated] = [await startApp(), await startApp({ copyDatabase: false })];
  expect(await contentsOf(copy)).toEqual(await contentsOf(migrated));
});

test("later apps run no migration, unless they ask for no copy", async () => {
  const options = counted();
  await startApp(options);
  options.runs = 0;
  await Promise.all([startApp(options), startApp(options)]);
  expect(options.runs).toBe(0);
  await startApp({ ...options, copyDatabase: false });
  expect(options.runs).toBe(1);
});

test("apps that start together have separate databases, whose ids start at 1", async () => {
  const options = counted();
  for (const _ of ["migrated", "copied"]) {
    const apps = await Promise.all([startApp(options), startApp(options)]);
    for (const [index, app] of apps.entries()) await query(app, sql`insert into things (name) values (${`${index}`})`);
    expect(await Promise.all(apps.map((app) => query(app, sql`select id, name from things`)))).toEqual([
      [{ id: 1, name: "0" }],
      [{ id: 1, name: "1" }],
    ]);
  }
});

test("a changed schema, a rollback and an open transaction don't reach the next app", async () => {
  const options = counted();
  const first = await startApp(options);
  const fresh = await contentsOf(first);
  await query(first, sql`alter table things add column size integer`);
  await (await startApp(options)).make(Migrator).rollback();
  const third = await startApp(options);
  await using open = await third.make(Database).begin();
  await open.run(() => query(third, sql`insert into things (name) values ('left')`));
  expect(await contentsOf(await startApp(options))).toEqual(fresh);
});

test("each app seeds its own rows, with its own key", async () => {
  let seeds = 0;
  const options = withThings((schema) =>
    schema.run("seed", (db) => db.execute(sql`insert into things (name) values (${db.cipher.seal(`${++seeds}`)})`)),
  );
  for (const expected of ["1", "2", "3"]) {
    const app = await startApp(options);
    expect((await names(app)).map((name) => app.make(Database).cipher.open("name", name))).toEqual([expected]);
  }
});

test("migrations that differ only in their code are told apart", async () => {
  const adding = (name) =>
    withThings((schema) => schema.run("add", (db) => db.execute(sql`create table ${sql.id(name)} (id integer)`)));
  await startApp(adding("first"));
  expect(await query(await startApp(adding("second")), sql`select id from second`)).toEqual([]);
});

test("code that needs the app's own connection gets it", async () => {
  const options = withThings((schema) => schema.run("use the key", async (db) => db.cipher.seal("a")));
  for (const _ of [1, 2]) expect(await names(await startApp(options))).toEqual([]);
});

test("a view that a migration made is in every app's database", async () => {
  const options = withThings((schema) => schema.sql("create view named as select name from things"));
  await startApp(options);
  const app = await startApp(options);
  await query(app, sql`insert into things (name) values ('a')`);
  expect(await query(app, sql`select name from named`)).toEqual([{ name: "a" }]);
});

test("a Migrator of the app's own always runs", async () => {
  let runs = 0;
  class Counting extends Migrator {
    migrate() {
      runs++;
      return super.migrate();
    }
  }
  const app = [defineMigration("nothing", { up() {} })];
  const swap = (container) => container.singleton(Migrator, (c) => new Counting(c.make(Database), { app }));
  for (const _ of [1, 2]) await startApp({ swap });
  expect(runs).toBe(2);
});

test("a database that the test names is migrated, and keeps its rows", async () => {
  const options = counted();
  await startApp(options);
  await using own = await freshDatabase(databaseServer);
  const start = () => startWithoutCleanUp({ ...options, env: { DATABASE_URL: own.url } });
  {
    await using app = await start();
    await query(app, sql`insert into things (name) values ('kept')`);
  }
  await using again = await start();
  expect([await names(again), await names(await startApp(options))]).toEqual([["kept"], []]);
});

test.runIf(engine === "postgres")(
  "DB_SCHEMA and a database's own settings are as the migrations left them",
  async () => {
    const options = counted();
    for (const DB_SCHEMA of ["", "one", "two", "one", ""]) {
      const app = await startApp({ ...options, env: { DB_SCHEMA } });
      expect(await query(app, sql`select schemaname from pg_tables where tablename = 'things'`)).toEqual([
        { schemaname: DB_SCHEMA || "public" },
      ]);
    }
    const setting = withThings((schema) =>
      schema.run("set", (db) => db.execute(sql`alter database ${sql.id(db.settings.database)} set work_mem = '9MB'`)),
    );
    await startApp(setting);
    const own = sql`select setconfig from pg_db_role_setting join pg_database d on d.oid = setdatabase where datname = current_database()`;
    expect(await query(await startApp(setting), own)).toEqual([{ setconfig: ["work_mem=9MB"] }]);
  },
);

test("an app's database and folder are removed with it, and when it fails to start", async () => {
  const made = [];
  const start = (options) => startWithoutCleanUp(options, (variables) => made.push(variables));
  const options = counted();
  for (const _ of ["migrated", "copied"]) await (await start(options))[Symbol.asyncDispose]();
  await expect(start(withThings((schema) => schema.sql("nonsense")))).rejects.toThrow("The migration things failed");
  expect(made.map(({ STORAGE_DIR }) => existsSync(STORAGE_DIR))).toEqual([false, false, false]);
  for (const { DATABASE_URL } of databaseServer ? made : []) {
    await using gone = connect({ DATABASE_URL });
    await expect(gone.db.query(sql`select 1`)).rejects.toThrow(/does not exist|Unknown database/);
  }
});

function startWithoutCleanUp(options, onSettings = () => {}) {
  const create = (variables) => {
    onSettings(variables);
    return createApp(loadConfig(variables));
  };
  return startTestApp(create, { databaseServer, copyDatabase: true, ...options });
}
