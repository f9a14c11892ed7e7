import * as fc from "fast-check";
import { expect, inject, test } from "vitest";
import { column, defineMigration, diffSchema, Migrator, sql } from "#framework/database";
import { defineModel, Repository, TenantRepository } from "#framework/orm";
import { connect, engine, openDatabase } from "../../support/database.ts";

const Tenant = defineModel({ table: "tenants", columns: { id: column.id(), name: column.string(9) } });
const definition = {
  table: "docs",
  tenant: true,
  softDeletes: true,
  columns: { id: column.id(), title: column.string(200), body: column.text().nullable() },
};
const [Plain, Indexed] = [defineModel(definition), defineModel({ ...definition, search: ["title", "body"] })];
const migrate = (db, ...ups) =>
  new Migrator(db, { app: ups.map((up, index) => defineMigration(`2030010100000${index}_step`, { up })) }).migrate();
const index = (schema) => schema.searchIndex("docs", ["title", "body"]);

async function start(rows = []) {
  const { db } = await openDatabase([Tenant, Plain]);
  await new Repository(db, Tenant).createMany([{ name: "One" }, { name: "Two" }]);
  const of = (model, id = 1) => new TenantRepository(db, model).forTenant({ id }).query();
  await of(Plain).insertMany(rows);
  await migrate(db, index);
  const found = (model, text, id) => of(model, id).search(["title", "body"], text).orderBy("id").pluck("id");
  return { db, of, found, hasIndex: (await db.searchIndexes.stored()) !== undefined };
}

test("the index changes no answer, in any script, case or way of writing accents", { timeout: 120_000 }, async () => {
  const pieces = [
    ..."abkKsSiIıİſ\u212aßẞéÉåÅ\u212bжЖдДвВσςΣβ日本語がかㄱ한😀ǆǅ01 _%\"'*+-\n",
    "e\u0301",
    "i\u0307",
    "か\u3099",
    "ski",
    "the",
    "Привет",
    "東京都",
    "ΟΔΟΣ",
    "Việt",
  ];
  const text = (minLength, maxLength) =>
    fc.array(fc.constantFrom(...pieces), { minLength, maxLength }).map((all) => all.join(""));
  const rows = await fc.sample(fc.record({ title: text(0, 12), body: fc.option(text(0, 40)) }), {
    seed: 20,
    numRuns: 300,
  });
  const { of, found } = await start(rows.slice(0, 150));
  for (const id of [1, 2]) await of(Plain, id).insertMany(rows.slice(150));
  const spell = [(it) => it, (it) => it.toUpperCase(), (it) => it.toLowerCase(), (it) => it.normalize("NFD")];
  let hits = 0;
  for (const [{ title, body }, from, length, respell] of await fc.sample(
    fc.tuple(fc.constantFrom(...rows), fc.nat(9), fc.integer({ min: 1, max: 9 }), fc.constantFrom(...spell)),
    { seed: 20, numRuns: Number(process.env.SEARCHES ?? 400) },
  )) {
    const sought = respell([...(body ?? title)].slice(from, from + length).join(""));
    const expected = await found(Plain, sought);
    expect(await found(Indexed, sought), JSON.stringify(sought)).toEqual(expected);
    hits += Number(expected.length > 0);
  }
  expect(hits).toBeGreaterThan(300);
});

