import { expect, test } from "vitest";
import { column, defineMigration, Migrator, sql } from "#framework/database";
import { dataLossesOf } from "../../../src/framework/database/migrations/data-loss.ts";
import { openDatabase } from "../../support/database.ts";

const migration = (name, up, more = {}) => defineMigration(name, { up, ...more });
const create = migration("create", (schema) => {
  schema.createTable("pets", { id: column.id(), name: column.string(20), age: column.integer().nullable() });
  schema.sql("insert into pets (name) values ('007')");
});
const add = (name) => migration(name, (schema) => schema.addColumn("pets", name, column.text().nullable()));
const dropName = migration("change", (schema) => schema.dropColumn("pets", "name"));

/** `start` is a development server's start with these migrations after `create`, which is applied unless `isNew`. */
async function pets({ isNew = false } = {}) {
  const { db } = await openDatabase();
  const migrator = (...later) => new Migrator(db, { app: [create, ...later] });
  if (!isNew) await migrator().migrate();
  async function start(...later) {
    const applied = [];
    const hold = await migrator(...later).migrateSafely((name) => applied.push(name));
    return { applied, hold };
  }
  return { db, migrator, start };
}

test("a migration that drops a column is held, with those after it, until migrate runs", async () => {
  const { db, migrator, start } = await pets();
  const list = [add("earlier"), dropName, add("later")];
  const hold = { name: "change", losses: ["every value of pets.name"], later: ["later"] };
  expect(await start(...list)).toEqual({ applied: ["earlier"], hold });
  expect(await start(...list)).toEqual({ applied: [], hold });
  expect(await db.query(sql`select name from pets`)).toEqual([{ name: "007" }]);
  expect(await migrator(...list).migrate()).toEqual(["change", "later"]);
});

test.each([
  ["every row of pets", (schema) => schema.dropTable("pets")],
  ["the old type of pets.name", (schema) => schema.alterColumn("pets", "name", column.integer())],
  ["the old type of pets.age", (schema) => schema.alterColumn("pets", "age", column.integer().default(0))],
  [
    "the old type of pets.code",
    (schema) => {
      schema.renameColumn("pets", "name", "code");
      schema.alterColumn("pets", "code", column.integer());
    },
  ],
  ["delete from pets", (schema) => schema.sql("delete from pets")],
  ['the step "tidy"', (schema) => schema.run("tidy", (db) => db.execute(sql`delete from pets`))],
  ['the step "purge"', (schema) => schema.run("purge", (db) => db.table("pets").where("id", 1).delete())],
])("a migration is held if it would lose: %s", async (loss, up) => {
  const { hold } = await (await pets()).start(migration("change", up));
  expect(hold.losses).toEqual([expect.stringContaining(loss)]);
});

test("steps that keep every value are applied", async () => {
  const change = migration("change", (schema) => {
    schema.alterColumn("pets", "name", column.string(40).nullable());
    schema.alterColumn("pets", "age", column.integer().nullable().default(1));
    schema.renameColumn("pets", "name", "title");
    schema.addIndex("pets", ["title"]);
    schema.dropIndex("pets", "pets_title_index");
    schema.run("fill in the ages", (db) => db.execute(sql`update pets set age = 1 where age is null`));
  });
  expect(await (await pets()).start(change)).toEqual({ applied: ["change"], hold: undefined });
});

test.each([
  ["DROP TABLE IF EXISTS pets", true],
  ["drop/* old */table pets", true],
  ["alter table pets drop name", true],
  ["alter table pets drop index a, drop `name`", true],
  ["alter table pets modify price decimal(5, 0)", true],
  ["alter table pets alter column price type integer", true],
  ["drop type mood cascade", true],
  ["delete p from pets p join owners o on o.id = p.owner_id", true],
  ["with old as (delete\nfrom pets returning id) select 1", true],
  ["truncate pets", true],
  ["insert or replace into pets (id) values (1)", true],
  ["drop index pets_name_index", false],
  ["alter table pets drop  constraint a, add foreign key (b) references c (id) on delete cascade", false],
  ["alter table pets alter column name drop not null", false],
  ["update pets set deleted_at = null, price = truncate (price, 2), name = replace(name, 'a', 'b')", false],
  ["insert into grants (name) select 'pets.delete' from roles", false],
])("whether `%s` loses data is %s", async (text, loses) => {
  expect(await dataLossesOf([{ kind: "sql", text }], undefined)).toHaveLength(Number(loses));
});

test("a blank or a draft stays pending, so it can be edited", async () => {
  const { migrator, start } = await pets();
  const unfinished = { applied: [], hold: { name: "color", losses: [], later: [] } };
  expect(await start(migration("color", () => {}))).toEqual(unfinished);
  expect(await start(migration("color", add("col").up, { draft: true }))).toEqual(unfinished);
  expect(await migrator(migration("color", add("color").up, { draft: true })).migrate()).toEqual(["color"]);
  expect(await start(add("color"))).toEqual({ applied: [], hold: undefined });
});

test("a new database migrates all the way", async () => {
  const { start } = await pets({ isNew: true });
  const list = [dropName, migration("blank", () => {}), migration("draft", add("color").up, { draft: true })];
  expect(await start(...list)).toEqual({ applied: ["create", "change", "blank", "draft"], hold: undefined });
});

test("a table that was there before the first migration isn't dropped unasked", async () => {
  const { db, start } = await pets({ isNew: true });
  await db.execute(sql`create table legacy (id integer)`);
  const { applied, hold } = await start(
    dropName,
    migration("rename", (schema) => schema.renameTable("legacy", "old")),
    migration("drop", (schema) => schema.dropTable("old")),
  );
  expect([applied, hold.losses]).toEqual([["create", "change", "rename"], ["every row of old"]]);
});
