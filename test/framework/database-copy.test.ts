import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { column, databaseCommands, defineMigration, diffSchema, Migrator, sql } from "#framework/database";
import { defineModel, Repository } from "#framework/orm";
import { freshDatabase } from "#framework/testing";
import { connect } from "../support/database.ts";
import { captureOutput } from "../support/output.ts";
import { installed } from "../support/programs.js";
import { scratchFolder } from "../support/scratch.ts";
import { startServer } from "../support/servers.js";

const SERVERS = ["mariadb", "mysql", "postgres"].filter((name) => installed[name]);
const servers = {};
beforeAll(() => Promise.all(SERVERS.map(async (name) => (servers[name] = await startServer(name)))));
afterAll(() => Promise.all(Object.values(servers).map((server) => server[Symbol.asyncDispose]())));

const values = {
  name: column.string(10).nullable(),
  body: column.text().nullable(),
  big: column.bigint().nullable(),
  ratio: column.float().nullable(),
  price: column.decimal(15, 2).nullable(),
  wide: column.decimal(35, 10).nullable(),
  active: column.boolean().nullable(),
  day: column.date().nullable(),
  moment: column.datetime().nullable(),
  data: column.json().nullable(),
  bytes: column.binary().nullable(),
  token: column.uuid().nullable(),
};
const columns = { id: column.id(), parent_id: column.references("things").nullable(), ...values };
const Thing = defineModel({ table: "things", columns, indexes: [["parent_id"]], search: ["name", "body"] });

const create = defineMigration("create", {
  up(schema) {
    schema.createTable("things", columns, { indexes: [["parent_id"]] });
    schema.searchIndex("things", ["name", "body"]);
    schema.createTable("hens", { id: column.id(), egg_id: column.integer().nullable() });
    schema.createTable("eggs", { id: column.id(), hen_id: column.references("hens", { onDelete: "cascade" }) });
    schema.addForeignKey("hens", "egg_id", "eggs");
    schema.sql("create table pairs (a int, b char(3), c smallint, primary key (a, b))");
    schema.sql("create table lines_ (n int, note varchar(9), twice int generated always as (n * 2) stored)");
    schema.sql("create table codes (id int primary key, code varchar(9) unique, share float4)");
    schema.sql("insert into codes (id, code) values (1, 'seeded'), (2, 'dropped')");
  },
});

async function open(engine) {
  const fresh = await freshDatabase(servers[engine]?.url);
  const connection = connect({ DATABASE_URL: fresh.url });
  onTestFinished(async () => {
    await connection[Symbol.asyncDispose]();
    await fresh[Symbol.asyncDispose]();
  });
  const run = (text) => connection.db.query(sql.raw(text));
  const tables = async () =>
    (await (await connection.db.dialect.schema(connection.db)).tables()).map(({ name }) => name);
  return { ...connection, url: fresh.url, run, tables };
}

async function migrated(engine, app = [create]) {
  const source = await open(engine);
  await new Migrator(source.db, { app }).migrate();
  return source;
}

/** Runs db:copy, and gives what it printed. `onLine` hears each line as it is printed. */
async function copy({ db }, url, { app = [create], onLine, signal = new AbortController().signal } = {}) {
  const lines = [];
  const terminal = Object.assign(captureOutput().terminal, { line: (line) => lines.push(line) && onLine?.(line) });
  const commands = databaseCommands({ db, migrator: new Migrator(db, { app }), terminal, models: [] });
  await commands.find(({ name }) => name === "db:copy").run({ url }, signal);
  return lines.join("\n");
}

const series = (length, row) => Array.from({ length }, (_, place) => `(${row(place)})`).join();

async function livedIn(engine) {
  const source = await migrated(engine);
  const things = new Repository(source.db, Thing);
  await things.createMany([
    {
      name: "😀😀😀😀😀😀😀😀😀 ",
      body: "\ufeffa Crème \\ 'brûlée'\r\n",
      big: 2n ** 63n - 1n,
      ratio: 0.1 + 0.2,
      price: "9999999999999.99",
      wide: "-1234567890123456789012345.0123456789",
      active: true,
      day: "1000-01-01",
      moment: new Date("2030-03-31T01:30:00.120Z"),
      data: { z: [1.5, null, "é"], a: { "": 1e21 } },
      bytes: Buffer.from([0, 255, 128]),
      token: "0190a0a0-0000-7000-8000-00000000000a",
    },
    {
      name: "",
      body: "",
      big: -(2n ** 53n) - 1n,
      ratio: 1.2345678901234568e-300,
      price: "0.10",
      active: false,
      data: "text",
      bytes: Buffer.alloc(0),
    },
    {},
    {},
  ]);
  for (const text of [
    "update things set parent_id = 3 where id = 1",
    "delete from things where id = 4",
    "insert into hens (egg_id) values (null)",
    "insert into eggs (hen_id) values (1)",
    "update hens set egg_id = 1",
    `insert into pairs values ${series(1100, (n) => `${n % 7}, '${(n + 1296).toString(36)}', ${n}`)}`,
    `insert into lines_ (n, note) values ${series(1100, (n) => `${n % 3}, null`)}`,
    "delete from codes where id = 2",
    "create table by_hand (a int, b text, thing_id bigint, amount numeric(8, 3), primary key (a, thing_id), foreign key (thing_id) references things (id))",
    "insert into by_hand values (1, 'x', 1, 1.125), (1, null, 2, null)",
  ])
    await source.run(text);
  return source;
}

