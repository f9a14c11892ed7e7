import { writeFileSync } from "node:fs";
import { describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { Mlc } from "#framework/config";
import { column, sql } from "#framework/database";
import { defineModel, Repository } from "#framework/orm";
import { makeCertificates } from "../../support/certificates.js";
import { connect, engine, openDatabase } from "../../support/database.ts";
import { installed } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.ts";
import { startServer } from "../../support/servers.js";
import { startApp } from "../small-app/start.ts";

const Item = defineModel({ table: "items", columns: { id: column.id(), name: column.string(20) } });

test("an exhausted pool is a 503 that says so, shows in the statistics, and recovers", async () => {
  const { db, text } = await openDatabase([], {
    env: { DB_POOL_SIZE: "1", DB_ACQUIRE_TIMEOUT_MS: "1000", DB_HELD_WARNING_MS: "20" },
  });
  const holder = await db.begin();
  await holder.run(() => db.query(sql`select 42`));
  const starved = db.query(sql`select 1`);
  expect(db.poolStats()).toEqual({ size: 1, open: 1, inUse: 1, waiting: 1 });
  await expect(starved).rejects.toMatchObject({ status: 503, message: expect.stringContaining("DB_POOL_SIZE") });
  expect(text()).toContain("held for a long time");
  await holder.commit();
  expect([await db.healthy(), db.poolStats()]).toMatchObject([true, { inUse: 0, waiting: 0 }]);
});

test("a replica serves the reads that ask for it, and never a transaction or a write", async () => {
  const replica = await openDatabase([Item]);
  await new Repository(replica.db, Item).create({ name: "replica" });
  const { db } = await openDatabase([Item], { env: { DATABASE_REPLICA_URL: replica.url } });
  const items = new Repository(db, Item).query();
  await items.fromReplica().insert({ name: "primary" });
  const stale = () => items.fromReplica().pluck("name");
  expect([await stale(), await items.pluck("name"), await db.transaction(stale)]).toEqual([
    ["replica"],
    ["primary"],
    ["primary"],
  ]);
  expect(db.poolStats().replica.open).toBe(1);
});

test("a named connection has its own settings and its own transactions", async () => {
  const [main, other] = [await openDatabase([Item]), await openDatabase([Item])];
  await using named = connect(
    { DATABASE_URL: main.url, STATS_DATABASE_URL: other.url },
    { prefix: "STATS_", name: "stats" },
  );
  await using transaction = await main.db.begin();
  await transaction.run(() => new Repository(named.db, Item).create({ name: "a" }));
  await transaction.rollback();
  expect(await Promise.all([main, other].map(({ db }) => new Repository(db, Item).query().count()))).toEqual([0, 1]);
});

test("a statement is one statement, written with the tag, and a refused one shows its SQL but not its values", async () => {
  const { db } = await openDatabase([Item]);
  await expect(db.query("select 1")).rejects.toThrow("sql tag");
  await expect(db.query(sql`select 1; drop table items`)).rejects.toThrow();
  await expect(db.query(sql`select nope from items where name = ${"hunter2"}`)).rejects.toMatchObject({
    type: "DATABASE_ERROR",
    message: expect.stringMatching(/nope.*\nin: select nope from items where name = (\?|\$1)$/),
  });
  expect(await db.query(sql`select 1 as ${sql.id('a"`b')}`)).toEqual([{ 'a"`b': 1 }]);
});

test("create() makes the database once", async () => {
  const { url, db } = await openDatabase();
  await using made = connect({ DATABASE_URL: `${url}_2` });
  expect([await made.db.create(), await made.db.create(), await made.db.healthy()]).toEqual([true, false, true]);
  await made[Symbol.asyncDispose]();
  if (engine !== "sqlite") await db.execute(sql`drop database ${sql.id(made.db.settings.database)}`);
});

describe.skipIf(engine === "sqlite")("on a server", () => {
  const connectionId = async (db) =>
    (await db.query(engine === "mysql" ? sql`select connection_id() as id` : sql`select pg_backend_pid() as id`))[0].id;

  test("the pool grows to its size, and idle connections close", async () => {
    await using pool = connect({
      DATABASE_URL: inject("databaseServer"),
      DB_POOL_SIZE: "3",
      DB_IDLE_TIMEOUT_MS: "500",
    });
    const ids = await Promise.all(Array.from({ length: 30 }, () => connectionId(pool.db)));
    expect(new Set(ids).size).toBeLessThanOrEqual(3);
    await vi.waitFor(() => expect(pool.db.poolStats().open).toBe(0), 10_000);
    expect(await pool.db.healthy()).toBe(true);
  });

  test("database.mlc sizes the pool, and the server loses the connections that a trickle leaves idle", async () => {
    const mlc = Mlc.parse("database {\n  pool {\n    max = 3\n    idle = 1\n  }\n}");
    const { db, url } = await openDatabase();
    await using pool = connect({ ...mlc.toVariables(), DATABASE_URL: url });
    const held = await Promise.all([1, 2, 3].map(() => pool.db.begin()));
    const ids = await Promise.all(held.map((transaction) => transaction.run(() => connectionId(pool.db))));
    const queued = connectionId(pool.db);
    expect(pool.db.poolStats()).toEqual({ size: 3, open: 3, inUse: 3, waiting: 1 });
    await Promise.all([queued, ...held.map((transaction) => transaction.commit())]);

    const all =
      engine === "mysql"
        ? sql`select id from information_schema.processlist`
        : sql`select pid as id from pg_stat_activity`;
    const onServer = async () => (await db.query(all)).filter((row) => ids.includes(row.id ?? row.ID)).length;
    await vi.waitFor(async () => {
      await connectionId(pool.db);
      expect(await onServer()).toBe(1);
    }, 10_000);
    await vi.waitFor(async () => expect(await onServer()).toBe(0), 10_000);
  });

  test("a connection in constant use is recycled at its age limit", async () => {
    await using pool = connect({
      DATABASE_URL: inject("databaseServer"),
      DB_POOL_SIZE: "1",
      DB_MAX_LIFETIME_MS: "100",
    });
    const first = await connectionId(pool.db);
    await vi.waitFor(async () => expect(await connectionId(pool.db)).not.toBe(first), 10_000);
  });

  test.runIf(engine === "mysql")(
    "a user signs in by the server's own method, with the right password only",
    async () => {
      const { db, url } = await openDatabase();
      const [user, name] = [`u${process.pid}`, db.settings.database];
      await db.execute(sql.raw(`create user ${user}@localhost identified by 'pa$s wörd'`));
      await db.execute(sql`grant all on ${sql.id(name)}.* to ${sql.id(user)}@localhost`);
      const signIn = async (password) => {
        await using own = connect({ DATABASE_URL: url.replace("root@", `${user}:${encodeURIComponent(password)}@`) });
        return await own.db.query(sql`select current_user() as name`);
      };
      // MySQL 8 takes a shorter way from the second time on.
      for (const _ of ["first", "second"]) expect(await signIn("pa$s wörd")).toEqual([{ name: `${user}@localhost` }]);
      await expect(signIn("pa")).rejects.toThrow("Access denied");
    },
  );

  test.runIf(engine === "mysql")("ever-new statements don't pile up on the server", async () => {
    const { db } = await openDatabase([], { env: { DB_POOL_SIZE: "1" } });
    for (let n = 0; n < 300; n++) await db.query(sql`select ${n} as ${sql.id(`c${n}`)}`);
    const status = await db.query(
      sql`show session status where variable_name in ('Com_stmt_close', 'Com_stmt_prepare')`,
    );
    const [closed, prepared] = status.map(({ Value }) => Number(Value));
    expect(prepared).toBeGreaterThanOrEqual(300);
    expect(prepared - closed).toBeLessThanOrEqual(100);
  });

  test("a restart gives 503s, even to a transaction that was open, and then the app carries on", {
    timeout: 90_000,
  }, async ({ task }) => {
    const server = await startServer(task.file.projectName);
    onTestFinished(() => server[Symbol.asyncDispose]());
    const app = await startApp({ databaseServer: server.url });
    const client = await app.signInAs((await app.createWorkspace()).user);
    const statuses = async () => [(await client.get("/health")).status, (await client.get("/tenant/1/memos")).status];
    await using direct = connect({ DATABASE_URL: server.url });
    const open = await direct.db.begin();
    expect(await statuses()).toEqual([200, 200]);

    await server.stop();
    expect(await statuses()).toEqual([503, 503]);
    await expect(open.run(() => direct.db.query(sql`select 1`))).rejects.toMatchObject({ status: 503 });
    await expect(open.commit()).rejects.toMatchObject({ status: 503 });

    await server.start();
    expect([await statuses(), await direct.db.healthy(), direct.db.poolStats().inUse]).toEqual([[200, 200], true, 0]);
  });

  test.skipIf(!installed.openssl)(
    "TLS checks the server's authority and name, and shows a client certificate",
    { timeout: 90_000 },
    async ({ task }) => {
      const dir = scratchFolder();
      const [tls, stranger] = [makeCertificates(dir), makeCertificates(dir, "stranger")];
      await using server = await startServer(task.file.projectName, { tls });
      const ask = async (statement, env) => {
        await using secure = connect({ DATABASE_URL: server.url, DB_TLS_CA: tls.ca, ...env });
        return await secure.db.query(statement);
      };
      const one = sql`select 1 as one`;
      const withCertificate = { DB_TLS_CERT: tls.cert, DB_TLS_KEY: tls.key };

      expect(await ask(one)).toEqual([{ one: 1 }]);
      await expect(ask(one, { DB_TLS_CA: stranger.ca })).rejects.toThrow(/certificate.*\n.*set DB_TLS_CA/);
      await expect(ask(one, { DB_TLS_CA: "", DB_TLS: "verify" })).rejects.toThrow(/certificate.*\n.*set DB_TLS_CA/);
      const byAuthority = (ca) => ({
        DATABASE_URL: `${server.url.replace("127.0.0.1", "localhost")}?sslmode=verify-ca&sslrootcert=${ca}`,
        DB_TLS_CA: "",
      });
      expect(await ask(one, byAuthority(tls.ca))).toEqual([{ one: 1 }]);
      await expect(ask(one, byAuthority(stranger.ca))).rejects.toThrow(/certificate/);
      await expect(ask(one, { DATABASE_URL: server.url.replace("127.0.0.1", "localhost") })).rejects.toThrow(
        /does not match.*\n.*host name/,
      );
      expect(await ask(one, { DB_TLS_CA: stranger.ca, DB_TLS: "unverified" })).toEqual([{ one: 1 }]);
      if (engine === "postgres") {
        expect(await ask(sql`select client_dn from pg_stat_ssl where pid = pg_backend_pid()`, withCertificate)).toEqual(
          [{ client_dn: "/CN=plainwire" }],
        );
        await ask(sql`create role scram login password 'secret'`);
        await ask(sql`create role plain login password 'secret'`);
        const bound = (user) =>
          ask(one, { DATABASE_URL: `${server.url.replace("postgres@", `${user}:secret@`)}?channel_binding=require` });
        const [{ hba_file }] = await ask(sql`show hba_file`);
        const rules = ["scram all scram-sha-256", "plain all password", "all all trust"];
        writeFileSync(hba_file, rules.map((rule) => `host all ${rule}\n`).join(""));
        await ask(sql`select pg_reload_conf()`);
        await vi.waitFor(async () => expect(await bound("scram")).toEqual([{ one: 1 }]), 5000);
        for (const user of ["plain", "postgres"]) await expect(bound(user)).rejects.toThrow("signs in without it");
        return;
      }
      await ask(sql`alter user root@localhost require x509`);
      await expect(ask(one)).rejects.toThrow(/denied/);
      expect(await ask(one, withCertificate)).toEqual([{ one: 1 }]);
    },
  );
});
