import { expect, onTestFinished, test, vi } from "vitest";
import { Workspaces } from "#framework/accounts";
import { Guards } from "#framework/auth";
import { Cache } from "#framework/cache";
import { Database, sql } from "#framework/database";
import { json, Router } from "#framework/http";
import { startApp } from "../../support/app.ts";
import { engine } from "../../support/database.ts";
import { startTeam } from "../../support/team.ts";

const SLEEP = { mysql: "select sleep(25)", postgres: "select pg_sleep(25)" }[engine];
const SLEEPING = {
  mysql: "select 1 from information_schema.processlist where db = database() and info like 'select sleep%'",
  postgres:
    "select 1 from pg_stat_activity where datname = current_database() and state = 'active' and query like 'select pg_sleep%'",
}[engine];

/** Two workspaces, and routes that hold a connection until `release` is called, or that sleep in the database. */
async function startNeighbours(env = {}) {
  const { promise: released, resolve: release } = Promise.withResolvers();
  const ended = [];
  const swap = (container) => {
    const [db, guards, cache] = [Database, Guards, Cache].map((key) => container.make(key));
    const routes = container.make(Router).group("/api/v1/tenant/{tenant_id:int}/test", [guards.token, guards.member]);
    const noting = (task) => async () => {
      await task().then(
        () => ended.push("done"),
        (error) => Promise.reject(ended.push(error.type) && error),
      );
      return json({});
    };
    const sleep = (seconds) => () => db.query(sql.raw(SLEEP.replace("25", seconds)));
    routes.get(
      "/hold",
      noting(() => db.transaction(() => released)),
    );
    routes.get(
      "/quick",
      noting(() => db.query(sql`select 1`)),
    );
    routes.get("/sleep", noting(sleep(25)));
    routes.post("/nap", noting(sleep(1)));
    routes.get(
      "/nap-in-transaction",
      noting(() => db.transaction(sleep(1))),
    );
    routes.get(
      "/shared-nap",
      noting(() => cache.remember("nap", sleep(1), { ttlSeconds: 60 })),
    );
  };
  const app = await startApp({ swap, env: { API_RATE_LIMIT: "0", DB_ACQUIRE_TIMEOUT_MS: "25000", ...env } });
  onTestFinished(release);
  const [big, small] = await Array.fromAsync([1, 2], async () => {
    const { user, tenant } = await app.createWorkspace();
    const headers = await app.bearerFor(user);
    return (path, options) => fetch(`${app.url}/api/v1/tenant/${tenant.id}/test/${path}`, { headers, ...options });
  });
  const db = app.make(Database);
  const until = (stats) => vi.waitFor(() => expect(db.poolStats()).toMatchObject(stats), 20_000);
  return { app, db, big, small, release, ended, until };
}

const statusesOf = async (calls) => (await Promise.all(calls)).map(({ status }) => status);

test.skipIf(engine === "sqlite")("a workspace that wants every connection leaves some for its neighbour", async () => {
  const { big, small, release, until } = await startNeighbours();
  const held = Array.from({ length: 12 }, () => big("hold"));
  await until({ inUse: 7, waiting: 5 });
  held.push(small("hold"));
  await until({ inUse: 8, waiting: 5 });
  expect((await small("quick")).status).toBe(200);
  release();
  expect(await statusesOf(held)).toEqual(Array(13).fill(200));
});

test("/health and /ready answer while every connection is taken", async () => {
  const { app, big, release, until } = await startNeighbours({ DB_POOL_SIZE: "1" });
  const held = big("hold");
  await until({ inUse: 1 });
  const waiting = big("quick");
  await until({ inUse: 1, waiting: 1 });
  expect(await statusesOf(["/health", "/ready"].map((path) => fetch(app.url + path)))).toEqual([200, 200]);
  release();
  expect(await statusesOf([held, waiting])).toEqual([200, 200]);
});