const contentsOf = async ({ db, run }) => [
  await new Repository(db, Thing).query().orderBy("id").get(),
  await run("select * from pairs order by c"),
  await run("select twice, count(*) as n from lines_ group by twice order by twice"),
  await run("select * from codes"),
  await run("select a, b, thing_id from by_hand where amount = 1.125 or amount is null order by thing_id"),
  await run("select name, batch, checksum from migrations"),
];

test.each(["sqlite", ...SERVERS])(
  "from %s, every engine gets the same rows, keys, counters and search",
  async (engine) => {
    const source = await livedIn(engine);
    const expected = await contentsOf(source);
    for (const name of ["sqlite", ...SERVERS]) {
      const target = await open(name);
      expect(await copy(source, target.url)).toMatch(/No migration makes by_hand.*Copied 2209 rows in 8 tables/s);
      expect(await contentsOf(target), name).toEqual(expected);
      expect(await diffSchema(target.db, [Thing], ["things"])).toEqual([]);
      const indexed = (await target.db.searchIndexes.stored())?.get("things");
      expect(indexed).toEqual(name === "mysql" ? undefined : ["name", "body"]);
      const things = new Repository(target.db, Thing);
      expect((await things.create({})).id).toBe(5);
      expect(await things.query().search(["name", "body"], "crème").get()).toMatchObject([{ id: 1 }]);
      for (const text of [
        "update hens set egg_id = 9",
        "delete from things where id = 2",
        "insert into by_hand values (1, 'y', 1, 0)",
      ])
        await expect(target.run(text), `${name}: ${text}`).rejects.toMatchObject({ status: 409 });
    }
  },
);

describe.runIf(installed.mariadb && installed.postgres)("a value that the target can't hold", () => {
  test.each([
    [
      "mariadb",
      "insert into things (id, name) values (7, 'ten chars.   ')",
      "things.name has a value that column.string(10) can't",
    ],
    [
      "mariadb",
      "insert into things (id, price) values (7, 1.005)",
      "things.price has a value that column.decimal(15, 2) can't",
    ],
    ["mariadb", "insert into codes (id, code) values (6, 'a'), (7, 'A')", "codes.code is unique"],
    ["postgres", "insert into things (id, body) values (7, char(97, 0))", "things.body has a null character"],
    ["postgres", "insert into things (id, data) values (7, '{')", "things.data isn't JSON"],
    ["postgres", "insert into codes (id, share) values (7, 0.123456789012)", "codes.share doesn't come back"],
    [
      "sqlite",
      "insert into things (id, body) values (7, cast(x'ff' as text))",
      "things.body has a value that column.text() can't",
    ],
    ["sqlite", "insert into eggs (id, hen_id) values (7, 1)", "eggs.hen_id refers to a row of hens that doesn't exist"],
  ])("is refused by name, and %s is left empty: %s", async (engine, insert, problem) => {
    const [source, target] = [await migrated("sqlite"), await open(engine)];
    await source.run("pragma foreign_keys = off");
    await source.run(insert);
    const { message } = await copy(source, target.url).catch(Object);
    expect(message).toContain(problem);
    expect(message).toMatch(/in the row with id 7\..*The target is empty again/s);
    expect(await target.tables()).toEqual([]);
  });
});

test.each(["sqlite", ...SERVERS])("a trigger on %s isn't run by the copy, and works after it", async (engine) => {
  const count = "update codes set share = coalesce(share, 0) + 1";
  const on = "create trigger counting after insert on hens for each row";
  const trigger = defineMigration("trigger", {
    up(schema) {
      if (engine !== "postgres") return schema.sql(`${on} begin ${count}; end`);
      schema.sql(`create function counts() returns trigger language plpgsql as 'begin ${count}; return null; end'`);
      schema.sql(`${on} execute function counts()`);
    },
  });
  const app = [create, trigger];
  const [source, target] = [await migrated(engine, app), await open(engine)];
  await source.run("insert into hens (egg_id) values (null)");
  await copy(source, target.url, { app });
  await target.run("insert into hens (egg_id) values (null)");
  expect(await target.run("select share from codes where id = 1")).toEqual([{ share: 2 }]);
});

