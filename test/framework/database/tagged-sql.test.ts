import { expect, test } from "vitest";
import { column, defineMigration, Migrator, sql } from "#framework/database";
import { checksumOf } from "../../../src/framework/database/migrations/migration.ts";
import { openDatabase } from "../../support/database.ts";

const running = (statement) => defineMigration("change", { up: (schema) => schema.sql(statement) });

test("schema.sql takes the tag, whose values are bound, previewed and judged like any SQL", async () => {
  const { db } = await openDatabase();
  const create = defineMigration("create", {
    up(schema) {
      schema.createTable("pets", { id: column.id(), name: column.string(20) });
      schema.sql(sql`insert into pets (name) values (${"O'Malley?"})`);
      schema.sql(sql`alter table ${sql.id("pets")} add column age integer`);
      schema.addIndex("pets", ["age"]);
    },
  });
  const migrator = new Migrator(db, { app: [create] });
  const [{ statements }] = await migrator.preview();
  expect(statements.join("\n")).toMatch(/binds: \[ "O'Malley\?" \]\ninsert.*\nalter table .pets. add.*\ncreate index/);
  await migrator.migrate();
  expect(await db.query(sql`select name, age from pets`)).toEqual([{ name: "O'Malley?", age: null }]);
  const deleting = running(sql`delete from ${sql.id("pets")} where id = ${1}`);
  expect(await new Migrator(db, { app: [create, deleting] }).migrateSafely()).toMatchObject({ name: "change" });
});

test("the checksum covers the values, and that of plain text is as it was", () => {
  const sums = [1, 2, "1", 3n, new Date(0)].map((value) => checksumOf(running(sql`update pets set age = ${value}`)));
  expect(new Set(sums).size).toBe(5);
  expect([checksumOf(running("select 1")), checksumOf(running(sql`select 1`))]).toEqual(
    Array(2).fill("804efe3d634af063a4cb2b17111adfc9f0397b5242be295b4e8ad4ad15270197"),
  );
});