test("past the backlog, the workspace that fills it gets 503 with Retry-After, and its neighbour is served", async () => {
  const { app, db, big, small, until } = await startNeighbours({ DB_POOL_SIZE: "1", DB_MAX_WAITING: "6" });
  const holder = await db.begin();
  const admitted = Array.from({ length: 6 }, () => big("quick"));
  await until({ waiting: 6 });
  const refused = await Promise.all([big("quick"), big("quick"), big("nap", { method: "POST" })]);
  expect(refused.map(({ status, headers }) => [status, headers.get("retry-after")])).toEqual(Array(3).fill([503, "5"]));
  const neighbour = small("quick");
  await until({ waiting: 7 });
  await holder.rollback();
  expect(await statusesOf([neighbour, ...admitted])).toEqual(Array(7).fill(200));
  expect([app.output().match(/DB_MAX_WAITING/g).length, app.output().includes("failed")]).toEqual([1, false]);
});

test.skipIf(engine === "sqlite")("a read is stopped on the server when its client has gone", async () => {
  const { app, db, big, ended, until } = await startNeighbours();
  const sleeping = (count) =>
    vi.waitFor(async () => expect(await db.query(sql.raw(SLEEPING))).toHaveLength(count), 15_000);
  const client = new AbortController();
  const call = big("sleep", { signal: client.signal }).catch(() => {});
  await sleeping(1);
  client.abort();
  await call;
  await sleeping(0);
  await until({ inUse: 0 });
  expect([ended, (await big("quick")).status, app.output().includes("failed")]).toEqual([
    ["CLIENT_CLOSED_REQUEST", "done"],
    200,
    false,
  ]);
});

test.skipIf(engine === "sqlite")(
  "a change, a transaction and a read that others share go on without their client",
  async () => {
    const { db, big, ended } = await startNeighbours();
    const client = new AbortController();
    const calls = [["nap", "POST"], ["nap-in-transaction"], ["shared-nap"]].map(([path, method]) =>
      big(path, { method, signal: client.signal }).catch(() => {}),
    );
    await vi.waitFor(async () => expect((await db.query(sql.raw(SLEEPING))).length + ended.length).toBe(3), 15_000);
    client.abort();
    await Promise.all(calls);
    await vi.waitFor(() => expect(ended).toEqual(["done", "done", "done"]), 15_000);
  },
);

test("a sign-in that is refused for the backlog doesn't count as a wrong password", async () => {
  const app = await startApp({ env: { DB_POOL_SIZE: "1", DB_MAX_WAITING: "1", DB_ACQUIRE_TIMEOUT_MS: "25000" } });
  const [db, password] = [app.make(Database), "correct horse"];
  const { email } = (await app.createWorkspace({ password })).user;
  const signIn = () => app.client().send("POST", "/api/v1/auth/login", { json: { email, password } });
  const holder = await db.begin();
  const waiting = app.client().send("POST", "/api/v1/auth/login", { json: { email: "x@example.test", password } });
  await vi.waitFor(() => expect(db.poolStats().waiting).toBe(1), 20_000);
  const refused = await statusesOf(Array.from({ length: 5 }, signIn));
  await holder.rollback();
  expect([refused, (await waiting).status, (await signIn()).status]).toEqual([Array(5).fill(503), 401, 200]);
});

test("a form that is refused for the backlog shows what was typed, and saves nothing", async () => {
  const { app, base, owner, tenant } = await startTeam({
    env: { DB_POOL_SIZE: "1", DB_MAX_WAITING: "1", DB_ACQUIRE_TIMEOUT_MS: "25000" },
  });
  const [db, form] = [app.make(Database), await owner.client.get(`${base}/settings`)];
  const holder = await db.begin();
  const waiting = owner.client.get(`${base}/settings`);
  await vi.waitFor(() => expect(db.poolStats().waiting).toBe(1), 20_000);
  const refused = await form.submit("Rename", { name: "An hour's work" });
  await holder.rollback();
  expect([refused.status, refused.text, (await waiting).status]).toEqual([
    503,
    expect.stringContaining("An hour's work"),
    200,
  ]);
  expect((await app.make(Workspaces).tenant(tenant.id)).name).toBe("Acme");
});