test("the index is used, follows raw SQL and a transaction's own writes, and leaves an or alone", async () => {
  const { db, of, found, hasIndex } = await start([{ title: "A zebra" }, { title: "Other" }, { title: "Zebras" }]);
  const sought = { table: "docs", hasTenants: true, tenantId: 1, windows: [["ebr"]], patterns: ["ebr"] };
  if (hasIndex) expect(await db.query(await db.searchIndexes.candidates(sought, ["title"]))).toHaveLength(2);
  await db.execute(sql`update docs set title = 'None', body = case id when 2 then 'the ZEBRA' end where id < 3`);
  await db.execute(sql`delete from docs where id = 3`);
  expect([await found(Indexed, "ebra"), await found(Indexed, "ebra", 2)]).toEqual([[2], []]);
  expect(
    await db.transaction(() =>
      of(Indexed)
        .insert({ title: "algebra" })
        .then(() => found(Indexed, "ebra")),
    ),
  ).toEqual([2, 4]);
  const either = [
    of(Indexed).search(["title"], "ebra").orWhere("id", 1),
    of(Indexed).where("id", 1).orWhere("id", 4).search(["title"], "ebra"),
  ];
  expect(await Array.fromAsync(either, (query) => query.orderBy("id").pluck("id"))).toEqual([
    [1, 4],
    [1, 4],
  ]);
  expect(
    await new TenantRepository(db, Indexed).acrossTenants().query().search(["title", "body"], "ebra").count(),
  ).toBe(2);
});

test("a common word has an exact total, or with countUpTo one that says there is more", async () => {
  const { of } = await start(Array.from({ length: 1300 }, (_, n) => ({ title: n % 13 ? "common" : "rare" })));
  const page = (text, options) =>
    of(Indexed)
      .search(["title"], text)
      .orderBy("id", "desc")
      .paginate({ perPage: 10, ...options });
  expect(
    [
      await page("mmo"),
      await page("mmo", { countUpTo: 50 }),
      await page("o", { countUpTo: 50, page: 9 }),
      await page("rare", { countUpTo: 100 }),
    ].map(({ total, more, items }) => [total, more, items[0].id]),
  ).toEqual([
    [1200, undefined, 1300],
    [50, true, 1300],
    [100, true, 1214],
    [100, undefined, 1288],
  ]);
  const among = (title) => of(Plain).whereIdIn(of(Plain).where("title", title).select("id")).count();
  expect([await among("rare"), await among("common"), await among("none")]).toEqual([100, 1200, 0]);
});

test("later migrations carry the index along, and the schema's diff knows it", async () => {
  const { db, hasIndex } = await start([{ title: "A zebra", body: "Striped" }]);
  const differences = async (model) => (await diffSchema(db, [model])).map(({ description }) => description);
  expect([await differences(Indexed), await differences(Plain)]).toEqual([
    [],
    hasIndex ? ["drop the search index of docs"] : [],
  ]);
  await migrate(db, index, (schema) => {
    schema.alterColumn("docs", "title", column.text());
    schema.renameColumn("docs", "title", "name");
    schema.dropColumn("docs", "body");
    schema.renameTable("docs", "papers");
  });
  const Paper = defineModel({
    ...definition,
    table: "papers",
    columns: { id: column.id(), name: column.text() },
    search: ["name"],
  });
  const papers = new TenantRepository(db, Paper).forTenant({ id: 1 }).query();
  await papers.insert({ name: "algebra" });
  expect([await db.searchIndexes.stored(), await papers.search(["name"], "ebra").count()]).toEqual([
    hasIndex ? new Map([["papers", ["name"]]]) : undefined,
    2,
  ]);
});

test.runIf(engine === "postgres")(
  "without the right to add the extension, the migration says so and search still works",
  async () => {
    const { db: home } = await openDatabase();
    const user = `plain_${home.settings.database}`;
    await home.execute(sql.raw(`create role ${user} login password 'p'`));
    await home.execute(sql.raw(`grant create on schema public to ${user}`));
    const url = Object.assign(new URL(inject("databaseServer")), {
      username: user,
      password: "p",
      pathname: home.settings.database,
    });
    await using own = connect({ DATABASE_URL: url.href });
    const Doc = defineModel({ table: "docs", columns: definition.columns, search: ["title"] });
    await migrate(own.db, (schema) => schema.createTable("docs", Doc.columns), index);
    const docs = new Repository(own.db, Doc).query();
    await docs.insert({ title: "A zebra" });
    expect([own.text(), await docs.search(["title"], "ebr").count()]).toEqual([
      expect.stringContaining("gets no search index"),
      1,
    ]);
  },
);