test.each(["update codes set code = 'late' where id = 1", "create table late (n int)"])(
  "it fails if the source changes meanwhile, and can be run again: %s",
  async (write) => {
    const [source, target] = [await migrated("sqlite"), await open("sqlite")];
    // The copy doesn't wait for `onLine`, so the write has to be over when it returns.
    const writer = new DatabaseSync(source.url.replace(/^sqlite:/, ""));
    onTestFinished(() => writer.close());
    const onLine = (line) => line.startsWith("Copied codes") && writer.exec(write);
    await expect(copy(source, target.url, { onLine })).rejects.toThrow(
      /source changed while it was copied, in (codes|late)/,
    );
    expect(await copy(source, target.url)).toContain("the two databases match");
  },
);

test("an interrupted copy empties the target, and what a killed one leaves can't be migrated or copied to", async () => {
  const [source, target] = [await migrated("sqlite"), await open("sqlite")];
  const stopping = new AbortController();
  const onLine = (line) => line.startsWith("Copied codes") && stopping.abort();
  await expect(copy(source, target.url, { onLine, signal: stopping.signal })).rejects.toThrow("It was interrupted");
  expect(await target.tables()).toEqual([]);

  await target.run("create table plainwire_unfinished_copy as select 1 as id");
  await expect(copy(source, target.url)).rejects.toThrow("another db:copy is running, or was killed");
  await expect(new Migrator(target.db, { app: [create] }).migrate()).rejects.toThrow("db:copy that hasn't finished");
});

test("it refuses a target that isn't empty or is the source, and a source that differs from its migrations", async () => {
  const [source, target, used] = [await migrated("sqlite"), await open("sqlite"), await open("sqlite")];
  await used.run("create table theirs (n int)");
  await expect(copy(source, used.url)).rejects.toThrow("The target isn't empty: it has theirs.");
  expect(await used.tables()).toEqual(["theirs"]);
  await expect(copy(source, source.url)).rejects.toThrow("The target is the app's own database.");
  await expect(copy(source, "sqlite::memory:")).rejects.toThrow("The URL names no database.");
  const app = [create, defineMigration("later", { up() {} })];
  await expect(copy(source, target.url, { app })).rejects.toThrow("later (pending)");
  await source.run("alter table hens add extra int");
  await expect(copy(source, target.url)).rejects.toThrow("hens.extra, and the migrations don't make it");
});

test.runIf(installed.postgres)(
  "a migration that suits only the source's engine can be rewritten for the target's",
  async () => {
    const appWith = (text) => [defineMigration("raw", { up: (schema) => schema.sql(text) })];
    const [app, portable] = [appWith("create table raw (n int) strict"), appWith("create table raw (n int)")];
    const [source, target] = [await migrated("sqlite", app), await open("postgres")];
    await expect(copy(source, target.url, { app })).rejects.toThrow(/raw failed: syntax error.*\nIts steps must suit/);
    const { message } = await copy(source, target.url, { app: portable }).catch(Object);
    await source.run(/update migrations.*/.exec(message)[0]);
    expect(await copy(source, target.url, { app: portable })).toContain("the two databases match");
  },
);

test("a SQLite source is neither changed nor created", async () => {
  const folder = scratchFolder();
  const [backup, absent, target] = ["backup", "absent/db", "target"].map((name) => join(folder, name));
  await (await migrated("sqlite")).run(`vacuum into '${backup}'`);
  const bytes = readFileSync(backup);
  await expect(copy(connect({ DATABASE_URL: `sqlite:${absent}` }), `sqlite:${target}`)).rejects.toThrow(
    "There is no database at",
  );
  expect([existsSync(join(folder, "absent")), existsSync(target)]).toEqual([false, false]);
  await copy(connect({ DATABASE_URL: `sqlite:${backup}` }), `sqlite:${target}`);
  expect(readFileSync(backup).equals(bytes)).toBe(true);
});

test.runIf(installed.mariadb)("the target is created if it isn't there, and no message has its password", async () => {
  const source = await migrated("sqlite");
  const { host } = new URL(servers.mariadb.url);
  expect(await copy(source, `mysql://root@${host}/not_there_yet`)).toContain("the two databases match");
  for (const [password, problem] of [
    ["s3cret", "Access denied"],
    ["s3cret#1", "The URL must look like"],
  ]) {
    const { message } = await copy(source, `mysql://nobody:${password}@${host}/other`).catch(Object);
    expect([message.includes(problem), message.includes("s3cret")]).toEqual([true, false]);
  }
});
