import * as fc from "fast-check";
import { expect, test } from "vitest";
import { column, foldText, sql } from "#framework/database";
import { defineModel, Repository } from "#framework/orm";
import { engine, openDatabase } from "../../support/database.ts";
import { plain, randomText } from "./folding-model.ts";

const Person = defineModel({ table: "people", columns: { id: column.id(), name: column.text().nullable() } });
const KEY = sql.sortKey("name");

async function start(names) {
  const { db } = await openDatabase([Person]);
  const people = new Repository(db, Person).query();
  await people.insertMany(names.map((name) => ({ name })));
  const sorted = (direction) => people.orderBy(KEY, direction).orderBy("id", direction).pluck("name");
  return { db, people, sorted };
}

test("names sort as in a dictionary, after null", async () => {
  const names = [null, "", "Álvaro", "alvin", "Ängel", "Łukasz", "Ñu", "Øre", "Straße", "Strauss", "Zeno", "Ёж", "жук"];
  const { sorted } = await start(names.toReversed());
  expect([await sorted("asc"), await sorted("desc")]).toEqual([names, names.toReversed()]);
});

test("the order is that of a model in JavaScript", async () => {
  const names = await fc.sample(randomText(5), { seed: 32, numRuns: 1500 });
  const { sorted } = await start(names);
  const keyOf = (name) => Buffer.from(plain(name));
  expect(await sorted("asc")).toEqual(names.toSorted((a, b) => Buffer.compare(keyOf(a), keyOf(b))));
});

test("every character has the same key on every engine", async () => {
  const all = Array.from({ length: 0x1ffff }, (_, n) => String.fromCodePoint(n + 1)).filter((it) => it.isWellFormed());
  // Alone, a Latin letter takes a shorter way than among others.
  const texts = [...all.slice(0, 0x2200), ...all.join("").match(/.{1,128}/gsu)];
  const { db } = await start(texts);
  const rows = await db.query(sql`select ${KEY} as sort_key from people order by id`);
  const wrong = texts.filter((text, index) => Buffer.from(rows[index].sort_key).toString() !== foldText(text));
  expect(wrong.map((text) => [text.codePointAt(0).toString(16), text.length])).toEqual([]);
});

test("the key can be indexed, even for long text, and the index gives the order", async () => {
  const long = ["😀", "ß", "語"].map((letter) => letter.repeat(5000));
  const { db, people } = await start([...long, "Álvaro", ...Array.from({ length: 2000 }, (_, n) => `Zoë ${n}`)]);
  // MariaDB has no index on an expression.
  const isColumn = engine === "mysql" && /mariadb/i.test((await db.query(sql`select version() as name`))[0].name);
  await db.execute(
    {
      sqlite: sql`create index by_name on people (${KEY}, id)`,
      postgres: sql`create index by_name on people ((${KEY}) nulls first, id)`,
      mysql: sql`create index by_name on people ((${KEY}), id)`,
      mariadb: sql`alter table people add name_key varbinary(512) as (${KEY}) stored invisible, add index by_name (name_key, id)`,
    }[isColumn ? "mariadb" : engine],
  );
  await people.insert({ name: "alvin" });
  await db.query(sql.raw(engine === "mysql" ? "analyze table people" : "analyze people"));
  const first = people
    .orderBy(isColumn ? sql.id("name_key") : sql.sortKey("people", "name"))
    .orderBy("id")
    .limit(2);
  expect(await first.pluck("name")).toEqual(["Álvaro", "alvin"]);
  const { steps } = await first.explain();
  expect([steps.some(({ index }) => index === "by_name"), steps.some(({ sort }) => sort)]).toEqual([true, false]);
});
